from engines.cdcl.solver cimport Solver
from engines.contract cimport Status

cdef class Cdcl(Solver):
    pass

cdef void try_luck(Solver s) noexcept
cdef bint branch(Solver s) noexcept
cdef Status conclude(Solver s) noexcept
