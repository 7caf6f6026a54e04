from engines.cdcl.solver cimport Clause, Solver

cdef Clause* propagate(Solver s) noexcept
cdef void propagate_units(Solver s) noexcept
