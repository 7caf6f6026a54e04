"""What checking costs."""

from __future__ import annotations

import random
import subprocess
import time
import timeit
from collections.abc import Sequence
from functools import partial
from itertools import product
from pathlib import Path
from statistics import geometric_mean
from tempfile import TemporaryDirectory

import click
from scaling import Setting, cost_of

import portfolio
from portfolio.system.machine import usable_cores

Clauses = list[list[int]]


@click.group(help=__doc__)
def main() -> None:
    pass


@main.command()
@click.argument("formulas", nargs=-1, required=True, type=click.Path(exists=True, path_type=Path))
@click.option("--jobs", "sizes", multiple=True, default=(2, 8), help="Repeatable.")
@click.option("--seeds", default=2, show_default=True)
def cost(formulas: Sequence[Path], sizes: Sequence[int], seeds: int) -> None:
    """The whole command with --verify over without, on UNSAT formulas."""
    names = [f"`-j {jobs}`" + ", estimated" * (jobs > usable_cores()) for jobs in sizes]
    print(f"| Formula | {' | '.join(names)} |\n{'|---' * (1 + len(sizes))}|")
    ratios: dict[int, list[float]] = {jobs: [] for jobs in sizes}
    for formula in formulas:
        cells = []
        for jobs in sizes:
            plain, verified = (
                geometric_mean(cost_of(setting, formula, seed).seconds for seed in range(seeds))
                for setting in (Setting(jobs), Setting(jobs, "--verify"))
            )
            ratios[jobs].append(verified / plain)
            cells.append(f"{verified:.2f} s / {plain:.2f} s = {verified / plain:.2f}")
        print(f"| `{formula.stem}` | {' | '.join(cells)} |", flush=True)
    means = [f"{geometric_mean(column):.2f}" for column in ratios.values()]
    print(f"| Geometric mean | {' | '.join(means)} |")


@main.command()
@click.argument("formulas", nargs=-1, required=True, type=click.Path(exists=True, path_type=Path))
@click.option("--jobs", default=2, show_default=True)
def threads(formulas: Sequence[Path], jobs: int) -> None:
    """How much quicker `check` is on several threads than on one, on proofs by `cadical`."""
    gains = []
    with TemporaryDirectory() as scratch:
        proof = Path(scratch, "proof")
        for formula in formulas:
            subprocess.run(["cadical", "-q", formula, proof], capture_output=True, check=False)
            seconds = []
            for count in (1, jobs):
                started = time.perf_counter()
                if not (verdict := portfolio.check(formula, proof=proof, jobs=count)):
                    raise click.ClickException(verdict.reason)
                seconds.append(time.perf_counter() - started)
            gains.append(seconds[0] / seconds[1])
            print(f"{formula.name}: {seconds[0]:.2f} s / {seconds[1]:.2f} s = {gains[-1]:.2f}")
    print(f"Geometric mean: {geometric_mean(gains):.2f}")


def parities(size: int) -> Clauses:
    """Each vertex of a random graph fixes the parity of its four edges, and the sum is odd."""
    rng = random.Random(size)
    edges: list[list[int]] = [[] for _ in range(size)]
    for first in (1, size + 1):
        cycle = rng.sample(range(size), size)
        for place in range(size):
            edges[cycle[place]].append(first + place)
            edges[cycle[place - 1]].append(first + place)
    return [
        [sign * edge for sign, edge in zip(signs, own, strict=True)]
        for vertex, own in enumerate(edges)
        for signs in product((1, -1), repeat=4)
        if signs.count(-1) % 2 == (vertex > 0)
    ]


def puzzles(size: int) -> Clauses:
    """One of many small unsatisfiable formulas must hold."""
    rng, count = random.Random(0), max(1, size // 10)
    clauses = [list(range(1, count + 1))]
    for puzzle in range(count):
        names = range(count + 1 + 100 * puzzle, count + 101 + 100 * puzzle)
        for _ in range(550):
            clauses.append([-1 - puzzle, *(rng.choice((x, -x)) for x in rng.sample(names, 3))])
    return clauses


FAMILIES = {"parities": parities, "puzzles": puzzles}


@main.command()
@click.option("--size", default=2000, show_default=True)
def growth(size: int) -> None:
    """How the time of a check grows, from one formula to one of ten times the size."""
    print(f"| Proof | Its size | The check's time | For ten times the size |\n{'|---' * 4}|")
    with TemporaryDirectory() as scratch:
        path, proof = Path(scratch, "formula.cnf"), Path(scratch, "proof")
        for (family, make), form in product(FAMILIES.items(), ("binary", "lrat")):
            megabytes, seconds = [], []
            for clauses in (make(size), make(10 * size)):
                lines = [f"p cnf {max(map(max, clauses))} {len(clauses)}"]
                lines += [" ".join(map(str, [*clause, 0])) for clause in clauses]
                path.write_text("\n".join(lines) + "\n")
                portfolio.solve(path, proof=proof, proof_format=form)
                check = partial(portfolio.check, path, proof=proof)
                if not (verdict := check()):
                    raise click.ClickException(verdict.reason)
                seconds.append(min(timeit.repeat(check, number=1, repeat=2)))
                megabytes.append(proof.stat().st_size / 1e6)
            scaled = 10 * seconds[1] / seconds[0] * megabytes[0] / megabytes[1]
            print(
                f"| {family}, {'LRAT' if form == 'lrat' else 'DRAT'} "
                f"| {megabytes[0]:.0f}; {megabytes[1]:.0f} MB "
                f"| {seconds[0]:.2f}; {seconds[1]:.2f} s | {scaled:.1f} |",
                flush=True,
            )


if __name__ == "__main__":
    main()
