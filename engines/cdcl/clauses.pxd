from engines.cdcl.solver cimport Clause, Solver
from engines.memory cimport Stack
from engines.native cimport Literal, u32

cdef void add_binary(Solver s, Literal first, Literal second) noexcept
cdef u32 store_clause(Solver s, Stack* literals, bint redundant, u32 glue) noexcept
cdef void watch_clause(Solver s, Clause* clause) noexcept
cdef void discard_clause(Solver s, Clause* clause) noexcept
cdef void truncate_clause(Clause* clause, u32 size) noexcept
