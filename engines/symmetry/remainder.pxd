from engines.native cimport Literal, Literals, Value, i64, u8, u32
from engines.symmetry.storage cimport Storage

cdef struct Holders:
    u32 start  # in `occurrences`
    u32 size
    u32 room
    u32 unsatisfied

cdef class Remainder(Storage):
    cdef readonly bint refuted
    cdef readonly u32 variables
    cdef u32 clauses
    cdef u32 first_cut  # the clauses from here on were added
    cdef Literals literals
    cdef u32* starts  # of each clause in `literals`, then the end
    cdef u8* satisfied
    cdef u32* bookmarks  # two for each clause, for `forced_by`
    cdef Holders* holders  # by literal
    cdef u32* occurrences
    cdef i64 occurrences_size
    cdef i64 occurrences_room
    cdef Value* values  # by literal
    cdef u8* marks  # by literal; all zero between uses
    cdef Literals trail
    cdef i64 assigned
    cdef Literals vanished  # literals that have lately lost their last clause
    cdef i64 vanished_size


cdef inline Literals clause_at(Remainder remainder, u32 clause) noexcept:
    return remainder.literals + remainder.starts[clause]


cdef inline u32 length_at(Remainder remainder, u32 clause) noexcept:
    return remainder.starts[clause + 1] - remainder.starts[clause]


cdef inline u32* holders_of(Remainder remainder, Literal literal) noexcept:
    return remainder.occurrences + remainder.holders[literal].start


cdef inline bint is_open(Remainder remainder, Literal literal) noexcept:
    """Whether its variable has no value, and is in a clause that is not yet true."""
    return not remainder.values[literal] and (
        remainder.holders[literal].unsatisfied + remainder.holders[literal ^ 1].unsatisfied > 0)
