"""The public functions for studies. They check their arguments, and delegate the work."""

from __future__ import annotations

import math
from collections.abc import Callable, Iterable, Sequence
from contextlib import ExitStack
from typing import Any, NamedTuple

from portfolio.api.arguments import (
    conflict_limit,
    log_warning,
    seconds,
    switch,
    tolerance,
    whole_number,
)
from portfolio.api.refusals import guests_of, refuse_combinations
from portfolio.configuration.library import ConfigChoice, NameOrPath, files_behind
from portfolio.deadline import Deadline, Flag, Stopped
from portfolio.defaults import MAX_JOBS, default_jobs, default_memory, preset_memory
from portfolio.dimacs.tolerance import Strictness
from portfolio.errors import ConfigError, WrongAnswerError
from portfolio.outputs.files import FilePath
from portfolio.outputs.guards import refuse_to_overwrite
from portfolio.outputs.kinds import DATABASE
from portfolio.sizes import parse_size
from portfolio.sources.values import one_or_many
from portfolio.studies.measure import Measure
from portfolio.studies.results import BenchProgress, BenchSummary, Report, Tuning
from portfolio.studies.running.benching import Audience, Bench, Design
from portfolio.studies.running.entrants import Solvers, choose_entrants, require_programs
from portfolio.studies.running.folders import find_formulas
from portfolio.studies.running.slots import Executor, Slots
from portfolio.studies.storage.database import open_database
from portfolio.studies.storage.locks import Locked, Patience

MAX_SEEDS = 100_000


def bench(
    paths: FilePath | Iterable[FilePath],
    db: FilePath,
    *,
    configs: ConfigChoice | Iterable[ConfigChoice] | None = None,
    lineups: NameOrPath | Iterable[NameOrPath] | None = None,
    solvers: Solvers | None = None,
    timeout: float | str = 60,
    conflicts: int | None = None,
    seeds: int = 1,
    jobs: int | None = None,
    lineup_jobs: int | None = None,
    memory: int | str | None = None,
    retry: bool = False,
    strict: bool = False,
    relaxed: bool = False,
    force: bool = False,
    cluster: Any = None,
    progress: Callable[[BenchProgress], None] | None = None,
    cancel: Flag | None = None,
) -> BenchSummary:
    """Runs each configuration, lineup and solver on each formula. Finished runs are skipped.

    Args:
        paths: DIMACS files, and folders of them.
        db: The SQLite file that each result goes into. It is made if need be.
        configs: As for `solve`, but each runs alone. With no entrant named: `modern` and the
            members of `classic`.
        lineups: Shipped names, or TOML files.
        solvers: Outside programs, as a command for each name.
        timeout: Wall-clock seconds for each run, after reading.
        conflicts: A limit for each member as well; for a local search, in flips.
        seeds: Runs each under the seeds 0, 1, ... below this.
        jobs: Cores to keep busy. By default, those that this process may use.
        lineup_jobs: Cores for each run of a lineup. By default, all of `jobs`.
        memory: As for `solve`. Each run gets its cores' share.
        retry: Repeat the runs that crashed, ran out of memory or gave a bad model.
        strict, relaxed: As for `solve`. A file that is refused is recorded as unreadable.
        force: Let the database replace a file of another kind, though never an input.
        cluster: A Dask scheduler's address, or a `Client`, to spread the runs over.
        progress: Called after each run, and a few times a second.
        cancel: Set this `threading.Event` to stop. What has finished is kept.

    Raises:
        WrongAnswerError: At the end, if a model was bad or solvers disagree. All is stored.
        FormulaError, ConfigError, DatabaseError: A path, an entrant or the database is bad.
    """
    audience = Audience(Deadline(None, cancel), log_warning, log_warning, progress)
    strictness = tolerance(strict, relaxed).strictness
    order = Order(
        one_or_many(configs),
        one_or_many(lineups),
        solvers,
        timeout,
        conflicts,
        seeds,
        jobs,
        lineup_jobs,
        memory,
        retry,
        strictness,
        switch("force", force),
    )
    summary = run_bench(paths, db, order, audience, cluster)
    if summary.wrong:
        raise WrongAnswerError("\n".join(summary.wrong))
    return summary


class Order(NamedTuple):
    """A bench's arguments, still to be checked."""

    configs: Sequence[ConfigChoice]
    lineups: Sequence[NameOrPath]
    solvers: Solvers | None
    timeout: float | str
    conflicts: int | None
    seeds: int
    jobs: int | None
    lineup_jobs: int | None
    memory: int | str | None
    retry: bool
    strictness: Strictness
    force: bool


