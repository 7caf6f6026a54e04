from engines.core.state cimport Core
from engines.native cimport u32

cdef void backtrack(Core s, u32 level) noexcept
cdef void start_over_from(Core s, u32 level) noexcept
