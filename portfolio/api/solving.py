"""From a source to a result. The Python API and the command line both come through here."""

from __future__ import annotations

import sys
from contextlib import ExitStack
from dataclasses import replace
from typing import TYPE_CHECKING

from engines.formula import Formula
from portfolio.api.request import Request
from portfolio.configuration.model import Lineup
from portfolio.deadline import Stopped
from portfolio.errors import ConfigError
from portfolio.outputs.files import FilePath
from portfolio.outputs.guards import DATABASE, refuse_to_overwrite, refuse_to_share
from portfolio.race.channels.messages import DEBUG, INFO, WARNING
from portfolio.race.planning.plan import MAX_JOBS
from portfolio.race.stages import run_stages
from portfolio.race.venue import Stage, Venue
from portfolio.result import Result, Status
from portfolio.sources.loading import load_formula
from portfolio.system.descriptors import fill_standard_descriptors
from portfolio.system.machine import usable_cores
from portfolio.system.memory import default_limit
from portfolio.system.processes import cpu_seconds

if TYPE_CHECKING:
    from portfolio.race.channels.logs import RaceLog


def run_request(request: Request) -> Result:
    fill_standard_descriptors()
    _check_outputs(request)
    if request.deterministic:
        _refuse_guests(request.lineup)
    jobs = 1 if request.trace else request.jobs or min(usable_cores(), MAX_JOBS)
    formula, result, cpu = _read_and_race(request, jobs)
    try:
        # Before the record, which may have to wait for a lock.
        if request.on_result:
            request.on_result(result)
    finally:
        if request.db is not None and formula is not None and result.winner:
            _record(request.db, request, jobs, formula, result, cpu)
    return result


def _record(
    db: FilePath, request: Request, jobs: int, formula: Formula, result: Result, cpu: float | None
) -> None:
    from portfolio.studies.running.races import Race, record_race

    race = Race(
        source=request.source,
        formula=formula,
        lineup=request.lineup,
        lineup_name=request.lineup_name,
        jobs=jobs if request.cluster is None else len({worker.job for worker in result.workers}),
        seed=request.seed,
        share=request.share,
        deterministic=request.deterministic,
        result=result,
        cpu_seconds=cpu,
    )
    record_race(db, race, request.deadline, request.on_worker_warning)


def _read_and_race(request: Request, jobs: int) -> tuple[Formula | None, Result, float | None]:
    """Also returns the CPU seconds of a race on this machine."""
    memory = request.memory or default_limit()
    with ExitStack() as stack:
        prover = None
        if request.proof is not None or request.verify:
            from portfolio.api.proving import Prover

            prover = Prover(request, jobs, memory, stack)
        if request.db is not None:
            from portfolio.studies.running.races import check_database

            check_database(request.db)
        log = _open_log(request)
        if log:
            stack.callback(log.close)
        cluster = None

        def warn(text: str) -> None:
            request.on_worker_warning(text)
            if log:
                log.write_to_file(WARNING, text)

        def enter(stage: Stage) -> None:
            if request.on_stage:
                request.on_stage(stage)
            if log:
                log.write(INFO, f"stage: {stage}")

        try:
            if request.cluster is not None:
                enter(Stage.CONNECTING)
                from portfolio.cluster.connection import connected

                cluster = stack.enter_context(connected(request.cluster, request.deadline, warn))
            enter(Stage.READING)
            formula = load_formula(
                request.source, request.deadline, request.on_input_warning, memory
            )
        except Stopped:
            return None, Result(Status.UNKNOWN, None, request.deadline.elapsed(), []), None
        if request.on_formula:
            request.on_formula(formula)
        if prover:
            prover.start(formula, enter)
        venue = Venue(
            request.deadline,
            warn,
            request.share,
            memory,
            log,
            prover.parts if prover else None,
            request.progress,
            request.trace,
            enter=enter,
            deterministic=request.deterministic,
        )
        if cluster is None:
            cpu_before = cpu_seconds()
            result = run_stages(formula, request.lineup, jobs, request.seed, venue)
            if prover and prover.checks and result.status is Status.UNSAT:
                result = replace(result, _proof_checked=True)
            return formula, result, cpu_seconds() - cpu_before
        from portfolio.cluster.racing import ClusterRace

        enter(Stage.RACING)
        race = ClusterRace(cluster, formula, venue)
        return formula, race.run(request.lineup, request.jobs, request.seed, request.memory), None


def _check_outputs(request: Request) -> None:
    for output in (request.proof, request.log_file):
        if output is not None:
            refuse_to_overwrite(output, request.source)
    if request.db is not None:
        refuse_to_overwrite(request.db, request.source, DATABASE)
    refuse_to_share(
        {"the proof": request.proof, "the log": request.log_file, "the database": request.db}
    )


def _refuse_guests(lineup: Lineup) -> None:
    if guests := dict.fromkeys(config.name for config in lineup.everyone() if config.kind.guest):
        raise ConfigError(
            f"a deterministic race takes no guests, whose work cannot be counted: "
            f"leave out {', '.join(guests)}"
        )


def _open_log(request: Request) -> RaceLog | None:
    logging = sys.modules.get("logging")
    caller_listens = logging and logging.getLogger("portfolio").isEnabledFor(INFO)
    if not (caller_listens or request.verbosity or request.log_file is not None):
        return None
    from portfolio.race.channels.logs import RaceLog

    level = DEBUG if request.verbosity > 1 else INFO
    return RaceLog(level, request.log_file, request.verbosity > 0, request.on_worker_warning)
