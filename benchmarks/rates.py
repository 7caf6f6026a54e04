"""Measures what PAR-2 does not show: start-up time, and the speed of the search itself."""

from __future__ import annotations

from itertools import pairwise
from pathlib import Path
from statistics import fmean, median
from tempfile import TemporaryDirectory

import click
from corpus import instances
from solvers import portfolio_command, run

import portfolio

EXISTING = click.Path(exists=True, path_type=Path)


@click.group(help=__doc__)
def main() -> None:
    pass


@main.command()
def start() -> None:
    """The whole command on a tiny formula with 8 jobs."""
    with TemporaryDirectory() as scratch:
        formula = Path(scratch, "tiny.cnf")
        formula.write_text("p cnf 3 3\n1 2 0\n-1 0\n-2 -3 0\n")
        runs = [run(portfolio_command("--jobs 8"), formula, 10, Path(scratch)) for _ in range(40)]
    if any(result.status != "SAT" for result in runs):
        raise click.ClickException("a run did not answer SAT")
    seconds = [result.seconds for result in runs]
    print(f"median {median(seconds):.3f} s, slowest {max(seconds):.3f} s, of {len(runs)} runs")


@main.command()
@click.argument("folder", type=EXISTING)
@click.argument("configs", nargs=-1, required=True)
def search(folder: Path, configs: tuple[str, ...]) -> None:
    """Mean search time and decisions of each configuration over a folder."""
    for config in configs:
        workers = []
        for instance in instances(folder):
            result = portfolio.solve(instance.path, jobs=1, configs=[config])
            if instance.status not in (None, result.status):
                raise click.ClickException(f"{instance.path}: {config} said {result.status}")
            workers += result.workers
        milliseconds = 1000 * fmean(worker.seconds for worker in workers)
        decisions = fmean(worker.decisions for worker in workers)
        print(f"{config}: {milliseconds:.2f} ms, {decisions:.1f} decisions")


@main.command()
@click.argument("formula", type=EXISTING)
@click.argument("config", default="walksat")
def flips(formula: Path, config: str) -> None:
    """Flips a second, over 20 seeds of at most 2 s each."""
    workers = [
        portfolio.solve(formula, jobs=1, configs=[config], seed=seed, timeout=2).workers[0]
        for seed in range(20)
    ]
    rate = sum(worker.flips for worker in workers) / sum(worker.seconds for worker in workers)
    print(f"{config}: {rate / 1e6:.1f} million flips a second")


@main.command()
@click.argument("formula", type=EXISTING)
@click.option("--limit", default=120.0, show_default=True, help="Seconds.")
def decay(formula: Path, limit: float) -> None:
    """Conflicts a second in each quarter of a run of `modern`."""
    reports: list[portfolio.WorkerReport] = []
    portfolio.solve(formula, jobs=1, configs="modern", timeout=limit, progress=reports.extend)
    if len(reports) < 4:
        raise click.ClickException(f"{formula} is solved too quickly to tell")
    marks = [reports[quarter * len(reports) // 4 - 1] for quarter in range(1, 5)]
    points = [(0, 0.0), *((mark.conflicts, mark.seconds) for mark in marks)]
    rates = [(end[0] - start[0]) / (end[1] - start[1]) for start, end in pairwise(points)]
    print(f"{formula.name}: {', '.join(f'{rate:.0f}' for rate in rates)} conflicts a second")


if __name__ == "__main__":
    main()
