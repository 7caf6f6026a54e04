from engines.core.state cimport Core
from engines.native cimport Literals, u32

cdef bint export_clause(Core s, Literals literals, u32 size, u32 glue) noexcept
cdef void send_exports(Core s) noexcept
