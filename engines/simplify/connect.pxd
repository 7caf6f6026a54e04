from engines.core.arena cimport GARBAGE, Arena, Clause, clause_at
from engines.core.lists cimport Occurrence
from engines.core.state cimport Core
from engines.native cimport Literal, Literals, i64, u32

cdef void connect_clauses(Core s) noexcept


cdef inline u32 signature_of(Literals literals, i64 size) noexcept:
    cdef u32 signature = 0
    cdef Literal literal
    for literal in literals[:size]:
        signature |= 1U << (((literal >> 1) * 0x9e3779b1U) >> 27)
    return signature


cdef inline Clause* live_clause(Arena* arena, Occurrence occurrence) noexcept:
    cdef Clause* clause = clause_at(arena, occurrence.clause)
    return NULL if clause.flags & GARBAGE else clause


cdef inline i64 words_in_use(Core s) noexcept:
    """Counts the words of the arena and of the lists, including their gaps."""
    return s.arena.words.size + 2 * (s.lists.total - s.lists.left)
