"""What the owner of a tree of cubes and a search tell each other. Literals are DIMACS."""

from __future__ import annotations

from typing import NamedTuple

# No open cube may weigh nothing, or it would never be picked.
LEAST_MASS = 1e-300

Cube = tuple[int, ...]
Blame = frozenset[int]
"""Those of a refuted cube's literals, and of the assumptions, that cannot hold together."""
Fate = Blame | bytes
"""A closed cube's blame, or an open one's guide: an outline of how to split it, or nothing."""


def resolved(literal: int, own: Blame, other: Blame) -> Blame:
    """Returns the blame of a cube from that of its sides, the literal's own and the other."""
    return own - {literal} | other - {-literal}


class Task(NamedTuple):
    ticks: int
    """It is to report after about this much work."""
    cube: Cube | None = None
    """With None, it searches the whole formula."""
    guide: bytes = b""
    serial: int = 0
    refuted: tuple[Cube, ...] = ()
    """Cubes whose two halves have been refuted, in order. It learns those, and proves them."""
    frozen: tuple[int, ...] = ()
    """The tree's new variables, which it must not eliminate."""


class Fork(NamedTuple):
    """A split on a search's path, which goes on by `literal`."""

    literal: int
    share: float
    other: Fate


class Comparison(NamedTuple):
    """The ticks that one cube took when it was split, and in one piece. That stops at the first."""

    split: int
    whole: int


class Report(NamedTuple):
    work: int
    """All of the search's ticks so far."""
    serial: int = 0
    """The task's, or 0 if it had no cube."""
    path: tuple[Fork, ...] = ()
    fate: Fate = b""
    """Of the cube at the end of the path."""
    ticks: int = 0
    """Those spent on the task."""
    refuted: int = 0
    """How many cubes it has refuted by search."""
    sample: float | None = None
    """The ticks that the task's cube would take, if it were all like the part that was closed.

    That part is reached by a random descent, so the figure is right on average (Knuth). It is None
    if the descent has not come to an end, and infinite if it ended at a cube that cannot be split.
    """
    comparison: Comparison | None = None
    seconds: float = 0.0
    cpu_seconds: float = 0.0
