"""Reads and solves a formula. The Python API and the command line both come through here."""

from __future__ import annotations

import sys
import time
from contextlib import AbstractContextManager, ExitStack, closing, nullcontext
from dataclasses import replace
from functools import lru_cache
from typing import TYPE_CHECKING

from engines.formula import Formula
from portfolio.api.gauges import Gauges
from portfolio.api.outputs import check_outputs
from portfolio.api.refusals import refuse_combinations
from portfolio.api.request import Request
from portfolio.configuration.model import Split
from portfolio.deadline import Stopped
from portfolio.defaults import default_jobs, default_memory, preset_jobs, preset_memory
from portfolio.dimacs.reader import read_input
from portfolio.dimacs.script import Script
from portfolio.outputs.files import FilePath
from portfolio.race.channels.messages import DEBUG, INFO, WARNING
from portfolio.race.context import RaceContext, Stage
from portfolio.race.cubes.dealer import CubeWishes
from portfolio.race.planning.gains import Gains
from portfolio.race.planning.plan import Part
from portfolio.race.planning.problem import Problem
from portfolio.race.quick import try_quickly
from portfolio.race.stages import run_stages
from portfolio.result import Result, Status, WorkerReport
from portfolio.sources.loading import load_formula
from portfolio.system.descriptors import fill_standard_descriptors
from portfolio.system.processes import cpu_seconds

if TYPE_CHECKING:
    from portfolio.api.proving import Prover
    from portfolio.checkpoints.checkpointer import Checkpointer
    from portfolio.cluster.connection import Cluster
    from portfolio.race.channels.logs import RaceLog
    from portfolio.race.cubes.outlook import Outlook

SECONDS_TO_REMEMBER = 0.25


def run_request(request: Request) -> Result:
    refuse_combinations(request.features())
    if request.lineup.split is Split.ALWAYS and not any(
        c.kind.learns for c in request.lineup.everyone()
    ):
        request.on_worker_warning("only CDCL members take cubes, and this race has none")
    fill_standard_descriptors()
    check_outputs(request)
    with _checkpointing(request) as checkpointer:
        solve = Solve(request, checkpointer)
        with ExitStack() as resources:
            result = solve.answer(resources)
        return solve.deliver(result)


