from engines.contract cimport Engine
from engines.local.walk cimport Walk
from engines.native cimport Literal, i64

cdef class LocalSearch(Engine):
    cdef Walk walk[1]
    cdef i64 flips_per_try

    cdef void prepare(self) noexcept
    cdef void start_try(self) noexcept
    cdef Literal pick(self) noexcept
