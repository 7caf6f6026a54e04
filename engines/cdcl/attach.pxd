from engines.cdcl.solver cimport Solver

cdef void detach_clauses(Solver s) noexcept
cdef void attach_clauses(Solver s) noexcept
cdef void clean_root(Solver s) noexcept


cdef inline bint should_clean(Solver s) noexcept:
    return not s.level and s.units > s.cleaned_units and s.count.ticks >= s.next_cleaning
