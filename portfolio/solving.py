"""From a source to a result. The Python API and the command line both come through here."""

from __future__ import annotations

import os
import sys
from collections.abc import Callable
from contextlib import ExitStack, closing
from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING, Any

from engines.formula import Formula
from portfolio.configuration.model import Lineup
from portfolio.errors import PortfolioError, printable
from portfolio.limits import Deadline, Stopped
from portfolio.memory import default_limit
from portfolio.race import system
from portfolio.race.plan import MAX_JOBS
from portfolio.race.proof_file import ProofFile
from portfolio.race.runner import DEBUG, INFO
from portfolio.race.stages import run_stages
from portfolio.race.venue import Progress, Trace, Venue
from portfolio.result import Result, Status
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
    share: bool = True
    memory: int | None = None
    log_file: FilePath | None = None
    cluster: Any = None
    db: FilePath | None = None
    lineup_name: FilePath | None = None
    """For the database. None if the members were named one by one."""
    proof: FilePath | None = None
    binary_proof: bool = True
    verbosity: int = 0
    on_formula: Callable[[Formula], None] | None = None
    progress: Progress | None = None
    trace: Trace | None = None


def run_request(request: Request) -> Result:
    jobs = 1 if request.trace else request.jobs or min(system.usable_cores(), MAX_JOBS)
    memory = request.memory or default_limit()
    with ExitStack() as stack:
        proof = None
        if request.proof is not None:
            refuse_to_overwrite(request.proof, request.source)
            proof = stack.enter_context(closing(ProofFile(request.proof, request.binary_proof)))

        if request.db is not None:
            _check_database(request, request.db)
        log = _open_log(request)
        if log:
            stack.callback(log.close)
        cluster = None

        def warn(text: str) -> None:
            request.on_worker_warning(text)
            if log:
                log.write_to_file(WARNING, text)

        try:
            if request.cluster is not None:
                from portfolio.cluster.connection import connected

                cluster = stack.enter_context(connected(request.cluster, request.deadline, warn))
            formula = load_formula(
                request.source, request.deadline, request.on_input_warning, memory
            )
        except Stopped:
            return Result(Status.UNKNOWN, None, request.deadline.elapsed(), [])
        if request.on_formula:
            request.on_formula(formula)
        venue = Venue(
            request.deadline,
            warn,
            request.share,
            memory,
            log,
            proof,
            request.progress,
            request.trace,
        )
        cpu_seconds = None
        if cluster is None:
            cpu_before = system.cpu_seconds()
            result = run_stages(formula, request.lineup, jobs, request.seed, venue)
            cpu_seconds = system.cpu_seconds() - cpu_before
        else:
            from portfolio.cluster.racing import ClusterRace

            race = ClusterRace(cluster, formula, venue)
            result = race.run(request.lineup, request.jobs, request.seed, request.memory)
            jobs = len({worker.job for worker in result.workers})
    if request.db is not None and result.winner:
        from portfolio.studies.races import record_race

        record_race(request.db, request, jobs, formula, result, cpu_seconds)
    return result


def _check_database(request: Request, db: FilePath) -> None:
    from portfolio.studies.races import check_database

    for output in filter(None, (request.proof, request.log_file)):
        if os.path.realpath(output) == os.path.realpath(db):
            raise PortfolioError("the database needs a file of its own")
    refuse_to_overwrite(db, request.source)
    check_database(db)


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
