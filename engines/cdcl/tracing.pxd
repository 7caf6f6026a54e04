from engines.cdcl.propagate cimport propagate
from engines.cdcl.solver cimport Clause, Solver
from engines.native cimport Literal, Literals, i64, u32
from engines.records.events cimport EventKind

cdef void trace_literal(Solver s, EventKind kind, u32 number, Literal literal) noexcept
cdef void trace_clause(Solver s, EventKind kind, u32 number, Literals literals, i64 size) noexcept
cdef Clause* propagate_aloud(Solver s) noexcept


cdef inline Clause* propagate_search(Solver s) noexcept:
    """`propagate`, for the search proper, whose steps a trace shows."""
    return propagate_aloud(s) if s.events else propagate(s)
