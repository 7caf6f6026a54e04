from engines.native cimport NONE, i32, i64, u32, u64
from portfolio.checking.clause cimport ClauseReader
from portfolio.checking.memory cimport Vector

cdef enum:
    FOREVER = NONE

# Clauses are numbered from 1, the formula's first. A lemma's number is also its time.
cdef struct Entry:
    i64 start  # in `literals`, which has them as they were written
    i64 place  # in the proof's file; or, if it has hints, where those are
    u32 size
    u32 until  # the last lemma that may use it
    u32 hints  # how many its journal has for it
    u32 has_witness  # after its literals: pairs of a literal and what takes its place, then a 0

# The latest clause with this digest, and how many hold it. With no clause, the slot is free.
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
    cdef bint closed  # by an empty clause
    cdef Vector literals[1]
    cdef Slot* slots
    cdef i64 slot_mask
    cdef i64 slots_taken
    # Pairs of a clause and the `until` that it was given, in order. It may have another by now.
    cdef Vector deaths[1]
    # By variable: no earlier clause has it. Kept only for those that the formula lacks.
    cdef Vector births[1]
    cdef u32 input_variables

    # Of the pending lemma.
    cdef Vector witness[1]
    cdef i32 pivot
    cdef int pivot_count
    cdef i32 source  # the first of a pair, until the second is read
    cdef public bint takes_witnesses
    cdef readonly bint saw_witness


cdef inline u32* literals_at(Store store, u32 clause) noexcept nogil:
    return store.literals.data + store.entries[clause].start


cdef inline bint is_live(Store store, u32 clause, u32 time) noexcept nogil:
    return clause < time <= store.entries[clause].until


cdef inline Slot* first_slot(Store store, u32 short_digest) noexcept nogil:
    """Where the search starts for a digest with this upper half."""
    return store.slots + (short_digest & store.slot_mask)


cdef inline Slot* next_slot(Store store, Slot* slot) noexcept nogil:
    return store.slots if slot == store.slots + store.slot_mask else slot + 1


cdef inline Slot* slot_of(Store store, u64 digest) noexcept nogil:
    cdef Slot* slot = first_slot(store, digest >> 32)
    while slot.clause and slot.digest != digest:
        slot = next_slot(store, slot)
    return slot
