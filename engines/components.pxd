from engines.native cimport u32
from engines.occurrences cimport ClauseTable

cdef void find_components(ClauseTable* binaries, u32 variables, u32* components) noexcept
