from engines.cdcl.solver cimport Solver
from engines.native cimport Literals, u32

cdef bint export_clause(Solver s, Literals literals, u32 size, u32 glue) noexcept
cdef void send_exports(Solver s) noexcept
