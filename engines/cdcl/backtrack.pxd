from engines.cdcl.solver cimport Solver
from engines.native cimport u32

cdef void backtrack(Solver s, u32 level) noexcept
cdef void start_over_from(Solver s, u32 level) noexcept
