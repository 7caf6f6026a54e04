from engines.native cimport i8, i64, u32, u8
from portfolio.checking.memory cimport Vector
from portfolio.checking.watches cimport Watches

cdef enum:
    PIECE = 256

cdef class Search(Watches):
    cdef u32 time
    cdef i8* truth  # by literal
    cdef u32* reasons  # by variable: its reason's offset in `copies`, or 0 if fixed or supposed
    cdef u8* traced  # by variable
    cdef u32* trail  # begins with the first `fixed` literals of the forward pass's trail
    cdef i64 size
    cdef i64 fixed
    # How much of the trail has been propagated through each kind of list.
    cdef i64 heads[2]
    cdef Vector hints[1]  # the clauses that the last refutation used
    cdef u32 moved[3 * PIECE]  # triples of a new watched literal, a blocker and a copy
    cdef Vector to_trace[1]
    cdef Vector traced_variables[1]
