"""Turns a formula, and a race on it, into records."""

from __future__ import annotations

import json
import time
from collections import Counter
from dataclasses import asdict

from engines.features import looks_random
from engines.formula import Formula
from portfolio.configuration.model import Lineup
from portfolio.inspection import inspect_formula
from portfolio.result import MAIN_COUNTERS, SHARING_COUNTERS, Outcome, Result, Shortfall, Status
from portfolio.sources.fingerprint import fingerprint
from portfolio.studies.storage.records import Ending, Limits, Run, Subject
from portfolio.system.machine import machine
from portfolio.version import __version__


def describe(path: str, formula: Formula) -> Subject:
    features = {**asdict(inspect_formula(formula)), "random_like": looks_random(formula)}
    del features["symmetry"]
    return Subject(path, fingerprint(formula), features)


def run_of(result: Result, lineup: Lineup, seed: int, limits: Limits) -> Run:
    """Builds a run's record with the time of the whole race, which the caller may refine."""
    counters: Counter[str] = Counter()
    memory: dict[int, int] = {}
    for worker in result.workers:
        counters.update(worker.counters)
        counters.update({name: getattr(worker, name) for name in MAIN_COUNTERS + SHARING_COUNTERS})
        memory[worker.job] = max(memory.get(worker.job, 0), worker.peak_memory)
    # Some guests report no counters. Store those as unknown, and not as zero.
    told = any(counters.values()) or not any(config.kind.guest for config in lineup.members)
    main = {name: counters.pop(name, 0) if told else None for name in MAIN_COUNTERS}
    ending, error = _ending(result)
    status, winner = result.status, result.winner
    if ending is Ending.UNCHECKED:
        status = Status.SAT
        winner = next(w.config for w in result.workers if w._shortfall is Shortfall.NO_MODEL)
    return blank_run(seed, limits, ending, error, result.seconds)._replace(
        status=status.value,
        winner=winner,
        peak_memory=sum(memory.values()) or None,
        counters=json.dumps(+counters),
        ticks=counters["ticks"] if told else None,
        short_of_memory=any(w.outcome is Outcome.OUT_OF_MEMORY for w in result.workers),
        helped=result.helped if winner else None,
        guest=any(c.kind.guest for c in lineup.everyone() if c.name == winner) if winner else None,
        **main,  # type: ignore[arg-type]
    )


def _ending(result: Result) -> tuple[Ending, str | None]:
    by_shortfall = {worker._shortfall: worker for worker in result.workers}
    if liar := by_shortfall.get(Shortfall.BAD_MODEL):
        return Ending.SOLVED if result.winner else Ending.BAD_MODEL, f"{liar.config} {liar.error}"
    if result.winner:
        return Ending.SOLVED, None
    outcomes = {worker.outcome for worker in result.workers}
    if Outcome.CANCELLED in outcomes or not outcomes:
        return Ending.TIMEOUT, None
    if Shortfall.NO_MODEL in by_shortfall:
        return Ending.UNCHECKED, None
    if Outcome.OUT_OF_MEMORY in outcomes:
        return Ending.OUT_OF_MEMORY, "it ran out of memory"
    if Shortfall.CONFLICT_LIMIT in by_shortfall:
        return Ending.CONFLICT_LIMIT, None
    return Ending.GAVE_UP, result.workers[0].error


def blank_run(seed: int, limits: Limits, ending: Ending, error: str | None, seconds: float) -> Run:
    return Run._make([None] * len(Run._fields))._replace(
        seed=seed,
        time_limit=limits.seconds,
        conflict_limit=limits.conflicts,
        memory_limit=limits.memory,
        short_of_memory=False,
        version=__version__,
        machine=machine(),
        finished=time.strftime("%Y-%m-%dT%H:%M:%SZ", time.gmtime()),
        status="UNKNOWN",
        ending=ending.value,
        seconds=seconds,
        counters="{}",
        error=error,
    )
