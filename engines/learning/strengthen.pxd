from engines.core.state cimport Core
from engines.learning.analysis cimport Analysis
from engines.native cimport u32

cdef void strengthen_reasons(Core s, Analysis* analysis) noexcept
cdef void subsume_recent(Core s, Analysis* analysis, u32 offset) noexcept
