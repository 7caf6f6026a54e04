from engines.native cimport u32
from engines.structures.memory cimport Stack
from engines.structures.sorting cimport Keys

cdef struct Tier:
    bint redundant
    int above
    int up_to

cdef struct Vivification:
    Stack candidates[1]
    u32* ranks  # by literal
    Keys keys[1]
    Stack needed[1]  # the literals that the current clause turns out to need
    Stack traced[1]  # variables marked SEEN

ctypedef Vivification* VivificationRef
