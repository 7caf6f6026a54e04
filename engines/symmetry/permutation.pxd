from engines.native cimport Literal, i64, u32
from engines.symmetry.storage cimport Meter

cdef struct Move:
    Literal source  # positive
    Literal image

cdef class Permutation:
    cdef Meter meter
    cdef Move* moves
    cdef readonly i64 size  # how many variables it moves
    # Open addressing, by variable: one more than the place in `moves`, or 0.
    cdef u32* slots
    cdef u32 shift
    cdef i64 bytes_held

    cdef void send(self, Literal source, Literal image) noexcept


cdef inline u32* slot_of(Permutation permutation, Literal literal) noexcept:
    cdef u32 index = <u32>((literal >> 1) * 0x9e3779b1U) >> permutation.shift
    cdef u32* slots = permutation.slots
    while slots[index] and permutation.moves[slots[index] - 1].source >> 1 != literal >> 1:
        index = (index + 1) & (0xffffffffU >> permutation.shift)
    return slots + index


cdef inline Literal image_of(Permutation permutation, Literal literal) noexcept:
    cdef u32 place = slot_of(permutation, literal)[0]
    return permutation.moves[place - 1].image ^ (literal & 1) if place else literal
