"""What a race has gained so far, for another to go on from."""

from __future__ import annotations

from typing import TYPE_CHECKING, NamedTuple

if TYPE_CHECKING:
    from engines.resuming.snapshot import Snapshot


class Gains(NamedTuple):
    """The parcels of its snapshots lead back to the input, however many races came before."""

    main: Snapshot | None = None
    branch: Snapshot | None = None
    """Of the members that have broken symmetry. It always has a parcel."""
    gave_up: tuple[str, ...] = ()
    """The specialists that need not be tried again."""

    @property
    def has_snapshot(self) -> bool:
        return bool(self.main or self.branch)
