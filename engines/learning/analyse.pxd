from engines.core.arena cimport Clause
from engines.core.state cimport Core
from engines.learning.analysis cimport Analysis

cdef bint analyse(Core s, Analysis* analysis, Clause* conflict) noexcept
cdef void learn(Core s, Analysis* analysis) noexcept
