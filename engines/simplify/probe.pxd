from engines.core.state cimport Core
from engines.learning.analysis cimport Analysis
from engines.native cimport i64

cdef void probe_literals(Core s, Analysis* analysis, i64 tick_limit) noexcept
