"""What a member must know of the others before it joins them."""

from __future__ import annotations

from enum import IntEnum
from typing import NamedTuple


class Role(IntEnum):
    """As `Role` in link.pxd."""

    ALONE = 0
    """Simplifies for itself."""
    LEADS = 1
    """Simplifies for its followers too. A race has at most one."""
    FOLLOWS = 2
    """Searches, and moves onto each edition of the formula that the lead posts."""


class Seat(NamedTuple):
    member: int
    members: int
    """How many the memory has room for."""
    peers: int = 1
    """How many others read its clauses."""
    role: Role = Role.ALONE
    followers: int = 0
    hand: int = 0
    """Which of the followers that take goals it is."""
    hands: int = 1
    gives_phases: bool = True
    """In a paced race, only one member of each kind may."""
    rank: int = 0
    """Which of the lead, at 0, and its followers it is."""
    quiet_intervals: int = 0
    """How many times `share_interval` it searches before its first exchange of clauses."""
