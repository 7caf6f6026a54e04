from engines.cdcl.solver cimport Solver

cdef void try_lucky_phases(Solver s) noexcept
