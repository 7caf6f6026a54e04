from engines.native cimport NONE, Literal, Literals, Value, u32
from engines.structures.memory cimport Stack

cdef enum:
    UNFORCED = 0x7FFFFFFE  # no literal has this number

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


cdef inline u32 next_not_false(
    Literals literals, u32 size, Value* values, u32 start, u32 skipped
) noexcept:
    """Returns the place of a literal that is not false, going round from `start`, or NONE."""
    cdef u32 place = start
    while values[literals[place]] < 0 or place == skipped:
        place = place + 1 if place + 1 < size else 0
        if place == start:
            return NONE
    return place


cdef inline Literal forced_by(Literals literals, u32 size, Value* values, u32* bookmarks) noexcept:
    """Returns the literal that the clause forces, NONE if it is false, or else UNFORCED.

    The two bookmarks keep the places of the last such literals, so that falsifying a wide clause
    literal by literal takes linear time.
    """
    cdef u32 first = next_not_false(literals, size, values, bookmarks[0], NONE)
    if first == NONE:
        return NONE
    bookmarks[0] = first
    if values[literals[first]] > 0:
        return UNFORCED
    cdef u32 second = next_not_false(literals, size, values, bookmarks[1], first)
    if second == NONE:
        return literals[first]
    bookmarks[1] = second
    return UNFORCED
