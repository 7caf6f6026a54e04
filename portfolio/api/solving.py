"""From a source to a result. The Python API and the command line both come through here."""

from __future__ import annotations

import sys
import time
from contextlib import ExitStack
from dataclasses import replace
from functools import lru_cache
from typing import TYPE_CHECKING

from engines.formula import Formula
from portfolio.api.arguments import refuse_guests
from portfolio.api.outputs import check_outputs
from portfolio.api.request import Request
from portfolio.deadline import Stopped
from portfolio.dimacs.reader import read_input
from portfolio.dimacs.script import Script
from portfolio.errors import ConfigError
from portfolio.outputs.files import FilePath
from portfolio.race.channels.messages import DEBUG, INFO, WARNING
from portfolio.race.planning.plan import default_jobs
from portfolio.race.planning.problem import Problem, with_units, with_variables
from portfolio.race.quick import try_quickly
from portfolio.race.stages import run_stages
from portfolio.race.venue import Stage, Venue
from portfolio.result import Result, Status
from portfolio.sources.loading import load_formula
from portfolio.system.descriptors import fill_standard_descriptors
from portfolio.system.memory import default_limit
from portfolio.system.processes import cpu_seconds

if TYPE_CHECKING:
    from portfolio.checkpoints.keeper import Keeper
    from portfolio.race.channels.logs import RaceLog

SECONDS_TO_REMEMBER = 0.25


def run_request(request: Request) -> Result:
    fill_standard_descriptors()
    check_outputs(request)
    if request.deterministic:
        refuse_guests(request.lineup, "a deterministic race")
    if request.conflicts:
        refuse_guests(request.lineup, "a limit in conflicts")
    if request.conflicts and not (request.checkpoint is None or request.cluster is None):
        raise ConfigError(
            "a node that reaches a limit in conflicts ends without saving, "
            "so give a cluster's checkpoint a time limit instead"
        )
    if request.checkpoint is None:
        return _solve(request, None)
    from portfolio.api.resuming import keeping

    with keeping(request.checkpoint, request) as keeper:
        return _solve(request, keeper)


def _solve(request: Request, keeper: Keeper | None) -> Result:
    jobs, memory = _resources(request)
    formula, result, cpu = _read_and_race(request, jobs, memory, keeper)
    if keeper:
        result = keeper.conclude(result)
    if request.assumptions is not None and result.status is Status.UNSAT and result.core is None:
        result = replace(result, core=list(request.assumptions))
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
        conflicts=request.conflicts,
        result=replace(result, seconds=result.earlier_seconds + result.seconds),
        cpu_seconds=None if result.earlier_seconds else cpu,
    )
    record_race(db, race, request.deadline, request.on_worker_warning)


def _resources(request: Request) -> tuple[int, int]:
    """Jobs and bytes. Asking the system for them takes longer than a quick start."""
    if _may_start_quickly(request):
        jobs, memory = _defaults_during(int(time.monotonic() / SECONDS_TO_REMEMBER))
        return request.jobs or jobs, memory
    return 1 if request.trace else request.jobs or default_jobs(), request.memory or default_limit()


@lru_cache(maxsize=1)
def _defaults_during(period: int) -> tuple[int, int]:
    return default_jobs(), default_limit()


def _read_and_race(
    request: Request, jobs: int, memory: int, keeper: Keeper | None
) -> tuple[Formula | None, Result, float | None]:
    """Also returns the CPU seconds of a race on this machine."""
    with ExitStack() as stack:
        prover = None
        if request.proof is not None or request.verify:
            from portfolio.api.proving import Prover

            prover = Prover(request, jobs, memory, stack)
        if request.db is not None:
            from portfolio.studies.running.races import check_database

            check_database(request.db, request.force)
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
            if request.cluster is not None and not (keeper and keeper.earlier.answer):
                enter(Stage.CONNECTING)
                from portfolio.cluster.connection import connected

                cluster = stack.enter_context(connected(request.cluster, request.deadline, warn))
            enter(Stage.READING)
            read = read_input if request.takes_scripts else load_formula
            formula = read(request.source, request.deadline, request.tolerance, memory)
        except Stopped:
            return None, Result(Status.UNKNOWN, None, request.deadline.elapsed(), []), None
        if isinstance(formula, Script):
            from portfolio.api.scripts import follow_script

            enter(Stage.RACING)
            return None, follow_script(formula, request, warn), None
        if request.on_formula:
            request.on_formula(formula)
        problem = _problem(formula, request)
        formula = problem.original
        if log is None and _may_start_quickly(request):
            result = try_quickly(
                problem, request.lineup, jobs, request.seed, request.deadline, request.conflicts
            )
            if result is not None:
                return formula, result, None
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
            conflicts=request.conflicts,
        )
        if keeper:
            venue = venue._replace(
                saver=keeper, gains=keeper.start(formula, bool(request.assumptions))
            )
            # The run that found it has made the database's record.
            if keeper.stored is not None:
                return None, keeper.stored, None
            if request.on_resuming and keeper.earlier.runs:
                request.on_resuming(keeper.earlier.seconds, keeper.earlier.runs)
        if cluster is None:
            cpu_before = cpu_seconds()
            result = run_stages(
                formula, request.lineup, jobs, request.seed, venue, None, problem.assumptions
            )
            if prover and prover.checks and result.status is Status.UNSAT:
                result = replace(result, _proof_checked=True)
            return formula, result, cpu_seconds() - cpu_before
        from portfolio.cluster.racing import ClusterRace

        enter(Stage.RACING)
        race = ClusterRace(cluster, formula, venue)
        return formula, race.run(request.lineup, request.jobs, request.seed, request.memory), None


def _problem(formula: Formula, request: Request) -> Problem:
    """Proofs, records, checkpoints and other machines know only formulas, and get unit clauses."""
    assumptions = request.assumptions or ()
    if _reaches_beyond_race(request):
        return Problem(with_units(formula, assumptions))
    return Problem(with_variables(formula, assumptions), None, assumptions)


def _reaches_beyond_race(request: Request) -> bool:
    others = (request.proof, request.db, request.checkpoint, request.cluster)
    return request.verify or any(other is not None for other in others)


def _may_start_quickly(request: Request) -> bool:
    """Only workers can be traced, or held to a memory limit."""
    needs_workers = request.trace or request.memory or _reaches_beyond_race(request)
    return request.lineup_name == "default" and not needs_workers


def _open_log(request: Request) -> RaceLog | None:
    logging = sys.modules.get("logging")
    caller_listens = logging and logging.getLogger("portfolio").isEnabledFor(INFO)
    if not (caller_listens or request.verbosity or request.log_file is not None):
        return None
    from portfolio.race.channels.logs import RaceLog

    level = DEBUG if request.verbosity > 1 else INFO
    return RaceLog(level, request.log_file, request.verbosity > 0, request.on_worker_warning)
