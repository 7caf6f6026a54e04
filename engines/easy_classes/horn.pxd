from engines.native cimport Literal, u32

# The two fields lie side by side, so that firing a clause costs only one cache miss.
cdef struct Implication:
    u32 waiting  # premises that do not hold yet
    Literal conclusion  # or NONE
