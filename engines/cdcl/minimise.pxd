from engines.cdcl.solver cimport Solver

cdef void minimise(Solver s) noexcept
cdef void shrink(Solver s) noexcept
