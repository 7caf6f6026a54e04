# Truth tables of up to six inputs, in one word.

from engines.native cimport Literal, Variable, u32, u64

cdef enum:
    MOST_TABLE_INPUTS = 6

cdef extern from *:
    """
    static const unsigned long long portfolio_columns[] = {
        0xaaaaaaaaaaaaaaaaull, 0xccccccccccccccccull, 0xf0f0f0f0f0f0f0f0ull,
        0xff00ff00ff00ff00ull, 0xffff0000ffff0000ull, 0xffffffff00000000ull};
    """
    const u64 COLUMNS "portfolio_columns" [6]
    const u64 ALL_BITS "(~0ull)"

# The variables that have been given a column.
cdef struct Columns:
    u32 count
    Variable variables[MOST_TABLE_INPUTS]

ctypedef Columns* ColumnsRef


cdef inline u64 where_false(Columns* columns, Literal literal) noexcept:
    """Returns the rows where the literal is false, or 0 if no column is left for its variable."""
    cdef u32 place = 0
    while place < columns.count and columns.variables[place] != literal >> 1:
        place += 1
    if place == columns.count:
        if place == MOST_TABLE_INPUTS:
            return 0
        columns.variables[place] = literal >> 1
        columns.count += 1
    return COLUMNS[place] if literal & 1U else ~COLUMNS[place]
