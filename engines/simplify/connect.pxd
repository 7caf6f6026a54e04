from engines.cdcl.solver cimport GARBAGE, Clause, Solver, Watch, clause_at
from engines.native cimport Literal, Literals, i64, u32

cdef void connect_clauses(Solver s) noexcept
cdef u32 derive_clause(Solver s) noexcept
cdef void propagate_connected(Solver s) noexcept
cdef u32 flush_occurrences(Solver s, Literal literal) noexcept
cdef u32 find_clause(Solver s, Literals literals, u32 size) noexcept


cdef inline u32 signature_of(Literals literals, i64 size) noexcept:
    cdef u32 signature = 0
    cdef Literal literal
    for literal in literals[:size]:
        signature |= 1U << (((literal >> 1) * 0x9e3779b1U) >> 27)
    return signature


cdef inline Clause* live_clause(Solver s, Watch occurrence) noexcept:
    cdef Clause* clause = clause_at(s, occurrence.clause)
    return NULL if clause.flags & GARBAGE else clause
