"""Decides who races, with which seed, in which job."""

from __future__ import annotations

from itertools import cycle, islice
from typing import NamedTuple

from portfolio.configuration.model import Config, Lineup

MAX_JOBS = 1024
MAX_SEED = 2**63 - 1


class ProofSink(NamedTuple):
    descriptor: int
    binary: bool


class Member(NamedTuple):
    number: int
    job: int
    config: Config
    seed: int
    proof: ProofSink | None = None
    traced: bool = False


def plan_race(lineup: Lineup, jobs: int, seed: int) -> list[Member]:
    """Members share jobs if they must. Spare jobs go to the extras, then to reseeded copies."""
    configs = islice(cycle(lineup.members + lineup.extras), max(jobs, len(lineup.members)))
    return [
        Member(number, number % jobs, config, (seed + number) % (MAX_SEED + 1))
        for number, config in enumerate(configs)
    ]
