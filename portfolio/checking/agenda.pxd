from cpython.pythread cimport PyThread_type_lock

from engines.native cimport i64, u32, u64, u8
from portfolio.checking.memory cimport Owner
from portfolio.checking.roots cimport Roots
from portfolio.checking.store cimport Store

cdef extern from * nogil:
    """
    #define checking_peek(word) __atomic_load_n(word, __ATOMIC_RELAXED)
    #define checking_swap(word, value) __atomic_exchange_n(word, value, __ATOMIC_RELAXED)
    #define checking_set_bit(word, bit) __atomic_fetch_or(word, 1ull << (bit), __ATOMIC_RELAXED)
    """
    u8 peek_flag "checking_peek" (u8* flag)
    u32 peek_number "checking_peek" (u32* number)
    u32 swap_number "checking_swap" (u32* number, u32 value)
    u8 swap_flag "checking_swap" (u8* flag, u8 value)
    u64 peek_bits "checking_peek" (u64* bits)
    u64 swap_bits "checking_swap" (u64* bits, u64 value)
    void set_bit "checking_set_bit" (u64* bits, int bit)
    int leading_zeros "__builtin_clzll" (unsigned long long bits)

# The lemmas that one thread has taken: bit b of `bits` stands for lemma 64 * word + b.
cdef struct Batch:
    i64 word
    u64 bits
    u32 horizon  # no lemma from this on will be checked any more

# How a lemma has been shown to hold.
cdef enum:
    BY_HINTS = 1
    BY_SEARCH = 2
    BY_RAT = 3
    BY_WITNESS = 4

cdef class Agenda(Owner):
    cdef readonly Roots roots
    cdef readonly Store store
    cdef u8* needed  # by clause
    cdef u8* checked  # by clause: how it was shown to hold, or 0
    cdef u8* needed_units  # by literal
    cdef u64* waiting  # a bit for each needed lemma that no thread has taken
    cdef PyThread_type_lock lock
    cdef i64 top  # no later word has a lemma that waits, or is being checked
    cdef i64* in_hand  # by thread: its batch's word, or -1
    cdef i64 threads
    cdef u8 stopped
    cdef u32 sound_below  # other threads have shown that all lemmas below this hold

cdef int abandon() except -1 nogil


cdef inline void need(Agenda agenda, u32 clause) noexcept nogil:
    if not peek_flag(agenda.needed + clause) and not swap_flag(agenda.needed + clause, True):
        if clause > agenda.store.inputs:
            set_bit(agenda.waiting + (clause >> 6), clause & 63)


cdef inline int go_on(Agenda agenda) except -1 nogil:
    """Raises `Abandoned` if the agenda is stopped. Call it in loops that may run for long."""
    return abandon() if peek_flag(&agenda.stopped) else 0
