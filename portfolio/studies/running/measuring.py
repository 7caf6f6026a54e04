"""Turns a formula, and a race on it, into records."""

from __future__ import annotations

import json
import time
from collections import Counter
from dataclasses import asdict

from engines.features import looks_random
from engines.formula import Formula
from portfolio.inspection import inspect_formula
from portfolio.result import MAIN_COUNTERS, SHARING_COUNTERS, Outcome, Result
from portfolio.sources.fingerprint import fingerprint
from portfolio.studies.storage.records import Ending, Run, Subject
from portfolio.system.machine import machine
from portfolio.version import __version__


def describe(path: str, formula: Formula) -> Subject:
    features = {**asdict(inspect_formula(formula)), "random_like": looks_random(formula)}
    del features["symmetry"]
    return Subject(path, fingerprint(formula), features)


def run_of(result: Result, seed: int, limit: float | None, cpu_seconds: float | None) -> Run:
    counters: Counter[str] = Counter()
    memory: dict[int, int] = {}
    for worker in result.workers:
        counters.update(worker.counters)
        counters.update({name: getattr(worker, name) for name in MAIN_COUNTERS + SHARING_COUNTERS})
        memory[worker.job] = max(memory.get(worker.job, 0), worker.peak_memory)
    # Some guests tell nothing, which is not the same as doing nothing.
    told = any(counters.values())
    main = {name: counters.pop(name, 0) if told else None for name in MAIN_COUNTERS}
    ending, error = _ending(result)
    return failed_run(seed, limit, ending, error, result.seconds)._replace(
        status=result.status.value,
        winner=result.winner,
        cpu_seconds=cpu_seconds,
        peak_memory=sum(memory.values()) or None,
        counters=json.dumps(+counters),
        **main,  # type: ignore[arg-type]
    )


def _ending(result: Result) -> tuple[Ending, str | None]:
    for worker in result.workers:
        if worker._bad_model:
            ending = Ending.SOLVED if result.winner else Ending.BAD_MODEL
            return ending, f"{worker.config} {worker.error}"
    if result.winner:
        return Ending.SOLVED, None
    outcomes = {worker.outcome for worker in result.workers}
    if Outcome.CANCELLED in outcomes or not outcomes:
        return Ending.TIMEOUT, None
    if Outcome.OUT_OF_MEMORY in outcomes:
        return Ending.OUT_OF_MEMORY, "it ran out of memory"
    return Ending.GAVE_UP, result.workers[0].error


def failed_run(
    seed: int, limit: float | None, ending: Ending, error: str | None, seconds: float
) -> Run:
    return Run._make([None] * len(Run._fields))._replace(
        seed=seed,
        time_limit=limit,
        version=__version__,
        machine=machine(),
        finished=time.strftime("%Y-%m-%dT%H:%M:%SZ", time.gmtime()),
        status="UNKNOWN",
        ending=ending.value,
        seconds=seconds,
        counters="{}",
        error=error,
    )
