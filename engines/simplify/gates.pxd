from engines.core.state cimport Core
from engines.native cimport Variable
from engines.structures.memory cimport Stack

cdef enum GateKind:
    AND_GATE
    XOR_GATE
    ITE_GATE  # inputs: condition, then, else

cdef enum:
    MAX_XOR_INPUTS = 4

cdef struct GateSearch:
    # Find all gates, rather than the first and its clauses.
    bint exhaustive
    # For each gate: its kind, its output literal, the count of inputs, the inputs.
    Stack gates[1]
    Stack clauses[1]
    Stack branches[1]

ctypedef GateSearch* GateSearchRef

cdef void find_gates(Core s, GateSearch* search, Variable output) noexcept
cdef void release_gate_search(GateSearch* search) noexcept
