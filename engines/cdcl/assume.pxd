from engines.core.state cimport Core

cdef bint assume_all(Core s) noexcept

cdef inline bint is_assuming(Core s) noexcept:
    """Returns whether some assumption has yet to be checked or decided."""
    return (
        s.trail.level < s.assumptions.decided.size
        or s.assumptions.next < s.assumptions.literals.size)

cdef inline void forget_undone(Core s) noexcept:
    if s.trail.level < s.assumptions.decided.size:
        s.assumptions.next = s.assumptions.decided.data[s.trail.level]
        s.assumptions.decided.size = s.trail.level
