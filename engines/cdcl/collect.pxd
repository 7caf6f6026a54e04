from engines.cdcl.solver cimport Assignment, Clause, Solver

cdef Assignment* implied_by(Solver s, Clause* clause) noexcept
cdef void collect_garbage(Solver s) noexcept
cdef void clean_root(Solver s) noexcept


cdef inline bint should_clean(Solver s) noexcept:
    return not s.level and s.units > s.cleaned_units and s.count.ticks >= s.next_cleaning
