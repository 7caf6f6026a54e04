# Makes sharing repeatable, by periods of work (Nabeshima and Inoue).
#
# A clock counts a job's ticks. What a member shares is stamped with the period in which its turn
# began, and readers take only what is `LAG` periods old. No turn may start until all clocks have
# left the last period that it may read. Then what a reader sees does not depend on who is ahead.

from engines.native cimport i64, u64

cdef enum:
    LAG = 8

cdef struct Pace:
    u64* clock  # NULL unless the race is paced
    i64 period_ticks
    i64 period  # of this turn
    i64 origin  # the clock minus the member's own work
    i64 next_report  # the member's work at which a long turn next advances the clock
    i64 ahead  # work that is sure to come before the member shares again


cdef inline i64 last_readable(Pace* pace) noexcept:
    """Returns the latest period whose data may be read. An unpaced race stays in period 0."""
    return pace.period - LAG if pace.clock else 0


cdef inline void start_turn(Pace* pace, i64 work) noexcept:
    pace.period = pace.clock[0] // pace.period_ticks
    pace.origin = pace.clock[0] - work
    pace.next_report = work + pace.period_ticks
