from engines.cdcl.solver cimport Solver
from engines.native cimport i64

cdef void subsume_clauses(Solver s, i64 tick_limit) noexcept
