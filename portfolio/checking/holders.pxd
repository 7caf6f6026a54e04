from cpython.pythread cimport PyThread_type_lock

from engines.native cimport i64, u32
from portfolio.checking.memory cimport Owner
from portfolio.checking.roots cimport Roots

cdef class Holders(Owner):
    cdef Roots roots
    cdef PyThread_type_lock lock
    cdef u32 horizon  # the lists have the clauses before this; 0 until they are made
    cdef i64* starts  # by literal, in `clauses`; the next literal's is its end
    cdef u32* clauses

cdef int list_holders(Holders holders, u32 horizon) except -1 nogil
