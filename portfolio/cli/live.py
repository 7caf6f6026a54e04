"""What a long solve or check shows on a terminal: its stage, and its workers or a bar."""

from __future__ import annotations

import os
import sys
from contextlib import suppress
from typing import TYPE_CHECKING

from portfolio.cli.layout import fitted_table
from portfolio.deadline import Deadline
from portfolio.outputs.files import own_descriptor
from portfolio.race.context import Stage
from portfolio.result import WorkerReport

if TYPE_CHECKING:
    from rich.live import Live

SECONDS_BEFORE_SHOWING = 1.0
SECONDS_BETWEEN_FRAMES = 0.25
# One line shows the stage, and one holds the cursor.
LINES_BESIDE_TABLE = 2
BAR_WIDTH = 40


class LiveTable:
    def __init__(self, deadline: Deadline) -> None:
        self._deadline = deadline
        self._live: Live | None = None
        self._stage: str = Stage.READING
        self._share: float | None = None
        self._reports: list[WorkerReport] = []
        self._due = SECONDS_BEFORE_SHOWING

    def enter(self, stage: Stage) -> None:
        self._stage, self._reports, self._share = stage, [], None
        self._due = SECONDS_BEFORE_SHOWING

    def advance(self, stage: str, share: float | None) -> None:
        self._stage, self._share = stage, share

    def update(self, reports: list[WorkerReport]) -> None:
        self._reports = reports

    def refresh(self) -> None:
        elapsed = self._deadline.elapsed()
        if elapsed < self._due:
            return
        self._due = elapsed + SECONDS_BETWEEN_FRAMES
        from rich.console import Group
        from rich.progress_bar import ProgressBar
        from rich.text import Text

        with suppress(OSError):
            live = self._live or self._open()
            width, height = live.console.size
            lines = fitted_table(self._reports, width, height - LINES_BESIDE_TABLE)
            done = "" if self._share is None else f", {self._share:.0%}"
            frame = "\n".join([*lines, f"{self._stage}{done}, {elapsed:.0f} s"])
            bar = (
                [] if self._share is None else [ProgressBar(1, self._share, min(width, BAR_WIDTH))]
            )
            live.update(Group(Text(frame, overflow="fold"), *bar), refresh=True)

    def _open(self) -> Live:
        from rich.console import Console
        from rich.live import Live

        self._live = Live(
            console=Console(stderr=True), auto_refresh=False, transient=True, redirect_stdout=False
        )
        self._live.start()
        # Keep the cursor visible, since after SIGKILL nothing could bring it back.
        self._live.console.show_cursor(True)
        return self._live

    def close(self) -> None:
        """Wipes the table from the screen, until the next refresh."""
        live, self._live = self._live, None
        if live is not None:
            with suppress(OSError):
                live.stop()


def terminal_is_free(file: str, *outputs: str | None) -> bool:
    """Whether standard error is a terminal, and neither the formula nor an output uses one."""
    taken = [0] if file == "-" else []
    taken += filter(None, (own_descriptor(path) for path in outputs if path is not None))
    return sys.stderr.isatty() and not any(map(os.isatty, taken))
