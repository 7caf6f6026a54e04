"""A run's times: its members' own work, the reading of its formula, and any time that it lost."""

from __future__ import annotations

import os
import time
from collections import defaultdict
from functools import lru_cache

from engines.formula import Formula
from portfolio.configuration.model import Lineup
from portfolio.deadline import Deadline
from portfolio.dimacs.reader import read_dimacs
from portfolio.dimacs.tolerance import Strictness, Tolerance
from portfolio.dimacs.writer import dimacs_file
from portfolio.result import Cost, Outcome, Result
from portfolio.system.descriptors import path_of

SECONDS_TO_WARM_UP = 0.1
# A longer gap is a pause, since a race checks its deadline 20 times a second even under load.
LEAST_PAUSE = 0.4
# A run may lose this share of its time, so that a pause of seconds does not spoil an hour's run.
HARMLESS_SHARE = 0.05
# Our engines never sleep, so with less of a core than this, they were stopped for most of the run.
LEAST_SHARE_OF_A_CORE, SECONDS_TO_TELL = 0.1, 1.0


@lru_cache(maxsize=1)
def reading_seconds(formula: Formula) -> float:
    """Times the reading of plain DIMACS from memory, since an outside solver gets it that way."""
    descriptor = dimacs_file(formula)
    try:
        seconds = _time_to_read(descriptor)
        # On a small formula, the first reading is mostly the process's own warming up.
        return min(seconds, _time_to_read(descriptor)) if seconds < SECONDS_TO_WARM_UP else seconds
    finally:
        os.close(descriptor)


def _time_to_read(descriptor: int) -> float:
    os.lseek(descriptor, 0, os.SEEK_SET)
    started = time.perf_counter()
    read_dimacs(path_of(descriptor), Deadline(), Tolerance(Strictness.RELAXED))
    return time.perf_counter() - started


def cost_of(result: Result, lineup: Lineup) -> Cost:
    """The wall time is that of the winner's job, or with no winner that of the busiest."""
    by_job: dict[int, float] = defaultdict(float)
    for worker in result.workers:
        by_job[worker.job] += worker._cost.seconds
    won = [by_job[worker.job] for worker in result.workers if worker.outcome is Outcome.WON]
    cpu_seconds = sum(worker._cost.cpu_seconds for worker in result.workers)
    # Looking for a shortcut, or simplifying first, is a part of such a lineup's method.
    before = 0.0 if lineup.has_only_members else result._last_race_began
    return Cost(before + max(won or by_job.values()), before + cpu_seconds)


class Pauses:
    """Adds up the gaps between a race's looks at its deadline.

    That notices a cgroup's freezer too, which sends no signal.
    """

    def __init__(self) -> None:
        self._lost = 0.0
        self._idle = _idle_time()

    def look(self) -> None:
        before, self._idle = self._idle, _idle_time()
        if self._idle - before >= LEAST_PAUSE:
            self._lost += self._idle - before

    def spoil(self, seconds: float, cpu_seconds: float, may_sleep: bool) -> bool:
        """Whether a run did not get its time. `cpu_seconds` are for each of its cores."""
        starved = seconds >= SECONDS_TO_TELL and cpu_seconds < LEAST_SHARE_OF_A_CORE * seconds
        lost = min(self._lost, seconds - cpu_seconds)
        return lost > HARMLESS_SHARE * seconds or (starved and not may_sleep)


def _idle_time() -> float:
    return time.monotonic() - time.process_time()
