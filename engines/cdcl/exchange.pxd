from engines.cdcl.solver cimport Solver

cdef void prepare_exchange(Solver s) noexcept
cdef void start_exchange(Solver s) noexcept
cdef void exchange(Solver s) noexcept


cdef inline bint should_exchange(Solver s) noexcept:
    return s.sharing and s.count.ticks >= s.next_exchange
