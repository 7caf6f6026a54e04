"""How far a tree of cubes has come, and how long the rest will take, in users' terms."""

from __future__ import annotations

from collections.abc import Iterable
from typing import NamedTuple

from engines.cubes.tasks import Comparison
from portfolio.race.cubes.dealer import MOST_SHARE, Dealer
from portfolio.race.cubes.forecast import Bounds
from portfolio.result import Cubes, Status


class Outlook(NamedTuple):
    cubes: Cubes
    ticks_left: Bounds | None
    seconds_left: tuple[float, float] | None
    spent: int
    """The ticks spent on cubes so far."""
    cpu_seconds_a_tick: float
    comparisons: list[Comparison]

    def after(self, status: Status) -> Cubes:
        """Whoever finds UNSAT refutes the open cubes with it."""
        if status is not Status.UNSAT:
            return self.cubes
        return Cubes(self.cubes.refuted + self.cubes.open, 0, 1.0)


def best_outlook(dealers: Iterable[tuple[Dealer, float]]) -> Outlook | None:
    """Goes by the tree that will end first. Each comes with the jobs that work for its group."""
    outlooks = [_outlook(dealer, jobs) for dealer, jobs in dealers if dealer.has_begun]
    return min(outlooks, key=_end, default=None)


def _end(outlook: Outlook) -> tuple[float, float]:
    return outlook.seconds_left[1] if outlook.seconds_left else float("inf"), -outlook.cubes.done


def _outlook(dealer: Dealer, jobs: float) -> Outlook:
    cubes = Cubes(dealer.refuted, dealer.tree.open_cubes, dealer.done())
    ticks, seconds = dealer.forecast.bounds(dealer.tree.root.left), None
    if ticks and dealer.seconds and jobs:
        a_tick = dealer.seconds / dealer.timed_ticks / (jobs * MOST_SHARE)
        # Until the jobs move over, it is as likely that the whole formula is solved first.
        low = ticks.low if dealer.share >= MOST_SHARE / 2 else 0.0
        seconds = a_tick * low, a_tick * (ticks.high + dealer.delay(ticks.high))
    a_tick = dealer.cpu_seconds / max(1, dealer.timed_ticks)
    return Outlook(cubes, ticks, seconds, dealer.spent, a_tick, dealer.comparisons)
