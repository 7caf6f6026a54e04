from engines.core.state cimport Core, Exports
from engines.native cimport Literal, Literals, i64, u32

cdef void open_budget(Exports* exports, i64 peers) noexcept
cdef void export_clause(Core s, Literals literals, u32 size, u32 glue) noexcept
cdef void send_exports(Core s) noexcept
cdef void export_fact(Core s, Literal first, Literal second) noexcept
cdef void keep_binary(Core s, Literal first, Literal second) noexcept
cdef bint write_out_proof(Core s) noexcept
