from engines.native cimport i64, u32
from portfolio.checking.clause cimport ClauseReader
from portfolio.checking.memory cimport Vector

# The header of a clause, which its literals follow in memory.
cdef struct Numbered:
    u32 number[2]  # the lower half first; both are 0 once it is deleted
    u32 size

cdef enum:
    NUMBERED_HEADER_WORDS = 3

cdef class NumberedClauses(ClauseReader):
    cdef Vector words[1]  # the clauses by number; a place is an offset here, and never 0
    cdef i64 dead_words
    cdef u32* places  # a hash table with open addressing, from numbers to places
    cdef i64 place_mask
    cdef i64 places_taken
    cdef u32* holders  # by literal: how many live clauses have it
    cdef i64 holder_room
    cdef Vector named[1]  # for the checker: the places of a lemma's RAT candidates


cdef inline u32* literals_of(Numbered* clause) noexcept:
    return <u32*>clause + NUMBERED_HEADER_WORDS


cdef inline i64 number_of(Numbered* clause) noexcept:
    return <i64>clause.number[1] << 32 | clause.number[0]


cdef inline u32 place_of(NumberedClauses clauses, Numbered* clause) noexcept:
    return <u32*>clause - clauses.words.data


cdef inline u32* slot_for(NumberedClauses clauses, i64 number) noexcept:
    """Returns the number's slot, or the free one for it. Nearby numbers share a cache line."""
    cdef i64 index = (<unsigned long long>(number >> 2) * 0x9e3779b97f4a7c15ULL >> 30) + (number & 3)
    cdef u32* slot = clauses.places + (index & clauses.place_mask)
    while slot[0] and number_of(<Numbered*>(clauses.words.data + slot[0])) != number:
        index += 1
        slot = clauses.places + (index & clauses.place_mask)
    return slot


cdef inline Numbered* find_clause(NumberedClauses clauses, i64 number) noexcept:
    """Returns the live clause with this number, or NULL. The number must be above 0."""
    cdef u32 place = slot_for(clauses, number)[0]
    return <Numbered*>(clauses.words.data + place) if place else NULL
