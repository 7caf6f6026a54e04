from engines.native cimport Literal, u32
from engines.structures.clause_table cimport ClauseTable

cdef struct Edge:
    Literal target  # or NONE
    u32 next  # the same literal's next edge, or 0

cdef struct Visit:
    Literal literal
    u32 order
    Edge pending

cdef void find_components(ClauseTable* binaries, u32 variables, u32* components) noexcept
