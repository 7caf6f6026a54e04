"""Gives each run its score, in seconds or in counted work."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from typing import NamedTuple

from portfolio.studies.analysis.entrants import Benched
from portfolio.studies.measure import Measure
from portfolio.studies.storage.records import ANSWERS, Ending

# The work that one second of the time limit stands for. A measured rate would vary with the load.
NOMINAL_RATES = {Measure.TICKS: 10**8, Measure.DECISIONS: 10**6, Measure.CONFLICTS: 10**5}


class Row(NamedTuple):
    """The fields are columns of the table of runs."""

    formula: int
    entrant: int
    seed: int
    ending: str
    time_limit: float
    conflict_limit: int | None
    seconds: float
    cpu_seconds: float | None
    reading_seconds: float | None
    ticks: int | None
    decisions: int | None
    conflicts: int | None
    flips: int | None
    machine: str
    winner: str | None
    helped: bool | None


def can_be_scored(entrant: Benched, by: Measure) -> bool:
    """Whether the entrant counts this measure. One that does not would win with a score of 0."""
    kinds = entrant.kinds("members")
    if by is Measure.TICKS:
        return not any(kind.guest for kind in kinds)
    return by.is_time or all(kind.steps for kind in kinds)


class Scale:
    """One measure and one set of limits, for all the runs that are compared."""

    def __init__(
        self,
        rows: Sequence[Row],
        entrants: Mapping[int, Benched],
        by: Measure,
        limit: float | None,
        notes: list[str],
    ) -> None:
        self._by = by
        self.limit = _common_limit(rows, notes) if limit is None else limit
        stopped = (row.conflict_limit for row in rows if row.ending == Ending.CONFLICT_LIMIT)
        self._conflicts = min(filter(None, stopped), default=None)
        if self._conflicts:
            notes.append(f"All runs are cut at {self._conflicts} conflicts, or as many flips.")
        lists = "members", "extras", "specialists"
        self._walkers = {
            number
            for number, one in entrants.items()
            if any(kind.steps == "flips" for kind in one.kinds(*lists))
        }
        self._reads = any(one.runs_a_program for one in entrants.values())
        if self._reads and by.is_time and any(row.reading_seconds for row in rows):
            notes.append("Times include reading the formula, since an outside solver's do.")
        if self._walkers and by in (Measure.DECISIONS, Measure.CONFLICTS):
            notes.append(f"A local search has no {by}, so its flips count instead.")

    def score(self, row: Row) -> float | None:
        """Returns the run's score, or None unless it answered within the limits."""
        reading = (row.reading_seconds or 0) * self._reads
        flips = (row.flips or 0) * (row.entrant in self._walkers)
        if row.ending not in ANSWERS or row.seconds + reading > self.limit:
            return None
        # A lineup's counters are sums over members, so trust a run that had this very limit.
        most = self._conflicts
        if most and row.conflict_limit != most and (row.conflicts or 0) + flips > most:
            return None
        if self._by.is_time:
            return (row.seconds if self._by is Measure.WALL else row.cpu_seconds or 0) + reading
        return (getattr(row, self._by) or 0) + flips * (self._by is not Measure.TICKS)

    def penalty(self, scores: Sequence[float | None]) -> float:
        """An unsolved run scores twice the limit, or twice the greatest score if that is more."""
        limit = self.limit * NOMINAL_RATES.get(self._by, 1)
        if self._conflicts and self._by is Measure.CONFLICTS:
            limit = self._conflicts
        return 2 * max([limit, *filter(None, scores)])


def _common_limit(rows: Sequence[Row], notes: list[str]) -> float:
    """The greatest limit at which every run's result is known."""
    longest = max(row.time_limit for row in rows)
    limit = min((row.time_limit for row in rows if row.ending == Ending.TIMEOUT), default=longest)
    if limit < longest:
        notes.append(f"All runs are cut at {limit:g} s, since some timed out there.")
    return limit
