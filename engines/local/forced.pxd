from engines.memory cimport Stack
from engines.native cimport u32
from engines.occurrences cimport ClauseTable

cdef void find_forced(ClauseTable* table, u32 variables, Stack* forced) noexcept
