from engines.native cimport Literal, u32
from engines.structures.memory cimport Stack

# A neighbourhood's limit on variables starts at FIRST_VARIABLES, and doubles with each pass.
cdef enum:
    FIRST_VARIABLES = 128
    MOST_DOUBLINGS = 4

# The clauses around one variable, copied into a `Helper` under local numbers.
cdef struct Neighbourhood:
    Stack members[1]  # by local variable: its number in the main engine
    u32* places  # by variable: one more than its local number, or 0
    Stack offsets[1]
    Stack literals[1]  # the clauses in local literals, each ended by NONE

ctypedef Neighbourhood* NeighbourhoodRef


cdef inline Literal global_literal(Neighbourhood* around, Literal literal) noexcept:
    return 2 * around.members.data[literal >> 1] + (literal & 1U)
