from engines.core.state cimport Core
from engines.native cimport Variable
from engines.structures.gates cimport Gates
from engines.structures.memory cimport Stack

cdef enum:
    MAX_XOR_INPUTS = 4

cdef struct GateSearch:
    # Find all gates, rather than the first and its clauses.
    bint exhaustive
    Gates gates[1]
    Stack clauses[1]
    Stack branches[1]

ctypedef GateSearch* GateSearchRef

cdef void find_gates(Core s, GateSearch* search, Variable output) noexcept
cdef void release_gate_search(GateSearch* search) noexcept