def run_bench(
    paths: FilePath | Iterable[FilePath],
    db: FilePath,
    order: Order,
    audience: Audience,
    cluster: Any,
) -> BenchSummary:
    formulas = find_formulas(one_or_many(paths))
    with ExitStack() as stack:
        executor: Executor
        if cluster is None:
            cores = _jobs(order.jobs)
            executor = Slots(cores)
        else:
            from portfolio.cluster.connection import connected

            if order.jobs is not None:
                raise ValueError("on a cluster, each node's threads set the jobs")
            try:
                nodes = stack.enter_context(connected(cluster, audience.cancel, audience.warn))
            except Stopped:
                return BenchSummary(0, 0, 0, 0, 0, [], [])
            from portfolio.cluster.benching import ClusterRuns

            node_memory = (
                (preset_memory() or 0) if order.memory is None else parse_size(order.memory)
            )
            cores, executor = min(nodes.cores.values()), ClusterRuns(nodes, node_memory)
        stack.callback(executor.close)
        design = _design(formulas, order, cores, is_local=cluster is None)
        choices = [*order.configs, *order.lineups]
        inputs = files_behind(choices, [entrant.lineup for entrant in design.entrants])
        refuse_to_overwrite(db, DATABASE, [*formulas, cluster, *inputs], order.force)
        try:
            with open_database(
                db, True, Patience(deadline=audience.cancel), order.force
            ) as database:
                return Bench(design, database, executor, audience).run()
        except Locked as error:
            if not audience.cancel.passed():
                raise
            audience.warn(str(error))
            return BenchSummary(0, 0, 0, 0, 0, [], [])


def _design(formulas: list[str], order: Order, cores: int, is_local: bool) -> Design:
    """Checks the order's arguments. `cores` counts the cores of one machine, even on a cluster."""
    each = cores if order.lineup_jobs is None else _jobs(order.lineup_jobs, "lineup_jobs")
    if each > cores:
        raise ConfigError(f"a lineup cannot have {each} jobs where there are {cores}")
    chosen = choose_entrants(order.configs, order.lineups, order.solvers or {}, each)
    conflicts = conflict_limit(order.conflicts)
    for entrant in chosen:
        if conflicts:
            refuse_combinations({"conflicts": "conflicts", "guests": guests_of(entrant.lineup)})
        if is_local:
            require_programs(entrant)
    usual_memory = default_memory() if is_local else 0
    return Design(
        formulas,
        chosen,
        whole_number("seeds", order.seeds, 1, MAX_SEEDS),
        _limit(order.timeout),
        conflicts,
        (usual_memory if order.memory is None else parse_size(order.memory)) // cores,
        order.memory is None,
        switch("retry", order.retry),
        order.strictness,
    )


def report(
    db: FilePath,
    *,
    configs: str | Iterable[str] | None = None,
    by: str = "wall",
    timeout: float | str | None = None,
    csv: FilePath | None = None,
    html: FilePath | None = None,
    force: bool = False,
) -> Report:
    """Ranks what a database holds.

    Args:
        db: A file that `bench` or `solve` has written.
        configs: Rank only the entrants of these names.
        by: Score by "wall" or "cpu" seconds, "ticks", "decisions" or "conflicts".
        timeout: Score as if this had been the limit.
        csv: Write every run to this file.
        html: Write a page of plots and tables to this file. Needs the extra `plot`.
        force: Let an output replace a file of another kind, though never the database.
    """
    from portfolio.studies.analysis.reporting import make_report

    limit = None if timeout is None else _limit(timeout)
    return make_report(
        db, one_or_many(configs), _measure(by), limit, csv, html, switch("force", force)
    )


def tune(
    db: FilePath,
    *,
    jobs: int | None = None,
    output: FilePath | None = None,
    configs: str | Iterable[str] | None = None,
    by: str = "wall",
    timeout: float | str | None = None,
    force: bool = False,
) -> Tuning:
    """Picks the `jobs` configurations that complement each other best.

    `output` gets them as a lineup file. The other arguments are as for `report`.
    """
    from portfolio.studies.analysis.tuning import tune_lineup

    limit = None if timeout is None else _limit(timeout)
    names, force = one_or_many(configs), switch("force", force)
    return tune_lineup(db, _jobs(jobs), output, names, _measure(by), limit, force)


def _measure(by: str) -> Measure:
    if by not in list(Measure):
        raise ValueError(f"by must be one of {', '.join(Measure)}, not {by!r}")
    return Measure(by)


def _jobs(jobs: int | None, name: str = "jobs") -> int:
    return whole_number(name, default_jobs() if jobs is None else jobs, 1, MAX_JOBS)


def _limit(timeout: float | str) -> float:
    if not 0 < (limit := seconds("timeout", timeout)) < math.inf:
        raise ValueError(f"timeout must be above 0, and finite, not {timeout}")
    return limit
