"""How near `estimate` comes, given a tenth of the work of a solve. The formulas must be UNSAT."""

from __future__ import annotations

from collections.abc import Sequence
from math import inf
from pathlib import Path

import click
from splitting import formulas_argument

import portfolio
from portfolio.system.processes import cpu_seconds

JOBS = 2


@click.command(help=__doc__)
@formulas_argument
@click.option("--seeds", default=3, help="Estimates for each formula.")
def main(formulas: Sequence[Path], seeds: int) -> None:
    ratios, held = [], []
    for formula in formulas:
        before = cpu_seconds()
        portfolio.solve(formula, jobs=JOBS)
        truth = cpu_seconds() - before
        for seed in range(seeds):
            found = portfolio.estimate(formula, jobs=JOBS, timeout=truth / 10 / JOBS, seed=seed)
            held.append((found.low or 0) <= truth <= (found.high or inf))
            ratios += [found.core_seconds / truth] if found.core_seconds else []
            figures = (found.low, found.core_seconds, found.high)
            cells = ("-" if figure is None else f"{figure:.0f}" for figure in figures)
            print(formula.name, f"{truth:.0f}", *cells, sep="\t", flush=True)
    near = sum(1 / 3 <= ratio <= 3 for ratio in ratios)
    print(f"{len(ratios)} figures in {len(held)} estimates, and {near} within a factor of three.")
    print(f"The bounds held {sum(held)} times.")


if __name__ == "__main__":
    main()
