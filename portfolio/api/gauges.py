"""Adds up the members' reports to the figures of a whole race, here or on a cluster."""

from __future__ import annotations

from collections import deque
from collections.abc import Callable

from portfolio.deadline import Deadline
from portfolio.race.context import Stage
from portfolio.race.cubes.outlook import Outlook
from portfolio.result import Outcome, RaceProgress, WorkerReport

SECONDS_FOR_A_RATE = 5.0


class Gauges:
    def __init__(self, deadline: Deadline, progress: Callable[[RaceProgress], None]) -> None:
        self.stage = Stage.READING
        self.input_size = 0, 0
        """The variables and clauses to report until a member has counted its own."""
        self._deadline, self._progress = deadline, progress
        self._conflicts = self._last_total = 0
        self._readings: deque[tuple[float, int]] = deque()

    def enter(self, stage: Stage) -> None:
        self.stage = stage
        self._readings = deque([(self._deadline.elapsed(), self._conflicts)])

    def report(
        self, workers: list[WorkerReport], outlook: Outlook | None, saved_at: float | None = None
    ) -> None:
        now = self._deadline.elapsed()
        # A solve may hold several races, each of which counts from 0.
        total = sum(one.conflicts for one in workers)
        self._conflicts += max(0, total - self._last_total)
        self._last_total = total
        variables, clauses = min(
            filter(None, (one._size_left for one in workers)), default=self.input_size
        )
        running = {one.job: one._memory_now for one in workers if one.outcome is Outcome.RUNNING}
        losses: dict[int, int] = {}
        for one in workers:
            losses[one.job] = max(one.losses, losses.get(one.job, 0))
        figures = RaceProgress(
            seconds=now,
            stage=self.stage,
            variables=variables,
            clauses=clauses,
            conflicts=self._conflicts,
            conflicts_per_second=self._rate(now),
            shared=sum(one.exported for one in workers),
            memory=sum(running.values()),
            jobs=len(losses),
            running_jobs=len(running),
            losses=sum(losses.values()),
            seconds_since_save=None if saved_at is None else now - saved_at,
            cubes=outlook and outlook.cubes,
            seconds_left=outlook and outlook.seconds_left,
        )
        figures.extend(workers)
        self._progress(figures)

    def _rate(self, now: float) -> float:
        readings = self._readings
        readings.append((now, self._conflicts))
        while len(readings) > 2 and now - readings[1][0] >= SECONDS_FOR_A_RATE:
            readings.popleft()
        then, before = readings[0]
        return (self._conflicts - before) / (now - then) if now > then else 0.0
