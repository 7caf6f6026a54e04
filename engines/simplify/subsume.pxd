from engines.core.state cimport Core
from engines.native cimport i64, u32

cdef void subsume_clauses(Core s, u32 most_occurrences, i64 tick_limit) noexcept
