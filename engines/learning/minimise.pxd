from engines.core.state cimport Core
from engines.learning.analysis cimport Analysis

cdef void minimise(Core s, Analysis* analysis) noexcept
cdef void shrink(Core s, Analysis* analysis) noexcept
