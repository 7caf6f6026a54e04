from engines.native cimport NONE, i32, i64, u32, u64
from portfolio.checking.clause cimport ClauseReader
from portfolio.checking.memory cimport Vector

cdef enum:
    FOREVER = NONE

# Clauses are numbered from 1, the formula's first. A lemma's number is also its time.
cdef struct Entry:
    i64 start  # of its literals in `literals`, in the order in which they were written
    i64 place  # its place in the proof's file or, for a journal, the place of its hints
    u32 size
    u32 until  # the last lemma that may use it
    u32 hints  # the number of hints that its journal has for it
    u32 has_witness  # if set, its literals are followed by pairs (literal, replacement) and 0

# The latest clause with this digest, and how many copies are held. A free slot has clause 0.
cdef struct Slot:
    u64 digest
    u32 clause
    u32 copies

cdef class Store(ClauseReader):
    cdef object formula
    cdef i64 loaded  # words of the formula
    cdef Entry* entries
    cdef i64 entry_room
    cdef readonly u32 count
    cdef readonly u32 inputs
    cdef bint closed  # whether the proof has added the empty clause
    cdef Vector literals[1]
    cdef Slot* slots
    cdef i64 slot_mask
    cdef i64 slots_taken
    # The deletions in order, as pairs of a clause and its `until`. That may have changed since.
    cdef Vector deaths[1]
    # For each variable that the formula lacks, a clause such that no earlier one has the variable.
    cdef Vector births[1]
    cdef u32 input_variables

    # These fields describe the lemma being read.
    cdef Vector witness[1]
    cdef i32 pivot
    cdef int pivot_count
    cdef i32 source  # the first literal of a pair, until the second is read
    cdef public bint takes_witnesses
    cdef readonly bint saw_witness


cdef inline u32* literals_at(Store store, u32 clause) noexcept nogil:
    return store.literals.data + store.entries[clause].start


cdef inline bint is_live(Store store, u32 clause, u32 time) noexcept nogil:
    return clause < time <= store.entries[clause].until


cdef inline Slot* first_slot(Store store, u32 short_digest) noexcept nogil:
    """Returns the slot at which probing starts for a digest with this upper half."""
    return store.slots + (short_digest & store.slot_mask)


cdef inline Slot* next_slot(Store store, Slot* slot) noexcept nogil:
    return store.slots if slot == store.slots + store.slot_mask else slot + 1


cdef inline Slot* slot_of(Store store, u64 digest) noexcept nogil:
    cdef Slot* slot = first_slot(store, digest >> 32)
    while slot.clause and slot.digest != digest:
        slot = next_slot(store, slot)
    return slot
