"""What a long solve shows on a terminal: its stage, and its workers."""

from __future__ import annotations

from contextlib import suppress
from typing import TYPE_CHECKING

from portfolio.cli.layout import fitted_table
from portfolio.deadline import Deadline
from portfolio.race.venue import Stage
from portfolio.result import WorkerReport

if TYPE_CHECKING:
    from rich.live import Live

SECONDS_BEFORE_SHOWING = 1.0
SECONDS_BETWEEN_FRAMES = 0.25
# The stage's, and the cursor's.
LINES_BESIDE_TABLE = 2


class LiveTable:
    def __init__(self, deadline: Deadline) -> None:
        self._deadline = deadline
        self._live: Live | None = None
        self._stage = Stage.READING
        self._reports: list[WorkerReport] = []
        self._due = SECONDS_BEFORE_SHOWING

    def enter(self, stage: Stage) -> None:
        self._stage, self._reports = stage, []
        self._due = SECONDS_BEFORE_SHOWING

    def update(self, reports: list[WorkerReport]) -> None:
        self._reports = reports

    def refresh(self) -> None:
        elapsed = self._deadline.elapsed()
        if elapsed < self._due:
            return
        self._due = elapsed + SECONDS_BETWEEN_FRAMES
        from rich.text import Text

        with suppress(OSError):
            live = self._live or self._open()
            width, height = live.console.size
            lines = fitted_table(self._reports, width, height - LINES_BESIDE_TABLE)
            frame = "\n".join([*lines, f"{self._stage}, {elapsed:.0f} s"])
            live.update(Text(frame, overflow="fold"), refresh=True)

    def _open(self) -> Live:
        from rich.console import Console
        from rich.live import Live

        self._live = Live(
            console=Console(stderr=True), auto_refresh=False, transient=True, redirect_stdout=False
        )
        self._live.start()
        # After SIGKILL nothing could bring a hidden cursor back.
        self._live.console.show_cursor(True)
        return self._live

    def close(self) -> None:
        """Wipes it from the screen, until the next refresh."""
        live, self._live = self._live, None
        if live is not None:
            with suppress(OSError):
                live.stop()
