"""`portfolio bench`."""

from __future__ import annotations

import shlex
from contextlib import closing
from functools import partial
from typing import Any

import click

from portfolio.cli.options import (
    cluster_option,
    configs_option,
    conflicts_option,
    force_option,
    jobs_option,
    limit_option,
    memory_option,
    relaxed_option,
    strict_option,
    tolerance,
)
from portfolio.cli.output import complain, emit_lines
from portfolio.cli.signals import Interruption
from portfolio.configuration.library import UnknownName
from portfolio.deadline import Deadline
from portfolio.defaults import default_jobs
from portfolio.errors import printable


@click.command(
    short_help="Run many configurations on many formulas.",
    epilog="Exit status: 0 done, 1 error or wrong answer, 2 wrong usage.",
)
@click.argument("paths", nargs=-1, required=True, metavar="PATH...")
@click.option("--db", required=True, metavar="FILE", help="The SQLite file that results go into.")
@configs_option("A configuration, or a TOML file of them; repeatable. Each runs on one core.")
@click.option("--lineup", "lineups", multiple=True, metavar="NAME_OR_FILE", help="Repeatable.")
@click.option(
    "--solver",
    "solvers",
    multiple=True,
    metavar="NAME=COMMAND",
    help="An outside solver, such as 'cad=cadical -q {formula}'; repeatable.",
)
@limit_option("Wall-clock limit for each run. Default: 60.", 60)
@conflicts_option
@click.option(
    "--seeds", type=click.IntRange(1, 100_000), default=1, metavar="K", help="Seeds 0 to K - 1."
)
@jobs_option("Cores to keep busy.")
@click.option(
    "--lineup-jobs", type=click.IntRange(1), metavar="N", help="Cores for a lineup. Default: all."
)
@memory_option("Limit for all runs at once, split by their cores")
@click.option("--retry", is_flag=True, help="Repeat the runs that failed.")
@strict_option
@relaxed_option
@force_option
@cluster_option("Spread the runs over a Dask cluster.")
@click.option("-q", "--quiet", is_flag=True, help="Show no progress.")
def bench(
    paths: tuple[str, ...],
    db: str,
    solvers: tuple[str, ...],
    strict: bool,
    relaxed: bool,
    cluster: str | None,
    quiet: bool,
    **plain: Any,
) -> int:
    """Run configurations, lineups or outside solvers on many formulas, and store each result.

    A PATH is a DIMACS file, or a folder of them. The same command resumes. With no entrant named,
    modern and the members of classic run.
    """
    from portfolio.api.studies import Order, run_bench
    from portfolio.cli.progress import ProgressBar
    from portfolio.studies.running.benching import Audience

    strictness = tolerance(strict, relaxed).strictness
    order = Order(solvers=_commands(solvers), strictness=strictness, **plain)
    if cluster is not None and order.jobs:
        raise click.UsageError("on a cluster, each node's threads set the jobs; leave out --jobs")
    if cluster is None and (order.lineup_jobs or 0) > (order.jobs or default_jobs()):
        raise click.BadParameter("it is more than --jobs", param_hint="--lineup-jobs")
    interruption = Interruption()
    with closing(ProgressBar()) as bar:
        audience = Audience(
            Deadline(None, interruption),
            partial(complain, "warning"),
            partial(complain, "error"),
            None if quiet else bar.update,
        )
        try:
            summary = run_bench(paths, db, order, audience, cluster)
        except UnknownName as error:
            raise click.UsageError(str(error)) from None
    interruption.stop_deferring()
    counts = {
        "formulas": summary.formulas,
        "runs done": summary.ran - summary.hopeless,
        "skipped as refuted": summary.hopeless,
        "done before": summary.skipped,
        "left": summary.left,
        "failed": summary.failed,
        "unreadable files": len(summary.unreadable),
    }
    told = ", ".join(f"{label}: {n}" for label, n in counts.items() if n or label == "runs done")
    hint = f"Next: portfolio report {printable(shlex.quote(db))}"
    emit_lines(
        [f"{told.capitalize()}.", "The same command resumes." if interruption.is_set() else hint]
    )
    if summary.wrong:
        complain("error", f"WRONG ANSWERS: {len(summary.wrong)}, named above")
    if interruption.is_set():
        return 128 + interruption.number
    return 1 if summary.wrong or not summary.formulas else 0


def _commands(solvers: tuple[str, ...]) -> dict[str, str]:
    commands = {}
    for name, equals, command in (solver.partition("=") for solver in solvers):
        if not (name and equals and command.strip()) or name in commands or " " in name:
            cause = "give each as NAME=COMMAND, with a name of its own"
            raise click.BadParameter(cause, param_hint="--solver")
        commands[name] = command
    return commands
