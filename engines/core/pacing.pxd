# A member in a long step moves its clock ahead, so that the rest of a paced race can go on. Moving
# the clock ends the member's turn, so the rest of the step must share nothing.

from engines.contract cimport Engine
from engines.native cimport i64
from engines.sharing.link cimport store_shared
from engines.sharing.pace cimport Pace


cdef inline void announce_work(Engine s, i64 coming) noexcept:
    cdef Pace* pace = s.link.pace if s.link else NULL
    cdef i64 reached = s.count.ticks + s.count.hidden_ticks + coming
    if not pace or not pace.clock:
        return
    reached += pace.ahead
    if reached >= pace.next_report:
        store_shared(pace.clock, max(<i64>pace.clock[0], pace.origin + reached))
        pace.next_report = reached + pace.period_ticks
        s.tick_limit = 0


cdef inline void stay_ahead(Engine s, i64 work) noexcept:
    """Adds `work` ticks to every later announcement, to cover passes that announce nothing."""
    if s.link:
        s.link.pace.ahead = work
        if work:
            announce_work(s, 0)


cdef inline bint has_budget(Engine s, i64 tick_limit) noexcept:
    """Also announces the work done so far, so a simplifier should call it in its outer loop."""
    announce_work(s, 0)
    return s.count.ticks < tick_limit
