# The clauses that each variable is in, as places in the `Formula` itself, which is never copied.

from engines.formula cimport Formula
from engines.native cimport Variable, i32, u32, u8

# Twice the place of a clause, plus one if it has the variable negated.
ctypedef u32 Use

cdef struct UseList:
    u32 start
    u32 size  # taken clauses count until `live_uses` drops them
    u32 live[2]  # by sign
    u32 base_length  # of its one clause of the rarer sign, once that is known; or 0

cdef struct Uses:
    UseList* lists
    Use* entries
    u8* taken  # a bit for each place

ctypedef Uses* UsesRef


cdef inline u32 place_of(Use use) noexcept:
    return use >> 1


cdef inline u32 is_negated(Use use) noexcept:
    return use & 1U


cdef inline const i32* clause_of(Formula formula, Use use) noexcept:
    return formula.literals + place_of(use)


cdef inline u32 length_of(const i32* clause) noexcept:
    cdef u32 length = 0
    while clause[length]:
        length += 1
    return length


cdef inline u32 length_up_to(const i32* clause, u32 most) noexcept:
    cdef u32 length = 0
    while length < most and clause[length]:
        length += 1
    return length


cdef inline u32 live_count(Uses* uses, Variable variable) noexcept:
    return uses.lists[variable].live[0] + uses.lists[variable].live[1]


cdef inline bint is_taken(Uses* uses, u32 place) noexcept:
    return (uses.taken[place >> 3] >> (place & 7)) & 1


cdef inline void mark_taken(Uses* uses, u32 place) noexcept:
    uses.taken[place >> 3] |= 1 << (place & 7)
