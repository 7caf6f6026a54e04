"""Tells whether a proof is LRAT by its form alone, so that wrong hints cannot make it DRAT.

The same numbers can often be read both ways: a step of LRAT looks like two lemmas of DRAT.
"""

from itertools import chain

import cython
from cython.cimports.engines.native import i64
from cython.cimports.portfolio.checking.steps import StepReader

from portfolio.checking.steps import Malformed
from portfolio.dimacs.stream import Chunks

MOST_BYTES = 64 << 20
MOST_ADDITIONS = cython.declare(i64, 100)
# The hints that are coded as the bytes which may follow a step of binary DRAT: a, c, d, s and \n.
LIKE_DRAT = (-48, -49, 50, -57, 5)


class Told(Exception):
    """Raised to stop reading once the format is known."""


@cython.final
@cython.cclass
class LratShape(StepReader):
    is_lrat = cython.declare(cython.bint, visibility="readonly")
    # The number of additions in the form of LRAT, up to the first step that is not.
    additions = cython.declare(i64, visibility="readonly")
    # Whether their clause numbers ascend, starting above those of the formula.
    is_numbered: cython.bint
    # Whether the last of them is the empty clause, with hints.
    is_concluded: cython.bint
    last_number: i64
    # These fields describe the step being read.
    own_number: i64
    words: i64
    size: i64
    first_hint: i64
    has_candidates: cython.bint
    hints_place: i64

    def __init__(self, clauses: int, binary: bool) -> None:
        super().__init__("LRAT", binary)
        self.last_number, self.is_numbered = clauses, True

    def examine(self, chunks: Chunks) -> Chunks:
        """Reads just enough to set `is_lrat`. Returns all the chunks again, from the start."""
        seen: list[bytes] = []
        size = 0
        try:
            for chunk in chunks:
                seen.append(chunk)
                self.feed(chunk)
                if (size := size + len(chunk)) > MOST_BYTES:
                    self.tell(self.words > 0)
            self.finish()
            if self.binary:
                self.tell(self.is_concluded)
            self.tell(self.is_concluded or (self.is_numbered and self.additions > 0))
        except (Malformed, Told):
            pass
        return chain(seen, chunks)

    def tell(self, is_lrat: bool) -> None:
        self.is_lrat = is_lrat
        raise Told

    @cython.cfunc
    @cython.exceptval(-1, check=False)
    def take(self, number: i64) -> cython.int:
        self.words += 1
        if self.deleting:
            # In text, only LRAT has a number before the `d`.
            if number < 0 or not self.binary:
                self.tell(not self.binary)
            if not number:
                self.begin_next()
        elif self.words == 1:
            if number <= 0:
                self.tell(False)
            self.own_number, self.may_delete = number, True
        elif not self.hints_place:
            self.size += number != 0
            self.hints_place = 0 if number else self.place
        elif not self.binary and self.place != self.hints_place and not self.first_hint:
            # In DRAT the first 0 ends the line.
            self.tell(False)
        elif number:
            self.first_hint = self.first_hint or number
            self.has_candidates |= number < 0
        else:
            self.end_addition()
        return 0

    def end_addition(self) -> None:
        self.is_numbered &= self.own_number > self.last_number
        self.is_concluded = not self.size and self.first_hint and not self.has_candidates
        if self.binary and self.first_hint not in LIKE_DRAT:
            self.tell(True)
        if self.binary and not (self.is_numbered and (self.size or self.is_concluded)):
            self.tell(False)
        self.additions += 1
        if self.additions == MOST_ADDITIONS:
            self.tell(not self.binary)
        self.last_number = self.own_number
        self.begin_next()

    def begin_next(self) -> None:
        self.words = self.size = self.first_hint = self.hints_place = 0
        self.has_candidates = False
        self.end_step()
