from engines.cdcl.search cimport Search
from engines.native cimport Literal, Value, Variable, with_sign


cdef inline bint should_rephase(Search s) noexcept:
    return s.count.conflicts >= s.rephasing.due and s.settings.rephase and not s.modes.focused


cdef inline Literal phase_of(Search s, Variable variable) noexcept:
    cdef Value sign = s.phases.wanted[variable]
    if not sign and s.settings.target_phases and not s.modes.focused:
        sign = s.phases.target[variable]
    return with_sign(variable, sign or s.phases.saved[variable])
