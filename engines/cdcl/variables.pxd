from engines.cdcl.solver cimport Solver
from engines.native cimport Variable, u32

cdef void reserve_variables(Solver s, u32 capacity) noexcept
cdef void enrol_input_variables(Solver s) noexcept
cdef Variable add_variable(Solver s) noexcept
cdef void renumber_variables(Solver s) noexcept
cdef bint renew_pass(Solver s, int flag) noexcept
