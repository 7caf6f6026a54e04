from engines.native cimport i64, u32

cdef enum RestartKind:
    NEVER
    FIXED
    GEOMETRIC
    LUBY
    MOVING_AVERAGE

# An exponential moving average, corrected for the zero that it starts from.
cdef struct Average:
    double biased
    double weight

cdef class RestartPolicy:
    cdef RestartKind kind
    cdef i64 interval
    cdef double growth
    cdef double margin
    cdef i64 restarts
    cdef i64 conflicts
    cdef double limit
    cdef Average recent_glue[1]
    cdef Average usual_glue[1]
    cdef bint due

    cdef void note_conflict(self, u32 glue) noexcept
    cdef void note_restart(self) noexcept
    cdef void start_over(self) noexcept

cpdef i64 luby(i64 index) noexcept


cdef inline double update_average(Average* average, double sample, double rate) noexcept:
    average.biased += rate * (sample - average.biased)
    average.weight += rate * (1 - average.weight)
    return average.biased / average.weight
