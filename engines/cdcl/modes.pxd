from engines.cdcl.search cimport FOCUSED, Mode, Search
from engines.core.timer cimport search_ticks

cdef void enter_mode(Search s, Mode mode) noexcept
cdef void begin_cycle(Search s) noexcept
cdef void switch_mode(Search s) noexcept
cdef bint has_earned_switch(Search s) noexcept


cdef inline bint should_switch_mode(Search s) noexcept:
    if s.cube_mode.is_on:
        return False
    if s.modes.current == FOCUSED:
        return s.count.conflicts >= s.modes.timer.due and has_earned_switch(s)
    return s.settings.mode_switching and search_ticks(s) >= s.modes.ticks_end
