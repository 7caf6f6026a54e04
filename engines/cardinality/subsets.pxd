from engines.native cimport u32, u64, u8
from engines.structures.memory cimport Stack

cdef struct Subsets:
    u32* slots  # a hash table of the short clauses' numbers, plus one
    u64 mask
    u8* covered  # by clause: whether a row implies it
    Stack members[1]
    Stack witnesses[1]  # the clauses that justify adding the current candidate

ctypedef Subsets* SubsetsRef
