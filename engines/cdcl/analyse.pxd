from engines.cdcl.solver cimport Clause, Solver

cdef void learn_from(Solver s, Clause* conflict) noexcept
cdef void clear_marks(Solver s) noexcept
