from engines.native cimport Literals, u32
from engines.simplify.gates cimport GateSearch
from engines.simplify.normal_form cimport NormalForm
from engines.structures.gates cimport Gates
from engines.structures.memory cimport Stack
from engines.structures.sorting cimport Keys

cdef struct Closure:
    GateSearch found[1]
    Gates* gates  # points to the gates in `found`
    Literals representatives  # by literal
    # By variable: the next in a ring of equivalent ones, and for a representative the ring's size.
    u32* rings
    u32* ring_sizes
    Stack queue[1]
    u32* queued
    # A chained hash table. An entry is three words: a hash, a gate, and the next entry or 0.
    u32* buckets
    u32 bucket_count
    Stack entries[1]
    NormalForm form[1]
    NormalForm other_form[1]
    Keys keys[1]  # for sorting the inputs of a normal form
    Stack clause[1]  # the clause being derived
    Stack cases[1]

ctypedef Closure* ClosureRef
