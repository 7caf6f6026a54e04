from engines.cdcl.solver cimport Solver
from engines.native cimport u32

cdef void strengthen_reasons(Solver s) noexcept
cdef void subsume_recent(Solver s, u32 offset) noexcept
