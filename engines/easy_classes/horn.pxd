from engines.native cimport Literal, u32

# Side by side, so that firing a clause waits for memory once.
cdef struct Implication:
    u32 waiting  # premises that do not hold yet
    Literal conclusion  # or NONE
