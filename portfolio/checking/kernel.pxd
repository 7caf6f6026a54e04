from engines.native cimport i8, i64, u32
from portfolio.checking.agenda cimport Agenda
from portfolio.checking.memory cimport Owner, Vector
from portfolio.checking.roots cimport Roots
from portfolio.checking.store cimport Store

# A word of a derivation is a clause's number, UNIT plus a literal, or CANDIDATE plus a clause.
cdef extern from *:
    const u32 UNIT "0x40000000u"  # a literal that the forward pass has fixed
    const u32 CANDIDATE "0x80000000u"  # what follows refutes the resolvent with this clause

cdef class Kernel(Owner):
    cdef Agenda agenda
    cdef Roots roots
    cdef Store store
    cdef u32 time
    cdef i8* truth  # by literal
    cdef u32* assigned
    cdef i64 assigned_count
    cdef Vector derivation[1]
    cdef Vector units_to_trace[1]
