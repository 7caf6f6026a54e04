from engines.cdcl.solver cimport Solver

cdef bint preprocess(Solver s) noexcept
cdef void inprocess(Solver s) noexcept


cdef inline bint should_inprocess(Solver s) noexcept:
    return s.count.ticks >= s.earliest_round and (
        s.preprocessing_due or (s.count.conflicts >= s.probing_timer.due and s.inprocessing))
