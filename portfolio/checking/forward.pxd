from engines.native cimport i8, i64, u32
from portfolio.checking.store cimport ClauseStore
from portfolio.checking.vector cimport Vector

cdef struct LiteralState:
    # Pairs of a clause and one of its other literals: [0] for clauses not yet needed, [1] needed.
    Vector watchers[2]
    u32 reason  # while it is true; 0 if assumed
    u32 traced

cdef class Replay(ClauseStore):
    cdef readonly bint refuted
    cdef readonly i64 lemmas
    cdef u32 conflict
    cdef i64 literal_room
    cdef i8* truth  # by literal
    cdef LiteralState* states
    cdef Vector trail[1]
    # How much of the trail has been propagated through each kind of watcher.
    cdef i64 heads[2]
    # Pairs: twice a clause's number, plus 1 for a deletion; and the trail's length before.
    cdef Vector steps[1]

    cdef int add_pending(self, i64 place) except -1
    cdef int delete_pending(self) except -1

cdef int make_true(Replay replay, u32 literal, u32 reason) except -1
cdef void unwind(Replay replay, i64 length) noexcept
cdef int start_watching(Replay replay, u32 clause) except -1
cdef void stop_watching(Replay replay, u32 clause) noexcept
cdef i64 find_conflict(Replay replay) except -1
