"""Writes the steps of symmetry breaking as SR: DRAT in which a clause may carry a witness."""

from collections.abc import Sequence

import cython
from cython.cimports.engines.formula import Formula, dimacs_literal
from cython.cimports.engines.native import Literal, i32, i64, name_of, u32
from cython.cimports.engines.symmetry.permutation import Permutation
from cython.cimports.engines.symmetry.remainder import Remainder
from cython.cimports.libc.stdio import sprintf


@cython.final
@cython.cclass
class Witnesses:
    formula: Formula
    binary: cython.bint
    written: bytearray

    def __init__(self, formula: Formula, binary: bool) -> None:
        self.formula, self.binary, self.written = formula, binary, bytearray()

    def add(self, clause: Sequence[int]) -> None:
        self.begin(clause)
        self.end()

    def add_by_symmetry(
        self, clause: Sequence[int], symmetry: Permutation, remainder: Remainder
    ) -> None:
        """The witness makes the first literal true, and gives the others their images' values."""
        pivot: Literal = clause[0]
        self.begin([*clause, pivot, pivot])
        for move in symmetry.moves[: symmetry.size]:
            if move.source >> 1 != pivot >> 1 and not remainder.values[move.source]:
                self.put(move.source)
                self.put(move.image)
        self.end()

    def conclude(self, remainder: Remainder) -> None:
        """States each fixed literal, since a search will delete the clauses that imply it."""
        if remainder.refuted:
            self.add([])
            return
        for literal in remainder.trail[: remainder.assigned]:
            self.add([literal])

    def take(self) -> bytes:
        steps, self.written = self.written, bytearray()
        return bytes(steps)

    def begin(self, literals: Sequence[int]) -> None:
        if self.binary:
            self.written += b"a"
        for literal in literals:
            self.put(literal)

    def end(self) -> None:
        self.written += b"\0" if self.binary else b"0\n"

    @cython.cfunc
    @cython.exceptval(-1, check=False)
    def put(self, literal: Literal) -> cython.int:
        named: i32 = dimacs_literal(self.formula, literal)
        if self.binary:
            code: u32 = 2 * name_of(named) + (named < 0)
            while code > 127:
                self.written.append(code & 127 | 128)
                code >>= 7
            self.written.append(code)
            return 0
        digits = cython.declare(cython.char[16])
        length: i64 = sprintf(digits, b"%d ", named)
        for index in range(length):
            self.written.append(digits[index])
        return 0
