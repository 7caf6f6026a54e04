from engines.core.arena cimport Clause
from engines.core.state cimport Core

cdef Clause* propagate(Core s) noexcept
cdef void propagate_units(Core s) noexcept
cdef Clause* propagate_aloud(Core s) noexcept


cdef inline Clause* propagate_search(Core s) noexcept:
    return propagate_aloud(s) if s.events else propagate(s)
