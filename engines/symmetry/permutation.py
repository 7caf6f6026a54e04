"""A permutation of literals that commutes with negation. It stores only what it moves."""

from __future__ import annotations

from typing import TYPE_CHECKING

import cython
from cython.cimports.engines.native import Literal, i64, u32
from cython.cimports.engines.symmetry.permutation import Move, image_of, slot_of
from cython.cimports.engines.symmetry.storage import Meter
from cython.cimports.libc.stdlib import calloc, free

# The overheads of a call from Python and of a new object.
TICKS_A_CALL = cython.declare(i64, 8)
BYTES_AN_OBJECT = cython.declare(i64, 128)


@cython.final
@cython.no_gc
@cython.cclass
class Permutation:
    if TYPE_CHECKING:
        size: int

    def __dealloc__(self) -> None:
        if self.bytes_held:
            self.meter.held -= self.bytes_held
        free(self.moves)
        free(self.slots)

    @cython.cfunc
    def send(self, source: Literal, image: Literal) -> cython.void:
        """Adds a move. Call it at most once per variable, within the room given to `identity`."""
        if source != image:
            slot = slot_of(self, source)
            self.moves[self.size] = Move(source ^ (source & 1), image ^ (source & 1))
            self.size += 1
            slot[0] = self.size

    def image(self, literal: Literal) -> int:
        self.meter.ticks += TICKS_A_CALL
        return image_of(self, literal)

    def images(self, literals: list[int]) -> list[int]:
        self.meter.ticks += TICKS_A_CALL + 2 * len(literals)
        return [image_of(self, literal) for literal in literals]

    def moved(self) -> list[int]:
        """The positive literals that it moves."""
        self.meter.ticks += TICKS_A_CALL + 2 * self.size
        return [move.source for move in self.moves[: self.size]]

    def fixed_among(self, literals: list[int]) -> list[int]:
        self.meter.ticks += TICKS_A_CALL + len(literals)
        return [literal for literal in literals if not slot_of(self, literal)[0]]

    def negated(self) -> list[int]:
        self.meter.ticks += TICKS_A_CALL + self.size // 4
        return [move.source for move in self.moves[: self.size] if move.image == move.source + 1]

    def changes_a_sign(self) -> bool:
        signs: Literal = 0
        for move in self.moves[: self.size]:
            signs |= move.image & 1
        return signs != 0

    def then(self, second: Permutation) -> Permutation:
        product = identity(self.meter, self.size + second.size)
        for move in self.moves[: self.size]:
            product.send(move.source, image_of(second, move.image))
        for move in second.moves[: second.size]:
            if not slot_of(self, move.source)[0]:
                product.send(move.source, move.image)
        return product

    def renamed(self, renaming: Permutation) -> Permutation:
        """Returns the conjugate, which maps `renaming(x)` to `renaming(y)` if this maps x to y."""
        conjugate = identity(self.meter, self.size)
        for move in self.moves[: self.size]:
            conjugate.send(image_of(renaming, move.source), image_of(renaming, move.image))
        return conjugate

    def commutes_with(self, other: Permutation) -> bool:
        """The running time depends only on the size of `self`, not on that of `other`."""
        self.meter.ticks += TICKS_A_CALL
        for move in self.moves[: self.size]:
            self.meter.ticks += 1
            if image_of(self, image_of(other, move.source)) != image_of(other, move.image):
                return False
        return True

    def is_involution(self) -> bool:
        self.meter.ticks += TICKS_A_CALL + self.size // 2
        for move in self.moves[: self.size]:
            if image_of(self, move.image) != move.source:
                return False
        return True

    def equals(self, other: Permutation) -> bool:
        self.meter.ticks += TICKS_A_CALL
        for move in self.moves[: self.size]:
            if image_of(other, move.source) != move.image:
                return False
        return self.size == other.size


@cython.cfunc
@cython.exceptval(check=True)
def identity(meter: Meter, room: i64) -> Permutation:
    """Returns an identity permutation, to which `send` may add up to `room` moves."""
    permutation: Permutation = Permutation.__new__(Permutation)
    permutation.meter, permutation.shift = meter, 31
    slots: i64 = 2
    while slots < 2 * room:
        slots *= 2
        permutation.shift -= 1
    permutation.moves = cython.cast(cython.pointer[Move], calloc(room + 1, cython.sizeof(Move)))
    permutation.slots = cython.cast(cython.pointer[u32], calloc(slots, 4))
    if not (permutation.moves and permutation.slots):
        raise MemoryError
    meter.ticks += 3 * TICKS_A_CALL + room
    permutation.bytes_held = BYTES_AN_OBJECT + 8 * room + 4 * slots
    meter.held += permutation.bytes_held
    return permutation
