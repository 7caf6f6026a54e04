from engines.native cimport u32
from engines.structures.clause_table cimport ClauseTable, append_clause
from engines.structures.memory cimport Stack, push

# Constraints that follow from the formula: of each row's literals, at least so many are true.
# No row has a variable twice.
cdef struct Rows:
    ClauseTable table[1]
    Stack at_least[1]

ctypedef Rows* RowsRef


cdef inline void add_row(Rows* rows, Stack* literals, u32 at_least) noexcept:
    append_clause(rows.table, literals)
    push(rows.at_least, at_least)
