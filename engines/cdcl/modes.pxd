from engines.cdcl.solver cimport Solver, search_ticks

cdef void restart(Solver s) noexcept
cdef void switch_mode(Solver s) noexcept


cdef inline bint should_switch_mode(Solver s) noexcept:
    if s.focused:
        return s.count.conflicts >= s.mode_timer.due
    return s.settings.mode_switching and search_ticks(s) >= s.stable_ticks_end
