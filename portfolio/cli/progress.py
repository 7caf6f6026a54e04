"""A bench's progress: a bar on a terminal, and otherwise a line now and then."""

from __future__ import annotations

import sys
import time
from contextlib import suppress
from datetime import timedelta
from typing import Any

from portfolio.cli.output import complain
from portfolio.studies.results import BenchProgress

SECONDS_BETWEEN_FRAMES = 0.2
SECONDS_BETWEEN_LINES = 30.0


class ProgressBar:
    def __init__(self) -> None:
        self._on_terminal = sys.stderr.isatty()
        self._due = time.monotonic() + (0 if self._on_terminal else SECONDS_BETWEEN_LINES)
        self._bar: Any = None

    def update(self, progress: BenchProgress) -> None:
        if time.monotonic() < self._due:
            return
        gap = SECONDS_BETWEEN_FRAMES if self._on_terminal else SECONDS_BETWEEN_LINES
        self._due = time.monotonic() + gap
        left = progress.seconds_left
        text = f"{progress.done} of {progress.total}"
        text += "" if left is None else f", about {timedelta(seconds=round(left))} left"
        if not self._on_terminal:
            complain(progress.stage, text)
            return
        with suppress(OSError):
            self._bar = self._bar or self._open()
            self._bar.update(
                self._bar.task_ids[0],
                description=progress.stage,
                completed=progress.done,
                total=progress.total,
                text=text,
                refresh=True,
            )

    def _open(self) -> Any:
        from rich.console import Console
        from rich.progress import BarColumn, Progress

        bar = Progress(
            "{task.description}",
            BarColumn(),
            "{task.fields[text]}",
            console=Console(stderr=True, soft_wrap=True),
            auto_refresh=False,
            transient=True,
            redirect_stdout=False,
        )
        bar.add_task("", text="")
        bar.start()
        # Keep the cursor visible, since after SIGKILL nothing could bring it back.
        bar.console.show_cursor(True)
        return bar

    def close(self) -> None:
        if self._bar is not None:
            with suppress(OSError):
                self._bar.stop()
