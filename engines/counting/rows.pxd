from engines.memory cimport Stack, push
from engines.native cimport u32
from engines.occurrences cimport ClauseTable, append_clause

# Constraints that follow from the formula: of each row's literals, at least so many are true.
# No row has a variable twice.
cdef struct Rows:
    ClauseTable table[1]
    Stack at_least[1]

ctypedef Rows* RowsRef


cdef inline void add_row(Rows* rows, Stack* literals, u32 at_least) noexcept:
    append_clause(rows.table, literals)
    push(rows.at_least, at_least)
