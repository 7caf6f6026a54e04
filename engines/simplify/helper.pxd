from engines.contract cimport Status
from engines.core.state cimport Core
from engines.learning.analysis cimport Analysis
from engines.native cimport Literal, i64, u32

cdef class Helper(Core):
    cdef Analysis analysis[1]
    cdef i64 passes  # how many passes over all variables sweeping has begun

cdef void reset_helper(Helper helper, u32 variables) noexcept
cdef void widen_helper(Helper helper, u32 variables) noexcept
cdef Status solve_assuming(
    Helper helper, Literal first, Literal second, i64 conflicts, i64 tick_limit
) noexcept
cdef void forget_lemmas(Helper helper) noexcept
