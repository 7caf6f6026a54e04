"""Measures what PAR-2 does not show: start-up time, and the speed of the search itself."""

from __future__ import annotations

import time
from itertools import pairwise
from pathlib import Path
from statistics import fmean

import click
from corpus import Instance, instances
from measured import measure, start_up

import portfolio

EXISTING = click.Path(exists=True, path_type=Path)


@click.group(help=__doc__)
def main() -> None:
    pass


@main.command()
def start() -> None:
    """The whole command on a tiny formula with 8 jobs."""
    print("median {:.3f} s, slowest {:.3f} s, of 40 runs".format(*start_up("-j 8", 40)))


@main.command()
@click.argument("formula", type=EXISTING)
def overhead(formula: Path) -> None:
    """What a bench spends on each run besides the search, on a formula that takes no time."""
    for entrant in ({"configs": "jw"}, {"solvers": {"echo": "echo s UNKNOWN"}}):
        started = time.perf_counter()
        measure([Instance(formula, "", None)], seeds=500, **entrant)
        print(f"{entrant}: {1000 * (time.perf_counter() - started) / 500:.1f} ms a run in all")


@main.command()
@click.argument("folder", type=EXISTING)
@click.argument("configs", nargs=-1, required=True)
def search(folder: Path, configs: tuple[str, ...]) -> None:
    """Mean search time of each configuration over a folder."""
    for config in configs:
        formulas = instances(folder)
        results = [portfolio.solve(one.path, jobs=1, configs=config) for one in formulas]
        if any(f.status not in (None, r.status) for f, r in zip(formulas, results, strict=True)):
            raise click.ClickException(f"{config} disputes a known status")
        print(f"{config}: {1000 * fmean(r.workers[0].seconds for r in results):.2f} ms")


@main.command()
@click.argument("formula", type=EXISTING)
@click.argument("config", default="walksat")
def flips(formula: Path, config: str) -> None:
    """Flips a second, over 20 seeds of at most 2 s each."""
    runs = measure([Instance(formula, "", None)], configs=config, seeds=20, timeout=2)
    rate = sum(run.counters["flips"] for run in runs) / sum(run.seconds for run in runs)
    print(f"{config}: {rate / 1e6:.1f} million flips a second")


@main.command()
@click.argument("formula", type=EXISTING)
@click.option("--limit", default=120.0, show_default=True, help="Seconds.")
def decay(formula: Path, limit: float) -> None:
    """Conflicts a second in each quarter of a run of `modern`, and its peak memory by then."""
    reports: list[portfolio.WorkerReport] = []
    portfolio.solve(formula, jobs=1, configs="modern", timeout=limit, progress=reports.extend)
    if len(reports) < 4:
        raise click.ClickException(f"{formula} is solved too quickly to tell")
    marks = [reports[quarter * len(reports) // 4 - 1] for quarter in range(1, 5)]
    points = [(0, 0.0), *((mark.conflicts, mark.seconds) for mark in marks)]
    rates = [(end[0] - start[0]) / (end[1] - start[1]) for start, end in pairwise(points)]
    print(f"{formula.name}: {', '.join(f'{rate:.0f}' for rate in rates)} conflicts a second")
    print(f"peak memory: {', '.join(f'{mark.peak_memory / 1e6:.0f}' for mark in marks)} MB")


@main.command()
@click.argument("folder", type=EXISTING)
@click.option("--limit", default=20.0, show_default=True, help="Seconds for each formula.")
def looking(folder: Path, limit: float) -> None:
    """The symmetry branch's part of all the time of `default` on two jobs."""
    results = [portfolio.solve(one.path, jobs=2, timeout=limit) for one in instances(folder)]
    workers = [worker for result in results for worker in result.workers]
    total = sum(worker.seconds for worker in workers)
    branches = [worker for worker in workers if worker.config == "modern-symmetry"]
    for found, label in ((False, "found nothing to break"), (True, "broke symmetry")):
        times = [w.seconds for w in branches if ("symmetries" in w.counters) == found]
        print(f"{sum(times) / total:.1%}, on the {len(times)} formulas where it {label}")


if __name__ == "__main__":
    main()
