# The shared memory is a `Hall`, a `Tally` for each member, a ring for each, and two sets of phases.

from engines.native cimport Value, i64, u32, u64
from engines.structures.memory cimport Stack

cdef enum:
    RING_WORDS = 131072
    LONGEST_SHARED = 60

# Whose phases.
cdef enum:
    FROM_CDCL
    FROM_LOCAL_SEARCH

# Counters that anyone may raise, by one atomic instruction.
cdef struct Hall:
    u64 sharers
    u64 proof_chunks
    u64 added_variables
    u64 phase_versions[2]
    u64 padding[3]

# On a cache line of its own.
cdef struct Tally:
    u64 published  # words ever written to the member's ring
    u64 padding[7]

# One member's view of all that.
cdef struct Link:
    Hall* hall
    Tally* tallies
    u32* rings
    # A phase for each input variable, or 0. Any mixture of two writes is as valid as either.
    Value* phases[2]
    u32 member
    u32 members
    u64 phases_seen
    u64* cursors  # by member: how far its ring has been read
    u32* recent  # digests of the clauses lately sent or received
    Stack outbox[1]  # records that wait for `publish`

ctypedef Link* LinkRef

cdef extern from *:
    """
    #define portfolio_load(word) __atomic_load_n(word, __ATOMIC_ACQUIRE)
    #define portfolio_store(word, value) __atomic_store_n(word, value, __ATOMIC_RELEASE)
    #define portfolio_next(word) __atomic_fetch_add(word, 1, __ATOMIC_SEQ_CST)
    #define portfolio_fence() __atomic_thread_fence(__ATOMIC_ACQ_REL)
    """
    u64 load_shared "portfolio_load" (u64* word)
    void store_shared "portfolio_store" (u64* word, u64 value)
    u64 take_ticket "portfolio_next" (u64* word)
    void fence "portfolio_fence" ()

cdef void lay_out_link(Link* link, void* memory, u32 member, u32 members, i64 variables) noexcept


cdef inline void announce_phases(Link* link, int source) noexcept:
    take_ticket(link.hall.phase_versions + source)


cdef inline bint has_new_phases(Link* link, int source) noexcept:
    """True once for each announcement that the caller has not seen."""
    cdef u64 seen = link.phases_seen
    link.phases_seen = load_shared(link.hall.phase_versions + source)
    return link.phases_seen != seen
