cdef enum:
    MOST_TABLE_CLAUSES = 64
