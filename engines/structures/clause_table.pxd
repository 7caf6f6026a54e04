from engines.native cimport Literal, Literals, u32
from engines.structures.memory cimport Stack

# A fixed set of clauses, numbered from 0, with the clauses that each literal occurs in.
cdef struct ClauseTable:
    u32 clauses
    Stack literals[1]
    Stack starts[1]  # of each clause in `literals`, then the end
    u32* occurrences
    u32* occurrence_starts

ctypedef ClauseTable* ClauseTableRef

cdef void append_clause(ClauseTable* table, Stack* clause) noexcept
cdef void index_clauses(ClauseTable* table, u32 variables) noexcept
cdef void release_table(ClauseTable* table) noexcept


cdef inline Literals literals_of(ClauseTable* table, u32 clause) noexcept:
    return table.literals.data + table.starts.data[clause]


cdef inline u32 size_of(ClauseTable* table, u32 clause) noexcept:
    return table.starts.data[clause + 1] - table.starts.data[clause]


cdef inline u32* clauses_with(ClauseTable* table, Literal literal) noexcept:
    return table.occurrences + table.occurrence_starts[literal]


cdef inline u32 frequency(ClauseTable* table, Literal literal) noexcept:
    return table.occurrence_starts[literal + 1] - table.occurrence_starts[literal]
