from engines.native cimport i64, u32
from portfolio.checking.agenda cimport Agenda, Batch
from portfolio.checking.holders cimport Holders
from portfolio.checking.kernel cimport Kernel
from portfolio.checking.memory cimport Owner, Vector
from portfolio.checking.search cimport Search
from portfolio.checking.store cimport Store

cdef enum:
    # The place of a lemma's hints is a file descriptor shifted by this, plus an offset in words.
    OFFSET_BITS = 42

cdef class LemmaChecker(Owner):
    cdef Agenda agenda
    cdef Store store
    cdef Holders holders
    cdef Kernel kernel
    cdef Search search
    cdef i64 thread
    cdef Batch batch[1]
    cdef Vector supposed[1]  # the lemma, at times extended by a RAT candidate or a mapped clause
    cdef Vector hints[1]
    cdef Vector digests[1]
    # By literal: what the present witness puts in its place. Between lemmas, the literal itself.
    cdef u32* images
    cdef u32* examined_for  # by clause: the last lemma whose witness was tested on it
    cdef bint records
    # Records of a lemma, the size of its derivation, and the derivation. The empty clause is 0.
    cdef Vector record[1]
    cdef readonly u32 failed

    cdef void index_records(self, u32** derivations) noexcept
