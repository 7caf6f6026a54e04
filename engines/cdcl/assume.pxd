from engines.core.state cimport Core
from engines.native cimport i64

cdef bint assume_all(Core s) noexcept
cdef void own_assumptions(Core s) noexcept
cdef void keep_assumptions(Core s, i64 kept) noexcept

cdef inline bint is_assuming(Core s) noexcept:
    """Returns whether some assumption has yet to be checked or decided."""
    return (
        s.trail.level < s.assumptions.decided.size
        or s.assumptions.next < s.assumptions.literals.size)

cdef inline void forget_undone(Core s) noexcept:
    if s.trail.level < s.assumptions.decided.size:
        s.assumptions.next = s.assumptions.decided.data[s.trail.level]
        s.assumptions.decided.size = s.trail.level
