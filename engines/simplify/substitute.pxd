from engines.cdcl.solver cimport Solver

cdef bint substitute_equivalents(Solver s) noexcept
