"""The `c` lines that tell a log how a long solve goes. They thin out as it ages."""

from __future__ import annotations

import math
import select
from contextlib import suppress

from portfolio.cli.layout import cube_phrases, figures_of
from portfolio.durations import spell_duration
from portfolio.result import RaceProgress
from portfolio.system.descriptors import write_all

SECONDS_BEFORE_FIRST = 2.0
# A gap is at most this times the root of the age: 15 lines in ten minutes, and 200 in a day.
THINNING, LATE_THINNING, LATE = 4.0, 3.0, 3600.0
LINES_A_HEADER = 20
# With the time and the stage, these widths fill 80 columns.
WIDTHS = {
    **{"vars": 6, "clauses": 7, "confl/s": 7, "shared": 6},
    **{"memory": 9, "jobs": 7, "lost": 4, "saved": 6},
}


class ProgressLines:
    def __init__(self) -> None:
        self._due = SECONDS_BEFORE_FIRST
        self._rows = 0
        self._last: RaceProgress | None = None

    def is_due(self, seconds: float) -> bool:
        return seconds >= self._due

    def print(self, seconds: float, doing: str, race: RaceProgress | None) -> None:
        thinning = THINNING if seconds < LATE else LATE_THINNING
        self._due = seconds + min(seconds, thinning * math.sqrt(seconds))
        start = f"c {spell_duration(seconds):>6} {doing:<11}"
        _write(start.rstrip() + "\n" if race is None else self._row(start, race))

    def _row(self, start: str, race: RaceProgress) -> str:
        """Gives the rate since the last line, which says more than that of the last seconds."""
        last, rate = self._last, race.conflicts_per_second
        if last is not None and race.seconds > last.seconds:
            rate = (race.conflicts - last.conflicts) / (race.seconds - last.seconds)
        header = "" if self._rows % LINES_A_HEADER else _cells("c   time stage      ", [*WIDTHS])
        self._last, self._rows = race, self._rows + 1
        cubes = f"c {'':6} {', '.join(cube_phrases(race))}\n" if race.cubes else ""
        return header + _cells(start, [*figures_of(race, rate)]) + cubes


def _cells(start: str, cells: list[str]) -> str:
    return " ".join([start, *map(str.rjust, cells, WIDTHS.values())]) + "\n"


def _write(text: str) -> None:
    """Drops a line that cannot be written now, since the search matters more than its log."""
    with suppress(OSError):
        if select.select([], [1], [], 0)[1]:
            write_all(1, text.encode())
