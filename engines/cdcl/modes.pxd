from engines.cdcl.search cimport Search
from engines.core.timer cimport search_ticks

cdef void switch_mode(Search s) noexcept
cdef bint has_earned_switch(Search s) noexcept


cdef inline bint should_switch_mode(Search s) noexcept:
    if s.cube_mode.is_on:
        return False
    if s.modes.focused:
        return s.count.conflicts >= s.modes.timer.due and has_earned_switch(s)
    return s.settings.mode_switching and search_ticks(s) >= s.modes.stable_ticks_end
