"""Shows how far a long solve or check is: in a live table, in lines for a log, or both."""

from __future__ import annotations

from portfolio.cli.lines import ProgressLines
from portfolio.cli.live import LiveTable
from portfolio.deadline import Deadline
from portfolio.outputs.files import own_descriptor
from portfolio.race.context import Stage
from portfolio.result import RaceProgress


class Display:
    """Each look at the deadline refreshes it, so it needs no thread."""

    def __init__(self, deadline: Deadline, table: bool, lines: bool, proof: str | None) -> None:
        self._deadline = deadline
        self._table = LiveTable() if table else None
        self._lines = ProgressLines() if lines else None
        self._proof_is_printed = proof is not None and own_descriptor(proof) is not None
        self._stage: str = Stage.READING
        self._share: float | None = None
        self._race: RaceProgress | None = None
        self._wake()

    def enter(self, stage: Stage) -> None:
        self._stage, self._share, self._race = stage, None, None
        if self._table:
            self._table.hurry()
        # A line must not land in the middle of a proof.
        if self._proof_is_printed and stage in (Stage.CHECKING_PROOF, Stage.WRITING_PROOF):
            self._lines = None

    def advance(self, stage: str, share: float | None) -> None:
        self._stage, self._share = stage, share

    def update(self, race: RaceProgress) -> None:
        self._race = race
        self._wake()

    def wipe(self) -> None:
        """Clears the screen of the table, until the next refresh."""
        if self._table:
            self._table.close()

    def rest(self) -> None:
        """Shows nothing after an answer, unless iCNF has another question that takes a while."""
        self._deadline.on_look = None
        self.wipe()

    close = rest

    def _wake(self) -> None:
        self._deadline.on_look = self._refresh if self._table or self._lines else None

    def _refresh(self) -> None:
        seconds = self._deadline.elapsed()
        if self._lines and self._lines.is_due(seconds):
            self.wipe()
            self._lines.print(seconds, self._doing(), self._race)
        if self._table and self._table.is_due(seconds):
            self._table.draw(seconds, self._doing(), self._share, self._race)

    def _doing(self) -> str:
        return self._stage if self._share is None else f"{self._stage}, {self._share:.0%}"
