"""The only ways in which symmetry breaking changes a formula.

Each step tests its own conditions, and does nothing where they fail. So a mistake in recognising a
structure, or in choosing a step, can lose time but no answer.
"""

from __future__ import annotations

from collections.abc import Mapping

from engines.symmetry.permutation import Permutation
from engines.symmetry.queries import dominates, still_holds
from engines.symmetry.remainder import Remainder
from engines.symmetry.witnesses import Witnesses


class Steps:
    """Each symmetry given must once have been one of the remainder, or be a product of such."""

    def __init__(self, remainder: Remainder, witnesses: Witnesses | None) -> None:
        self.remainder = remainder
        self.taken = 0
        """How many clauses have come from a symmetry."""
        self._witnesses = witnesses

    def fix_pure_literals(self) -> None:
        while not self.remainder.refuted and (pure := self.remainder.take_pure_literals()):
            for literal in pure:
                self._fix(literal)

    def probe(self, literal: int) -> None:
        if self._is_free(literal) and self.remainder.implied_by(literal) is None:
            self._fix(literal ^ 1)

    def lead(self, leader: int, symmetries: list[Permutation]) -> None:
        """By symmetry, we may assume that the leader is true if any of its images is.

        This adds a cut for each image, and many of those then turn into units.
        """
        remainder = self.remainder
        if not self._is_free(leader):
            return
        images = {s.image(leader): s for s in symmetries if still_holds(remainder, s)}
        images.pop(leader, None)
        if leader ^ 1 in images:
            self._record([leader], images[leader ^ 1])
            remainder.fix(leader)
            return
        if len(images) > remainder.room_for_cuts():
            return
        for image, symmetry in images.items():
            self._record([leader, image ^ 1], symmetry)
            remainder.add_cut(leader, image ^ 1)
        implied = set(remainder.implied_by(leader) or ())
        for image in images:
            if image ^ 1 in implied or dominates(remainder, leader, image):
                self._fix(image ^ 1)
        self.probe(leader ^ 1)

    def forbid(self, escapes: Mapping[int, Permutation]) -> None:
        """Makes all the literals false, if each one's symmetry justifies that."""
        remainder, literals = self.remainder, list(escapes)
        for literal, symmetry in escapes.items():
            if not (self._is_free(literal) and still_holds(remainder, symmetry)):
                return
            implied = remainder.implied_by(literal)
            # If the literal is true, its symmetry must give an assignment where all are false.
            needed = {image ^ 1 for image in symmetry.images(literals)}
            if implied is not None and not needed.issubset(implied):
                return
        for literal, symmetry in escapes.items():
            self._record([literal ^ 1], symmetry)
        for literal in literals:
            remainder.fix(literal ^ 1)

    def _is_free(self, literal: int) -> bool:
        return not (self.remainder.refuted or self.remainder.value(literal))

    def _fix(self, literal: int) -> None:
        """Fixes a literal that needs no witness, because it is implied or RAT."""
        if not self.remainder.refuted and self.remainder.value(literal) <= 0:
            if self._witnesses:
                self._witnesses.add([literal])
            self.remainder.fix(literal)

    def _record(self, clause: list[int], symmetry: Permutation) -> None:
        self.taken += 1
        if self._witnesses:
            self._witnesses.add_by_symmetry(clause, symmetry, self.remainder)
