from engines.cdcl.search cimport STABLE, Search
from engines.native cimport Literal, Value, Variable, with_sign


cdef inline bint is_stable(Search s) noexcept:
    return s.modes.current == STABLE and not s.cube_mode.is_on


cdef inline bint should_rephase(Search s) noexcept:
    return s.count.conflicts >= s.rephasing.due and s.settings.rephase and is_stable(s)


cdef inline Literal phase_of(Search s, Variable variable) noexcept:
    cdef Value sign = s.phases.wanted[variable]
    if not sign and s.settings.target_phases and is_stable(s):
        sign = s.phases.target[variable]
    return with_sign(variable, sign or s.phases.saved[variable])
