"""What a long solve or check shows on a terminal: its stage, and its workers or a bar."""

from __future__ import annotations

import os
import sys
from contextlib import suppress
from typing import TYPE_CHECKING

from portfolio.cli.layout import fitted_table, summary_lines
from portfolio.durations import spell_duration
from portfolio.outputs.files import own_descriptor
from portfolio.result import RaceProgress

if TYPE_CHECKING:
    from rich.live import Live

SECONDS_BEFORE_SHOWING = 1.0
SECONDS_BETWEEN_FRAMES = 0.25
BAR_WIDTH = 40


class LiveTable:
    def __init__(self) -> None:
        self._live: Live | None = None
        self._due = SECONDS_BEFORE_SHOWING

    def hurry(self) -> None:
        self._due = SECONDS_BEFORE_SHOWING

    def is_due(self, seconds: float) -> bool:
        return seconds >= self._due

    def draw(
        self, seconds: float, doing: str, share: float | None, race: RaceProgress | None
    ) -> None:
        self._due = seconds + SECONDS_BETWEEN_FRAMES
        from rich.console import Group
        from rich.progress_bar import ProgressBar
        from rich.text import Text

        with suppress(OSError):
            live = self._live or self._open()
            width, height = live.console.size
            footer = summary_lines(f"{doing}, {spell_duration(seconds)}", race, width)
            # One more line holds the cursor.
            lines = fitted_table(race or [], width, height - len(footer) - 1)
            bar = [] if share is None else [ProgressBar(1, share, min(width, BAR_WIDTH))]
            frame = Text("\n".join(lines + footer), overflow="fold")
            live.update(Group(frame, *bar), refresh=True)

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
        live, self._live = self._live, None
        if live is not None:
            with suppress(OSError):
                live.stop()


def terminal_is_free(file: str, *outputs: str | None) -> bool:
    """Whether standard error is a terminal, and neither the formula nor an output uses one."""
    taken = [0] if file == "-" else []
    taken += filter(None, (own_descriptor(path) for path in outputs if path is not None))
    return sys.stderr.isatty() and not any(map(os.isatty, taken))
