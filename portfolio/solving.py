"""From a source to a result. The Python API and the command line both come through here."""

from __future__ import annotations

import os
import sys
from collections.abc import Callable
from contextlib import ExitStack, closing
from dataclasses import dataclass, replace
from pathlib import Path
from typing import TYPE_CHECKING, Any

from engines.catalogue import ENGINES
from engines.classes.survey import Survey
from engines.formula import Formula
from portfolio.configuration.model import Config, Lineup
from portfolio.errors import PortfolioError, RaceError, printable
from portfolio.limits import Deadline, Stopped
from portfolio.race import system
from portfolio.race.coordinator import Coordinator, Progress, Trace
from portfolio.race.plan import MAX_JOBS, Member, plan_race
from portfolio.race.proof_file import ProofFile
from portfolio.race.worker import DEBUG, INFO
from portfolio.result import Outcome, Result, Status, WorkerReport
from portfolio.sources import load_formula

if TYPE_CHECKING:
    from portfolio.race.logs import RaceLog

WARNING = 30

FilePath = str | os.PathLike[str]


@dataclass(frozen=True)
class Request:
    source: Any
    lineup: Lineup
    deadline: Deadline
    on_input_warning: Callable[[str], None] | None
    """None refuses input that would draw a warning."""
    on_worker_warning: Callable[[str], None]
    jobs: int | None = None
    seed: int = 0
    log_file: FilePath | None = None
    proof: FilePath | None = None
    binary_proof: bool = True
    verbosity: int = 0
    on_formula: Callable[[Formula], None] | None = None
    progress: Progress | None = None
    trace: Trace | None = None


def run_request(request: Request) -> Result:
    jobs = 1 if request.trace else request.jobs or min(system.usable_cores(), MAX_JOBS)
    with ExitStack() as stack:
        proof = None
        if request.proof is not None:
            refuse_to_overwrite(request.proof, request.source)
            proof = stack.enter_context(closing(ProofFile(request.proof, request.binary_proof)))

        def plan(lineup: Lineup, jobs: int) -> list[Member]:
            members = plan_race(lineup, jobs, request.seed)
            members = [member._replace(traced=request.trace is not None) for member in members]
            return list(map(proof.equip, members)) if proof else members

        members = plan(request.lineup, jobs)
        log = _open_log(request)
        if log:
            stack.callback(log.close)
        try:
            formula = load_formula(request.source, request.deadline, request.on_input_warning)
        except Stopped:
            return Result(Status.UNKNOWN, None, request.deadline.elapsed(), [])
        if request.on_formula:
            request.on_formula(formula)

        def warn(text: str) -> None:
            request.on_worker_warning(text)
            if log:
                log.write_to_file(WARNING, text)

        def race(members: list[Member]) -> Result:
            return Coordinator(
                formula, members, request.deadline, log, warn, proof, request.trace
            ).run(request.progress)

        tried: list[WorkerReport] = []
        if shortcut := _fitting_shortcut(request.lineup, formula):
            try:
                result = race(plan(Lineup((shortcut,)), 1))
            except RaceError:
                pass  # A crash has been warned of, and the race may yet do better.
            else:
                if result.winner or request.deadline.passed():
                    return result
                tried = result.workers
        result = race(members)
        if not result.winner:
            _explain_giving_up(result, warn)
        return replace(result, workers=tried + result.workers)


def _fitting_shortcut(lineup: Lineup, formula: Formula) -> Config | None:
    if not lineup.shortcuts:
        return None
    shapes = set(Survey(formula, thorough=False).shapes())
    fitting = (c for c in lineup.shortcuts if shapes & set(ENGINES[c.options["engine"]].shapes))
    return next(fitting, None)


def _explain_giving_up(result: Result, warn: Callable[[str], None]) -> None:
    quitters = [report for report in result.workers if report.outcome is Outcome.GAVE_UP]
    for text in dict.fromkeys(f"{report.config} gave up: {report.error}" for report in quitters):
        warn(text)


def refuse_to_overwrite(output: FilePath, source: Any) -> None:
    if not isinstance(source, str | os.PathLike):
        return
    try:
        same = os.path.samestat(
            Path(output).stat(), os.fstat(0) if source == "-" else Path(source).stat()
        )
    except OSError:
        return
    if same and Path(output).is_file():
        raise PortfolioError(f"{printable(str(output))} is the input; name another file")


def _open_log(request: Request) -> RaceLog | None:
    logging = sys.modules.get("logging")
    caller_listens = logging and logging.getLogger("portfolio").isEnabledFor(INFO)
    if not (caller_listens or request.verbosity or request.log_file is not None):
        return None
    from portfolio.race.logs import RaceLog

    if request.log_file is not None:
        refuse_to_overwrite(request.log_file, request.source)
        if request.proof and os.path.realpath(request.proof) == os.path.realpath(request.log_file):
            raise PortfolioError("the proof and the log need different files")
    level = DEBUG if request.verbosity > 1 else INFO
    return RaceLog(level, request.log_file, request.verbosity > 0, request.on_worker_warning)
