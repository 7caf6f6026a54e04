"""The one form in which a search hands its work to another.

Each part is optional. The bytes are 32-bit words, which docs/checkpoints.md spells out, and their
literals are DIMACS literals of the formula that the receiver starts from. Whatever has a variable
that this formula lacks is dropped on loading.
"""

from __future__ import annotations

from collections.abc import Mapping
from typing import NamedTuple


class Experience(NamedTuple):
    """What one member has learned."""

    lemmas: bytes
    variables: bytes = b""
    glue_uses: bytes = b""
    timetable: Mapping[str, int] | None = None
    """Without a timetable, the receiver starts its schedules as a new search does."""


class Handover(NamedTuple):
    formula: bytes = b""
    """The simplified clauses and the removed ones, which `Simplified` opens."""
    facts: bytes = b""
    goals: bytes = b""
    experiences: tuple[Experience, ...] = ()
    """The experiences of all members that shared the formula, the giver's own first."""
    promise: float = 1.0
    phases: bytes = b""
    fixed_phases: bytes = b""
    """The phases that a user has set for good."""
    path: bytes = b""
    """How far lookahead has come, which no other engine reads."""
    # Only `for_member` sets these two.
    is_simplified: bool = False
    is_copy: bool = False
    """Whether another member has the same experience, so that this one should stray from it."""

    def for_member(self, place: int) -> Handover:
        """Picks at most one experience. Omits the formula, since all members share one copy."""
        count = len(self.experiences)
        return self._replace(
            formula=b"",
            experiences=(self.experiences[place % count],) if count else (),
            is_simplified=bool(self.formula),
            is_copy=place >= count,
        )
