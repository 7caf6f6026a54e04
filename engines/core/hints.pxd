from engines.core.arena cimport Clause
from engines.core.state cimport Core
from engines.native cimport Literal, Literals, i64

cdef void hint_clause(Core s, Literals literals, i64 size) noexcept
cdef void hint_conflict(Core s, Clause* conflict, Literals lemma, i64 size) noexcept
cdef void hint_implied(Core s, Literal literal) noexcept
cdef void repeat_hints(Core s) noexcept


cdef inline bint wants_hints(Core s) noexcept:
    return s.proof and s.proof.hint_room > 0
