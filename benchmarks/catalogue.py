"""Shows that the named methods behave as the literature says."""

from __future__ import annotations

import time
from pathlib import Path
from statistics import fmean, median

import click
import numpy as np
from circuits import twin_trees
from corpus import Instance, instances
from measured import measure
from numpy.typing import NDArray

import portfolio
from engines.easy_classes.survey import Survey
from portfolio.deadline import Deadline
from portfolio.dimacs.reader import read_dimacs
from portfolio.dimacs.tolerance import Strictness, Tolerance

EXISTING = click.Path(exists=True, path_type=Path)


@click.group(help=__doc__)
def main() -> None:
    pass


def alone(formula: object, config: str, status: str | None, **keywords: int) -> portfolio.Result:
    result = portfolio.solve(formula, jobs=1, configs=config, **keywords)  # type: ignore[arg-type]
    if status and result.status not in (status, "UNKNOWN"):
        raise click.ClickException(f"{config} said {result.status}, not {status}")
    return result


@main.command()
@click.argument("folders", nargs=-1, type=EXISTING)
@click.option("-c", "configs", multiple=True, required=True)
def decisions(folders: tuple[Path, ...], configs: tuple[str, ...]) -> None:
    """Mean decisions, and milliseconds of search, of each configuration on each folder."""
    print(f"| | {' | '.join(folder.name for folder in folders)} |\n{'|---' * (len(folders) + 1)}|")
    for config in configs:
        cells = []
        for folder in folders:
            runs = [
                alone(instance.path, config, instance.status, seed=seed).workers[0]
                for seed, instance in enumerate(instances(folder))
            ]
            seconds = fmean(run.seconds for run in runs)
            cells.append(f"{fmean(run.decisions for run in runs):.1f} ({1000 * seconds:.1f})")
        print(f"| `{config}` | {' | '.join(cells)} |", flush=True)


@main.command()
@click.argument("formula", type=EXISTING)
@click.argument("config")
def seeds(formula: Path, config: str) -> None:
    """How many of 20 seeds answer within 5 s."""
    runs = measure([Instance(formula, "", None)], configs=config, seeds=20, timeout=5)
    solved = sum(run.solved for run in runs)
    print(f"{config}: {solved} of 20; median {median(run.seconds for run in runs):.2f} s")


def chain(engine: str, clauses: int) -> NDArray[np.int32]:
    """Implications through randomly numbered variables, from a unit, in random order."""
    rng = np.random.default_rng(0)
    names = rng.permutation(clauses + 1).astype(np.int32) + 1
    if engine == "horn":
        rows = np.stack([-names[:-1], -np.roll(names, 1)[:-1], names[1:], 0 * names[1:]], axis=1)
        rows[0, 1] = -names[0]
    else:
        names *= rng.choice(np.array([1, -1], np.int32), clauses + 1)
        rows = np.stack([-names[:-1], names[1:], 0 * names[1:]], axis=1)
    return np.concatenate([rng.permutation(rows).ravel(), np.array([names[0], 0], np.int32)])


@main.command()
def linear() -> None:
    """Seconds for `horn` and `two-sat` on long chains, from an array to a checked model."""
    for engine in ("horn", "two-sat"):
        for clauses in (250_000, 1_000_000, 4_000_000):
            formula = chain(engine, clauses)
            seconds = median(alone(formula, engine, "SAT").seconds for _ in range(3))
            print(f"{engine}, {clauses} clauses: {seconds:.2f} s")


@main.command()
def trees() -> None:
    """Decisions of `cut` and `dpll` on ever larger tree-like circuits, for up to 10 s each."""
    for config in ("cut", "dpll"):
        for inputs in (8, 16, 24, 32, 64, 128, 256, 512, 1024):
            result = alone(twin_trees(inputs), config, "UNSAT", timeout=10)
            if not result.winner:
                break
            print(f"{config}, {inputs} inputs: {result.workers[0].decisions} decisions")


@main.command()
@click.argument("folder", type=EXISTING)
def recognition(folder: Path) -> None:
    """What looking for easy classes costs, as a share of reading the same formulas."""
    reading = looking = 0.0
    for instance in instances(folder):
        started = time.perf_counter()
        formula = read_dimacs(str(instance.path), Deadline(), Tolerance(Strictness.USUAL))
        read = time.perf_counter()
        Survey(formula, thorough=False).shapes()
        looking += time.perf_counter() - read
        reading += read - started
    print(f"{100 * looking / reading:.1f}% of {reading:.2f} s")


if __name__ == "__main__":
    main()
