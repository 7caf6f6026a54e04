from engines.contract cimport Engine
from engines.native cimport i64

# When an action is next due, in conflicts, and the search ticks when it last ran.
cdef struct Timer:
    i64 due
    i64 runs
    i64 ticks

ctypedef Timer* TimerRef


cdef inline i64 search_ticks(Engine s) noexcept:
    return s.count.ticks - s.count.simplify_ticks
