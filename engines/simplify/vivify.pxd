from engines.cdcl.solver cimport Solver
from engines.native cimport i64

cdef struct Tier:
    bint redundant
    int above
    int up_to

cdef void vivify_clauses(Solver s, i64 ticks) noexcept
