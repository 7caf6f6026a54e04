from engines.cdcl.solver cimport Solver

cdef void reduce_clauses(Solver s) noexcept


cdef inline bint should_reduce(Solver s) noexcept:
    return s.count.conflicts >= s.next_reduction and s.settings.reduce
