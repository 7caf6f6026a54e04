from engines.core.state cimport Core
from engines.learning.analysis cimport Analysis
from engines.simplify.schedule cimport Schedule

cdef bint finish_round(Core s, Schedule* schedule, Analysis* analysis) noexcept
