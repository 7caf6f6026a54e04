"""Judges cubes by their free variables: which need no further split, and which side is harder."""

from __future__ import annotations

import math
from collections import deque

REMEMBERED = 64
# A leaf gets this many times the work that it should take, before it is split after all.
PATIENCE = 4.0
# Until some cube has been refuted, each gets this share of it.
FIRST_TRY = 1 / 64
LOOKS_A_LEAF = 16
LEAST_SHARE = 0.02


def refined_share(share: float, free: int, own: int, other: int) -> float:
    """Corrects lookahead's share of the work for one side, by the free variables of both sides.

    If work grows as some power of those, only one power makes the sides add up (Kullmann's tau).
    """
    own_step, other_step = (
        math.log(max(free, 2) / max(min(side, free - 1), 1)) for side in (own, other)
    )
    low, high = LEAST_SHARE, 1 - LEAST_SHARE
    for _ in range(12):
        middle = (low + high) / 2
        low, high = (
            (low, middle) if middle + middle ** (other_step / own_step) > 1 else (middle, high)
        )
    return (share + 2 * middle) / 3


class LeafRule:
    """Goes by a cube's free variables, and by how the last cubes fared."""

    def __init__(self, conflicts: int) -> None:
        self._conflicts = conflicts
        self._recent: deque[tuple[int, bool]] = deque(maxlen=REMEMBERED)
        self._most_free: int | None = None
        self._searched = self._conflicts_met = self._looked = self._looks = 0

    def note_search(self, ticks: int, conflicts: int) -> None:
        self._searched += ticks
        self._conflicts_met += conflicts

    def note_look(self, ticks: int) -> None:
        self._looked += ticks
        self._looks += 1

    def note_cube(self, free: int, ticks: float) -> None:
        """Moves the limit to where as many recent cubes are below it as were small."""
        self._recent.append((free, ticks <= self.ticks_of_leaf()))
        small = sum(is_small for _, is_small in self._recent)
        self._most_free = sorted(self._recent)[small - 1][0] if small else None

    def ticks_of_leaf(self) -> float:
        """A leaf must also outweigh the lookahead that it takes to reach it."""
        a_conflict = (self._searched + 10_000) / (self._conflicts_met + 10)
        a_look = self._looked / (self._looks + 1)
        return max(self._conflicts * a_conflict, min(self._conflicts, LOOKS_A_LEAF) * a_look)

    def is_leaf(self, free: int) -> bool:
        return self._most_free is not None and free <= self._most_free

    def budget(self, free: int) -> float:
        """Returns the ticks for which to search a cube before splitting it."""
        if self._most_free is None:
            return FIRST_TRY * self.ticks_of_leaf()
        return PATIENCE * self.ticks_of_leaf() * self.is_leaf(free)
