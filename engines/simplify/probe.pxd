from engines.cdcl.solver cimport Solver
from engines.native cimport i64

cdef void probe_literals(Solver s, i64 tick_limit) noexcept
