from engines.native cimport i64, u32
from engines.structures.averages cimport Average

cdef enum RestartKind:
    NO_RESTARTS
    FIXED
    GEOMETRIC
    LUBY
    MOVING_AVERAGE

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
