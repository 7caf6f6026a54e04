from engines.cdcl.solver cimport Solver
from engines.native cimport Literal, Literals, i64

cdef void save_clause(Solver s, Literal witness, Literals literals, i64 size) noexcept
cdef void remove_variable(Solver s, Literal default) noexcept
cdef void reconstruct_model(Solver s) noexcept
