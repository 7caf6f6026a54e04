from engines.core.state cimport Core
from engines.native cimport Literal, Literals, i64, u32
from engines.records.events cimport EventKind

cdef void trace_literal(Core s, EventKind kind, u32 number, Literal literal) noexcept
cdef void trace_clause(Core s, EventKind kind, u32 number, Literals literals, i64 size) noexcept
cdef void trace_implied(Core s, Literal literal, u32 level, u32 reason) noexcept
