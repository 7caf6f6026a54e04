from engines.cdcl.solver cimport Assignment, Clause, Solver

cdef Assignment* implied_by(Solver s, Clause* clause) noexcept
cdef void collect_garbage(Solver s) noexcept
