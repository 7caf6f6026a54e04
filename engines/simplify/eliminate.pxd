from engines.cdcl.solver cimport Solver
from engines.native cimport i64, u32
from engines.simplify.gates cimport GateSearch
from engines.structures.heap cimport Heap
from engines.structures.memory cimport Stack

cdef struct Elimination:
    Heap candidates[1]
    u32* frequencies
    GateSearch gate[1]
    # Each is its literals, then NONE.
    Stack resolvents[1]

ctypedef Elimination* EliminationRef

cdef bint eliminate_variables(Solver s, i64 tick_limit) noexcept
cdef void widen_elimination(Solver s) noexcept
