"""What a race has gained so far, from which another race can resume."""

from __future__ import annotations

from typing import TYPE_CHECKING, NamedTuple

if TYPE_CHECKING:
    from engines.handover.parts import Handover


class SavedTree(NamedTuple):
    """A tree of cubes, and what its `Dealer` knows."""

    outline: bytes = b""
    refuted: int = 0
    spent: int = 0
    """The ticks spent on cubes."""
    work: int = 0
    """All the ticks of the members that may take cubes."""
    done: float = 0.0
    samples: tuple[tuple[float, float], ...] = ()


class Gains(NamedTuple):
    """The formulas of its handovers lead back to the input, however many races came before."""

    main: Handover | None = None
    branch: Handover | None = None
    """The work of the members that have broken symmetry. It always has a formula."""
    gave_up: tuple[str, ...] = ()
    """The specialists that need not be tried again."""
    trees: tuple[SavedTree | None, SavedTree | None] = (None, None)
    """The cubes of `main` and of `branch`."""
    lookahead: bytes = b""
    """How far that engine has come: see `Lookahead.hand_over`."""

    @property
    def has_handover(self) -> bool:
        return bool(self.main or self.branch)
