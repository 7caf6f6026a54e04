"""Estimates how long a solve would take, from a short race that spends half its work on cubes."""

from __future__ import annotations

from dataclasses import replace

from engines.cubes.tasks import Comparison
from portfolio.api.request import Request
from portfolio.api.solving import run_request
from portfolio.configuration.model import Split
from portfolio.defaults import default_jobs
from portfolio.race.cubes.dealer import MOST_SHARE, SURVEY_SHARE, sight_of
from portfolio.race.cubes.outlook import Outlook
from portfolio.result import Estimate, Result, Status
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


def time_to_race(limit: float) -> float:
    """Leaves time to end the workers, so that the answer comes within the limit."""
    return limit - min(0.5, limit / 10)


def run_estimate(request: Request) -> Estimate:
    """The request's jobs may be those of a larger machine."""
    jobs = request.jobs or default_jobs()
    lineup = request.lineup.splitting(Split.ALWAYS)
    here = min(jobs, usable_cores())
    race = replace(request, lineup=lineup, jobs=here, is_survey=True)
    return estimate_from(run_request(race), jobs)


def estimate_from(result: Result, jobs: int) -> Estimate:
    start = result._last_race_began
    used = start + sum(worker._cost.cpu_seconds for worker in result.workers)
    if result.status is not Status.UNKNOWN:
        seconds = min(result.seconds, start + used / jobs)
        return Estimate(
            result.status, used, used / SPREAD_OF_RUNS, used * SPREAD_OF_RUNS, seconds, jobs
        )
    outlook: Outlook | None = result._outlook
    # Neither the cubes nor the search of the whole formula have ended with their halves.
    least = used * (1 - SURVEY_SHARE) or None
    if not (least and outlook and outlook.ticks_left):
        return Estimate(Status.UNKNOWN, None, least, None, None, jobs)
    # A solve spends some work on the whole formula, before its jobs move over and after.
    a_tick = outlook.cpu_seconds_a_tick * (1 + 2 / 3 / sight_of(jobs)) / MOST_SHARE
    low, likely, high = outlook.ticks_left.scaled(a_tick, a_tick * outlook.spent)
    if high > WIDEST_RANGE * low or not _splitting_pays(outlook.comparisons, likely / used):
        return Estimate(Status.UNKNOWN, None, least, high, None, jobs)
    return Estimate(
        Status.UNKNOWN,
        likely,
        max(low, least),
        high,
        start + SECONDS_TO_SPREAD + likely / jobs,
        jobs,
    )


def _splitting_pays(comparisons: list[Comparison], distance: float) -> bool:
    """Where each split adds work, the whole formula may take a tiny part of the tree's time."""
    if len(comparisons) < LEAST_COMPARISONS and distance > WITHIN_REACH:
        return False
    against = sum(one.whole < CLEARLY_LESS * one.split for one in comparisons)
    return 3 * against <= len(comparisons)
