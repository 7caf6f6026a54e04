"""What a member must know of the others before it joins them."""

from __future__ import annotations

from enum import IntEnum
from typing import NamedTuple


class Role(IntEnum):
    """The values match those of `Role` in link.pxd."""

    ALONE = 0
    """The member simplifies for itself."""
    LEADS = 1
    """The member simplifies for its followers too. A race has at most one lead."""
    FOLLOWS = 2
    """The member only searches, and moves onto each edition of the formula that the lead posts."""


class Seat(NamedTuple):
    member: int
    members: int
    """The number of members that the shared memory has room for."""
    peers: int = 1
    """The number of other members that read its clauses."""
    role: Role = Role.ALONE
    followers: int = 0
    hand: int = 0
    """Its index among the followers that take goals, of which there are `hands`."""
    hands: int = 1
    gives_phases: bool = True
    """Whether it posts phases. In a paced race, only one CDCL and one local search may do so."""
    rank: int = 0
    """Its index among the lead and the followers, where the lead is 0."""
    quiet_intervals: int = 0
    """It searches for this many times `share_interval` before its first exchange of clauses."""
    rejoins: bool = False
    """Whether it had this seat before, in a process that has ended."""
    is_mute: bool = False
    """Whether it trades nothing, and has the seat only to write its part of a joint proof."""
