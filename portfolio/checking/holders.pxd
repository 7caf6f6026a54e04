from cpython.pythread cimport PyThread_type_lock

from engines.native cimport i64, u32
from portfolio.checking.agenda cimport Agenda
from portfolio.checking.memory cimport Owner
from portfolio.checking.store cimport Store

cdef enum:
    LEVELS = 4

cdef class Holders(Owner):
    cdef Agenda agenda
    cdef Store store
    cdef PyThread_type_lock lock
    cdef u32 horizon  # the lists hold the clauses below this number; 0 until they are built
    cdef i64* starts  # by literal: where its list starts in `clauses`, and the previous one ends
    cdef u32* clauses
    # The latest `until` in each run of 64 entries of `clauses`, in each 64 such runs, and so on.
    cdef u32* latest[LEVELS]
