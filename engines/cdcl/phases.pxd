from engines.cdcl.solver cimport Solver
from engines.native cimport Literal, Value, Variable, i64, with_sign

cdef void note_consistent_trail(Solver s, i64 size) noexcept
cdef void rephase(Solver s) noexcept


cdef inline bint should_rephase(Solver s) noexcept:
    return s.count.conflicts >= s.rephase_timer.due and s.settings.rephase and not s.focused


cdef inline Literal phase_of(Solver s, Variable variable) noexcept:
    cdef Value sign = 0
    if s.settings.target_phases and not s.focused:
        sign = s.profiles[variable].target_phase
    return with_sign(variable, sign or s.saved_phases[variable])
