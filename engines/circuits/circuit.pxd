# A formula read as gates and constraints. Its nodes are numbered so that a gate comes after its
# inputs, and have literals as variables do. Node 0 is the constant.

from engines.native cimport Literal, Literals, Variable, u32
from engines.structures.memory cimport Stack, release, release_stack

cdef enum:
    FALSE = 0
    TRUE = 1

ctypedef u32 Node

# A gate's clauses lie in `words`, each ended by the gate's own literal. Those before `middle` all
# end in the same literal, and are enough to evaluate the gate. An input has no clauses.
cdef struct Definition:
    u32 start
    u32 middle

cdef struct Circuit:
    u32 nodes
    u32 relevant  # no constraint depends on the nodes from here on
    Variable* variables  # by node
    Literals literals  # by variable: the positive literal of its node
    Definition* definitions  # by node, and one more for the end
    Stack words[1]
    Stack constraints[1]  # clauses, each ended by NONE
    # By node: the literal that replaces its positive literal, which is the same until it is merged.
    Literals representatives

ctypedef Circuit* CircuitRef


cdef inline Literals definition_start(Circuit* circuit, Node node) noexcept:
    return circuit.words.data + circuit.definitions[node].start


cdef inline u32 definition_size(Circuit* circuit, Node node) noexcept:
    return circuit.definitions[node + 1].start - circuit.definitions[node].start


cdef inline Literal representative_of(Circuit* circuit, Literal literal) noexcept:
    return circuit.representatives[literal >> 1] ^ (literal & 1U)


cdef inline Literal formula_literal(Circuit* circuit, Literal literal) noexcept:
    return 2 * circuit.variables[literal >> 1] + (literal & 1U)


cdef inline Literal node_literal(Circuit* circuit, Literal literal) noexcept:
    return circuit.literals[literal >> 1] ^ (literal & 1U)


cdef inline void release_circuit(Circuit* circuit) noexcept:
    release(circuit.variables)
    release(circuit.literals)
    release(circuit.definitions)
    release(circuit.representatives)
    release_stack(circuit.words)
    release_stack(circuit.constraints)
