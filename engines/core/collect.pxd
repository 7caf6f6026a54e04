from engines.core.arena cimport Clause
from engines.core.state cimport Core
from engines.core.trail cimport Assignment

cdef Assignment* implied_by(Core s, Clause* clause) noexcept
cdef void collect_garbage(Core s) noexcept
