from engines.core.arena cimport Clause
from engines.core.state cimport Core

cdef bint settle_conflict_level(Core s, Clause* conflict) noexcept
