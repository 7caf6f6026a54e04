# The truth tables of a bucket elimination.

from engines.native cimport Literal, Variable, u32
from engines.structures.memory cimport Stack

cdef enum:
    MOST_COLUMNS = 18

# A table's rows follow this header, one word each. Column 0 is the lowest bit of a row's number.
cdef struct Table:
    u32 next  # in its bucket, or NONE
    u32 width
    u32 columns[MOST_COLUMNS]  # steps of the order, rising

ctypedef Table* TableRef

cdef struct Projection:
    Literal assumed[2]  # the second may be NONE
    Stack clauses[1]  # the clauses simplified by the assumptions, each ended by NONE
    Variable* order  # by step
    u32* steps  # by variable
    u32* buckets  # by step: the first table whose lowest column it is, or NONE
    Stack tables[1]
    Stack joined[1]  # the rows of the present bucket
    Stack sources[1]  # by joined row: the matching row of the table being joined

ctypedef Projection* ProjectionRef


cdef inline Table* table_at(Projection* work, u32 offset) noexcept:
    return <Table*>(work.tables.data + offset)


cdef inline u32* rows_of(Table* table) noexcept:
    return <u32*>(table + 1)
