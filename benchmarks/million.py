"""What a tree of a million cubes costs the coordinator, in CPU time and in memory."""

from __future__ import annotations

import os
import time
from collections import Counter
from itertools import product
from pathlib import Path
from tempfile import TemporaryDirectory

import click

import portfolio
from portfolio.system.memory import private_memory

DEPTH = 20


@click.command(help=__doc__)
@click.argument("formula", type=click.Path(exists=True, path_type=Path))
@click.option("--timeout", default=300.0)
def main(formula: Path, timeout: float) -> None:
    uses = Counter(abs(literal) for cube in portfolio.split(formula, n=2000) for literal in cube)
    signs = [(str(variable), str(-variable)) for variable, _ in uses.most_common(DEPTH)]
    looks: list[tuple[float, float, int, int]] = []

    def look(race: portfolio.RaceProgress) -> None:
        if race.cubes:
            memory = private_memory(os.getpid())
            looks.append((race.seconds, time.process_time(), race.cubes.open, memory))

    with TemporaryDirectory() as scratch:
        cubes = Path(scratch) / "cubes"
        with cubes.open("w") as file:
            file.writelines(f"a {' '.join(cube)} 0\n" for cube in product(*signs))
        result = portfolio.solve(formula, cubes=cubes, jobs=2, timeout=timeout, progress=look)
    print(result.status, result.cubes, f"after {result.seconds:.0f} s")
    for seconds, _, still_open, memory in looks[:: max(1, len(looks) // 8)]:
        print(f"{seconds:.0f} s\t{still_open} open\t{memory / 2**20:.0f} MiB")
    share = (looks[-1][1] - looks[0][1]) / (looks[-1][0] - looks[0][0])
    print(f"The coordinator used {share:.1%} of a core.")


if __name__ == "__main__":
    main()
