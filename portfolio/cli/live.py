"""The table of workers that a long solve shows on a terminal."""

from __future__ import annotations

from contextlib import suppress
from typing import TYPE_CHECKING

from portfolio.cli.answer import COLUMNS, TEXT_COLUMNS, worker_cells
from portfolio.limits import Deadline
from portfolio.result import SHARING_COUNTERS, WorkerReport

if TYPE_CHECKING:
    from rich.live import Live

SECONDS_BEFORE_SHOWING = 1.0
NARROW_TERMINAL = 130
LEFT_OUT_IF_NARROW = ("seed", "propagations", "restarts", *SHARING_COUNTERS)


class LiveTable:
    def __init__(self, deadline: Deadline) -> None:
        self._deadline = deadline
        self._live: Live | None = None

    def update(self, reports: list[WorkerReport]) -> None:
        if self._deadline.elapsed() < SECONDS_BEFORE_SHOWING:
            return
        from rich import box
        from rich.console import Console
        from rich.live import Live
        from rich.table import Table
        from rich.text import Text

        if self._live is None:
            self._live = Live(
                console=Console(stderr=True),
                auto_refresh=False,
                transient=True,
                redirect_stdout=False,
            )
            self._live.start()
            # After SIGKILL nothing could bring a hidden cursor back.
            self._live.console.show_cursor(True)
        narrow = self._live.console.width < NARROW_TERMINAL
        shown = [name for name in COLUMNS if not (narrow and name in LEFT_OUT_IF_NARROW)]
        table = Table(box=box.SIMPLE_HEAD, caption=f"{self._deadline.elapsed():.0f} s")
        for name in shown:
            table.add_column(name, justify="left" if name in TEXT_COLUMNS else "right")
        for report in reports:
            cells = dict(zip(COLUMNS, worker_cells(report), strict=True))
            table.add_row(*(Text(cells[name]) for name in shown))
        with suppress(OSError):
            self._live.update(table, refresh=True)

    def close(self) -> None:
        if self._live is not None:
            with suppress(OSError):
                self._live.stop()
