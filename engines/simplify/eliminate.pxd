from engines.branching.heap cimport Heap
from engines.cdcl.solver cimport Solver
from engines.memory cimport Stack
from engines.native cimport i64, u32
from engines.simplify.gates cimport GateSearch

cdef struct Elimination:
    Heap candidates[1]
    u32* frequencies
    GateSearch gate[1]
    # Each is its literals, then NONE.
    Stack resolvents[1]

ctypedef Elimination* EliminationRef

cdef bint eliminate_variables(Solver s, i64 tick_limit) noexcept
cdef void widen_elimination(Solver s) noexcept
