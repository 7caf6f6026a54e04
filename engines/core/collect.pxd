from engines.core.arena cimport Clause
from engines.core.state cimport Core
from engines.core.trail cimport Assignment
from engines.native cimport u32

cdef Assignment* implied_by(Core s, Clause* clause) noexcept
cdef void collect_garbage(Core s, u32 start) noexcept
