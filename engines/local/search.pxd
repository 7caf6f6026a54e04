from engines.contract cimport Engine
from engines.local.walk cimport Walk
from engines.native cimport Literal, i64, u32
from engines.structures.memory cimport Stack

cdef class LocalSearch(Engine):
    cdef Stack forced[1]
    cdef Walk walk[1]
    cdef i64 flips_per_try
    cdef bint trades
    cdef u32 fewest  # the lowest number of falsified clauses so far
    cdef i64 improved_at  # in ticks, like the next two
    cdef i64 next_offer
    cdef i64 next_borrowing

    cdef void prepare(self) noexcept
    cdef void start_try(self) noexcept
    cdef void count_afresh(self) noexcept
    cdef void note_low(self) noexcept
    cdef void borrow_phases(self) noexcept
    cdef Literal pick(self) noexcept
