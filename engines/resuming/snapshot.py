"""A search at one moment. The bytes are 32-bit words, which docs/checkpoints.md spells out.

Variables go by their DIMACS names. Whatever has one that the formula lacks is dropped on loading.
"""

from __future__ import annotations

from collections.abc import Mapping
from typing import NamedTuple


class Experience(NamedTuple):
    """What one member has learned."""

    lemmas: bytes
    variables: bytes
    glue_uses: bytes
    dates: Mapping[str, int]


class Snapshot(NamedTuple):
    """Of one member's formula, with the experience of any that shared it: its own first."""

    parcel: bytes = b""
    """Empty while gates are being merged. The formula is then the one that the search began on."""
    facts: bytes = b""
    goals: bytes = b""
    experiences: tuple[Experience, ...] = ()
    promise: float = 1.0

    def bequest(self, place: int) -> Bequest:
        """For the member in that place, which may be past the last experience."""
        count = len(self.experiences)
        experience = self.experiences[place % count] if count else None
        return Bequest(
            bool(self.parcel), self.facts, self.goals, experience, place >= count, self.promise
        )


class Bequest(NamedTuple):
    """One member's part of a snapshot, besides the formula."""

    merged: bool
    facts: bytes
    goals: bytes
    experience: Experience | None
    second_hand: bool
    """Whether another member has the same experience, so that this one should stray from it."""
    promise: float
