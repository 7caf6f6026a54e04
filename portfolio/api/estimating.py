"""Estimates how long a solve would take, from a short race that spends half its work on cubes."""

from __future__ import annotations

from dataclasses import replace
from typing import NamedTuple

from engines.cubes.tasks import Comparison
from engines.features import looks_random
from engines.statistics import WHOLE_TREE
from portfolio.api.request import Request
from portfolio.api.solving import run_request
from portfolio.configuration.model import Split
from portfolio.defaults import default_jobs
from portfolio.race.cubes.dealer import MOST_SHARE, SHARE_BEFORE_MOVING, SURVEY_SHARE, sight_of
from portfolio.race.cubes.forecast import Bounds
from portfolio.race.cubes.outlook import Outlook
from portfolio.result import Estimate, Result, Status, WorkerReport
from portfolio.system.machine import usable_cores

# Another run, with another share for cubes and other luck, may be this much quicker or slower.
SPREAD_OF_RUNS = 2.5
# A range that is wider than this says too little for a likely figure to be given.
WIDEST_RANGE = 30.0
# Simplifying, the first splits and the last cubes keep most jobs waiting for about this long.
SECONDS_TO_SPREAD = 1.0
# A tree within this many times the work so far needs no comparisons, if none speaks against it.
WITHIN_REACH = 30.0
LEAST_COMPARISONS = 3
# A cube speaks against splitting if it took less than this share of the ticks in one piece.
CLEARLY_LESS = 0.7
# Lookahead takes the larger branches first, so its pace so far overstates its time.
LOOKAHEADS_BIAS, LEAST_TREE_DONE = Bounds(0.12, 0.45, 1.4), 0.003
# From here on, cubes on all jobs outrun lookahead on one.
MANY_JOBS = 16


class Figure(NamedTuple):
    bounds: Bounds
    """In core-seconds."""
    is_firm: bool
    """If not, only its upper bound is told."""


def time_to_race(limit: float) -> float:
    """Leaves time to end the workers, so that the answer comes within the limit."""
    return limit - min(0.5, limit / 10)


def run_estimate(request: Request) -> Estimate:
    """The request's jobs may be those of a larger machine."""
    jobs, randomness = request.jobs or default_jobs(), list[bool]()
    survey = replace(
        request,
        lineup=request.lineup.splitting(Split.ALWAYS),
        jobs=min(jobs, usable_cores()),
        is_survey=True,
        on_formula=lambda formula: randomness.append(looks_random(formula)),
    )
    return estimate_from(run_request(survey), jobs, any(randomness))


def estimate_from(result: Result, jobs: int, is_random: bool) -> Estimate:
    start = result._last_race_began
    used = start + sum(worker._cost.cpu_seconds for worker in result.workers)
    if result.status is not Status.UNKNOWN:
        low, high = used / SPREAD_OF_RUNS, used * SPREAD_OF_RUNS
        seconds = min(result.seconds, start + used / jobs)
        return Estimate(result.status, used, low, high, seconds, jobs)
    # Neither the cubes nor the search of the whole formula have ended with their halves.
    least = used * (1 - SURVEY_SHARE) or None
    figure = _by_cubes(result._outlook, used, jobs)
    if is_random and (own := _by_lookahead(result.workers, jobs)):
        figure = min(own, figure or own, key=lambda one: one.bounds.likely)
        figure = figure._replace(is_firm=figure.is_firm and (figure is own or jobs >= MANY_JOBS))
    if figure is None or least is None:
        return Estimate(Status.UNKNOWN, None, least, None, None, jobs)
    low, likely, high = (max(bound, least) for bound in figure.bounds)
    if not figure.is_firm:
        return Estimate(Status.UNKNOWN, None, least, high, None, jobs)
    seconds = start + SECONDS_TO_SPREAD + likely / jobs
    return Estimate(Status.UNKNOWN, likely, low, high, seconds, jobs)


def _by_cubes(outlook: Outlook | None, used: float, jobs: int) -> Figure | None:
    if not (outlook and outlook.ticks_left):
        return None
    # A solve spends some work on the whole formula, before its jobs move over and after.
    a_tick = outlook.cpu_seconds_a_tick * (1 + SHARE_BEFORE_MOVING / sight_of(jobs)) / MOST_SHARE
    bounds = outlook.ticks_left.scaled(a_tick, a_tick * outlook.spent)
    is_narrow = bounds.high <= WIDEST_RANGE * bounds.low
    return Figure(bounds, is_narrow and _splitting_pays(outlook.comparisons, bounds.likely / used))


def _by_lookahead(workers: list[WorkerReport], jobs: int) -> Figure | None:
    """On a random formula it beats CDCL, but on one core, while the other jobs run too."""
    for worker in workers:
        if done := worker.counters.get("tree_done", 0) / WHOLE_TREE:
            bounds = LOOKAHEADS_BIAS.scaled(worker._cost.cpu_seconds / done * jobs)
            return Figure(bounds, done >= LEAST_TREE_DONE)
    return None


def _splitting_pays(comparisons: list[Comparison], distance: float) -> bool:
    """Where each split adds work, the whole formula may take a tiny part of the tree's time."""
    if len(comparisons) < LEAST_COMPARISONS and distance > WITHIN_REACH:
        return False
    against = sum(one.whole < CLEARLY_LESS * one.split for one in comparisons)
    return 3 * against <= len(comparisons)