class Solve:
    """Every solve takes this path. `answer` lists the steps, whose methods follow in order."""

    def __init__(self, request: Request, checkpointer: Checkpointer | None) -> None:
        self._request, self._checkpointer = request, checkpointer
        self._jobs, self._memory = _resources(request)
        self._prover: Prover | None = None
        self._log: RaceLog | None = None
        self._cluster: Cluster | None = None
        self._gauges = request.progress and Gauges(request.deadline, request.progress)
        self._gains, self._outline = Gains(), b""
        self._recorded: Formula | None = None
        """The formula to record in the database, set only if this command races on it."""
        self._cpu_seconds: float | None = None

    def answer(self, resources: ExitStack) -> Result:
        request = self._request
        self._open_outputs(resources)
        try:
            self._connect(resources)
            formula = self._read()
        except Stopped:
            return Result(Status.UNKNOWN, None, request.deadline.elapsed(), [])
        if isinstance(formula, Script):
            return self._follow(formula)
        problem = Problem.posed(formula, request.assumptions or (), request.is_stored)
        if self._gauges:
            self._gauges.input_size = formula.used_variables, formula.clauses
        for short_way in (self._resume, self._start_quickly):
            if (result := short_way(problem)) is not None:
                return result
        self._recorded = problem.original
        return self._race_on(self._cluster, problem) if self._cluster else self._race_here(problem)

    def _open_outputs(self, resources: ExitStack) -> None:
        """Runs first, so that an output that cannot be written is known before any search."""
        request = self._request
        if request.proof is not None or request.verify:
            from portfolio.api.proving import Prover

            self._prover = Prover(request, self._jobs, self._memory, resources)
        if request.db is not None:
            from portfolio.studies.running.races import check_database

            check_database(request.db, request.force)
        if log := _open_log(request):
            self._log = resources.enter_context(closing(log))

    def _connect(self, resources: ExitStack) -> None:
        address, checkpointer = self._request.cluster, self._checkpointer
        if address is not None and not (checkpointer and checkpointer.earlier.answer):
            self._enter(Stage.CONNECTING)
            from portfolio.cluster.connection import connected

            connection = connected(address, self._request.deadline, self._warn)
            self._cluster = resources.enter_context(connection)

    def _read(self) -> Formula | Script:
        request = self._request
        self._enter(Stage.READING)
        limits = request.deadline, request.tolerance, self._memory
        formula: Formula | Script
        if request.cubes is not None:
            from portfolio.sources.cubes import load_with_cubes

            formula, self._outline = load_with_cubes(request.source, request.cubes, *limits)
        else:
            formula = (read_input if request.takes_scripts else load_formula)(
                request.source, *limits
            )
        if request.on_formula and not isinstance(formula, Script):
            request.on_formula(formula)
        return formula

    def _follow(self, script: Script) -> Result:
        from portfolio.api.scripts import follow_script

        self._enter(Stage.RACING)
        return follow_script(script, self._request, self._warn, self._gauges)

    def _resume(self, problem: Problem) -> Result | None:
        """Returns the answer that the checkpoint holds, if it holds one."""
        request, checkpointer = self._request, self._checkpointer
        if checkpointer is None:
            return None
        self._gains = checkpointer.start(problem.original, bool(request.assumptions))
        if request.on_resuming and checkpointer.earlier.runs and checkpointer.stored is None:
            request.on_resuming(checkpointer.earlier.seconds, checkpointer.earlier.runs)
        return checkpointer.stored

    def _start_quickly(self, problem: Problem) -> Result | None:
        request = self._request
        if self._log or not _may_start_quickly(request):
            return None
        return try_quickly(
            problem, request.lineup, self._jobs, request.seed, request.deadline, request.conflicts
        )

    def _race_here(self, problem: Problem) -> Result:
        request, prover, cpu_before = self._request, self._prover, cpu_seconds()
        if prover:
            prover.start(problem.original, self._enter)
        result = run_stages(problem, request.lineup, self._jobs, request.seed, self._context())
        self._cpu_seconds = cpu_seconds() - cpu_before
        is_checked = bool(prover and prover.checks and result.status is Status.UNSAT)
        return replace(result, _proof_checked=is_checked)

    def _race_on(self, cluster: Cluster, problem: Problem) -> Result:
        from portfolio.cluster.node_process import NodeRace
        from portfolio.cluster.racing import ClusterRace

        request = self._request
        self._enter(Stage.RACING)
        jobs, memory = request.jobs or preset_jobs(), request.memory or preset_memory()
        race = NodeRace(
            request.lineup, Part(0, 0), jobs or 0, request.seed, request.share, memory or 0
        )
        race = race._replace(conflicts=request.conflicts)
        result = ClusterRace(cluster, problem.original, self._context(), race).run()
        self._jobs = len({worker.job for worker in result.workers})
        return result

    def deliver(self, result: Result) -> Result:
        request = self._request
        if self._checkpointer:
            result = self._checkpointer.conclude(result)
        if (
            request.assumptions is not None
            and result.status is Status.UNSAT
            and result.core is None
        ):
            result = replace(result, core=list(request.assumptions))
        try:
            # Report the result first, since recording it may have to wait for a database lock.
            if request.on_result:
                request.on_result(result)
        finally:
            if request.db is not None and self._recorded is not None and result.winner:
                self._record(request.db, self._recorded, result)
        return result

    def _record(self, db: FilePath, formula: Formula, result: Result) -> None:
        from portfolio.studies.running.races import FinishedRace, record_race

        request = self._request
        race = FinishedRace(
            source=request.source,
            formula=formula,
            lineup=request.lineup,
            lineup_name=request.lineup_name,
            jobs=self._jobs,
            seed=request.seed,
            share=request.share,
            deterministic=request.deterministic,
            conflicts=request.conflicts,
            result=replace(result, seconds=result.earlier_seconds + result.seconds),
            cpu_seconds=None if result.earlier_seconds else self._cpu_seconds,
        )
        record_race(db, race, request.deadline, request.on_worker_warning)

    def _context(self) -> RaceContext:
        request = self._request
        return RaceContext(
            request.deadline,
            self._warn,
            request.share,
            self._memory,
            log=self._log,
            proof=self._prover.parts if self._prover else None,
            progress=self._report if self._gauges else None,
            trace=request.trace,
            enter=self._enter,
            deterministic=request.deterministic,
            saver=self._checkpointer,
            gains=self._gains,
            conflicts=request.conflicts,
            cubes=CubeWishes(self._outline, request.is_survey),
        )

    def _report(self, workers: list[WorkerReport], outlook: Outlook | None) -> None:
        if self._gauges:
            saved_at = self._checkpointer.saved_at if self._checkpointer else None
            self._gauges.report(workers, outlook, saved_at)

    def _warn(self, text: str) -> None:
        self._request.on_worker_warning(text)
        if self._log:
            self._log.write_to_file(WARNING, text)

    def _enter(self, stage: Stage) -> None:
        if self._gauges:
            self._gauges.enter(stage)
        if self._request.on_stage:
            self._request.on_stage(stage)
        if self._log:
            self._log.write(INFO, f"stage: {stage}")


def _checkpointing(request: Request) -> AbstractContextManager[Checkpointer | None]:
    if request.checkpoint is None:
        return nullcontext()
    from portfolio.api.resuming import checkpointing

    return checkpointing(request.checkpoint, request)


def _resources(request: Request) -> tuple[int, int]:
    """Returns the jobs and the memory limit in bytes."""
    # Reuse recent defaults for a quick start, which takes less time than asking the system.
    if _may_start_quickly(request):
        period = int(time.monotonic() / SECONDS_TO_REMEMBER)
        jobs, memory = _defaults_during(period, preset_jobs(), preset_memory())
        return request.jobs or jobs, memory
    return (
        1 if request.trace else request.jobs or default_jobs(),
        request.memory or default_memory(),
    )


@lru_cache(maxsize=1)
def _defaults_during(period: int, *presets: int | None) -> tuple[int, int]:
    return default_jobs(), default_memory()


def _may_start_quickly(request: Request) -> bool:
    """A quick start has no workers, and only workers can be traced or held to a memory limit."""
    return request.lineup.starts_quickly and not (
        request.trace or request.memory or request.is_stored or request.lineup.split is Split.ALWAYS
    )


def _open_log(request: Request) -> RaceLog | None:
    logging = sys.modules.get("logging")
    caller_listens = logging and logging.getLogger("portfolio").isEnabledFor(INFO)
    if not (caller_listens or request.verbosity or request.log_file is not None):
        return None
    from portfolio.race.channels.logs import RaceLog

    level = DEBUG if request.verbosity > 1 else INFO
    return RaceLog(level, request.log_file, request.verbosity > 0, request.on_worker_warning)
