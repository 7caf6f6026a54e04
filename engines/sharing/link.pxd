# The shared memory is a `SharedHeader`, then for each member a `Published`, a ring, its batches and
# its facts, and then the bulletins. Pages that nobody writes to cost nothing.

from engines.native cimport Literal, i64, u32, u64, u8
from engines.sharing.pace cimport Pace
from engines.structures.memory cimport Stack

cdef enum:
    RING_WORDS = 524288  # the space reserved for each ring
    LONGEST_SHARED = 60
    KEPT_PERIODS = 256  # enough that a reader misses no batch while it vivifies

ctypedef Literal[LONGEST_SHARED] SharedClause

# The values match those of `Role` in seat.py.
cdef enum Role:
    ALONE
    LEADS
    FOLLOWS

cdef struct SharedHeader:
    # Any member may raise these three counters, each by one atomic instruction.
    u64 proof_chunks
    u64 added_variables
    u64 notices
    u64 heir  # one more than the follower that is to take a lost lead's place, or 0
    u64 lead_has_resigned
    u64 padding[3]

# One member's write counters, padded to fill a cache line.
cdef struct Published:
    u64 words  # ever written to the member's ring
    u64 facts
    u64 serial  # of the next record, for a member that rejoins
    u64 padding[5]

# What a member wrote to its ring in one period.
cdef struct Batch:
    i64 period
    u64 start
    u64 end

# A unit (`second` is NONE), or one of the two binary clauses of an equivalence.
cdef struct Fact:
    Literal first
    Literal second
    u32 period
    u32 digest

cdef struct Notice:
    u64 version  # 0 while the slot has no valid text
    u64 period

# One member's view of two notices and their texts.
cdef struct Bulletin:
    Notice* notices
    u8* texts
    i64 capacity  # of each text, in bytes
    u64 seen  # the version that this member took last
    bint writable

# How far one member has read the clauses and facts of another.
cdef struct Reading:
    u64 cursor  # in the ring
    u64 end  # of the batch being read
    i64 period  # of the next batch
    u64 facts
    u32 serial  # of the next record

# One member's view of the shared memory.
cdef struct Link:
    SharedHeader* header
    Published* published
    u32* rings
    Batch* batches
    Fact* facts
    i64 facts_capacity  # of each member
    # A phase for each input variable, or 0. A torn read is harmless, since any phases are valid.
    Bulletin cdcl_phases[1]
    Bulletin local_phases[1]
    Bulletin editions[1]
    u32* steps  # of the lead's reconstruction, which only grows
    i64 steps_capacity

    # These are copied from the member's `Seat`.
    u32 member
    u32 members
    u32 peers
    Role role
    u32 followers
    u32 rank
    u32 hand
    u32 hands
    u32 quiet_intervals
    bint rejoins
    Pace pace[1]

    Reading* readings  # by member
    u64 own_facts  # those in its own log from before it rejoined
    u32* recent  # digests of the clauses lately sent or received
    Stack outbox[1]  # records that wait for `publish`
    u32 serial  # the serial number of the next record
    i64 repeats  # records that were received but dropped as repeats
    i64 missed  # records that were overwritten before they were read

ctypedef Link* LinkRef
ctypedef Bulletin* BulletinRef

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

cdef i64 lay_out_link(
    Link* link, size_t memory, u32 members, i64 variables, i64 words, bint led) noexcept


cdef inline u64 next_chunk_place(Link* link) noexcept:
    """Returns a chunk's place in a joint proof. Any clause imported so far has a lower place."""
    if link.pace.clock:
        return link.pace.clock[0] * link.members + link.member
    return take_ticket(&link.header.proof_chunks)


cdef inline u64 next_added_number(Link* link, i64 added) noexcept:
    """Returns a number that no other member gets, for a member that has added `added` variables."""
    if not link.pace.clock:
        return take_ticket(&link.header.added_variables)
    # The lead adds the most. Keep its numbers dense, since checkers allocate up to the highest.
    return 2 * added if link.role == LEADS else 2 * (added * link.members + link.member) + 1
