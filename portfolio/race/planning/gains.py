"""What a race has gained so far, from which another race can resume."""

from __future__ import annotations

from typing import TYPE_CHECKING, NamedTuple

if TYPE_CHECKING:
    from engines.handover.parts import Handover


class Gains(NamedTuple):
    """The formulas of its handovers lead back to the input, however many races came before."""

    main: Handover | None = None
    branch: Handover | None = None
    """The work of the members that have broken symmetry. It always has a formula."""
    gave_up: tuple[str, ...] = ()
    """The specialists that need not be tried again."""

    @property
    def has_handover(self) -> bool:
        return bool(self.main or self.branch)
