from engines.circuits.circuit cimport Node
from engines.native cimport Literal, u32, u64
from engines.structures.memory cimport Stack

# Nodes that have agreed in every simulation, or disagreed in every one, have the same hash.
cdef struct Classes:
    # By node: the lowest bit is the node's very first value. The other bits are a hash of all the
    # values of the node's literal that was false at that time.
    u64* signatures
    bint has_phases
    # A chained hash table, of the nodes that others may be merged into.
    Stack leaders[1]
    u32* buckets  # a node, or NONE
    u32 mask
    u32* next  # by node

ctypedef Classes* ClassesRef


cdef inline u32* bucket_of(Classes* classes, Node node) noexcept:
    return classes.buckets + ((classes.signatures[node] >> 32) & classes.mask)


cdef inline bint look_alike(Classes* classes, Node first, Node second) noexcept:
    return (classes.signatures[first] ^ classes.signatures[second]) <= 1


cdef inline Literal alike_literal(Classes* classes, Node leader, Node node) noexcept:
    """The literal of `leader` that has had the values of `node`."""
    return 2 * leader + ((classes.signatures[leader] ^ classes.signatures[node]) & 1)
