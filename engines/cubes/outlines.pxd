from engines.native cimport i32, i64

cdef struct Node:
    i32 literal
    float share

# A cube's literals that are not yet on the path.
cdef struct Rest:
    i32* literals
    i64 size
