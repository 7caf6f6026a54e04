from engines.cdcl.solver cimport Clause, Solver

cdef bint settle_conflict_level(Solver s, Clause* conflict) noexcept
