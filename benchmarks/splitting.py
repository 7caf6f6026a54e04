"""What `--split auto` gains or costs, against `--split never`.

With more jobs than this machine has cores, a time is an estimate: see crowded.py.
"""

from __future__ import annotations

import json
import subprocess
from collections.abc import Callable, Sequence
from contextlib import closing
from pathlib import Path
from statistics import geometric_mean
from tempfile import TemporaryDirectory

import click
from crowded import by_the_clock
from scaling import Setting, cost_of
from solvers import portfolio_command

formulas_argument = click.argument(
    "formulas", nargs=-1, required=True, type=click.Path(exists=True, path_type=Path)
)


def compare(
    formulas: Sequence[Path], measure: Callable[[str, Path], float], first: str, second: str
) -> None:
    print(f"formula\t{first}\t{second}")
    pairs = []
    for formula in formulas:
        pairs.append((measure(first, formula), measure(second, formula)))
        print(f"{formula.name}\t{pairs[-1][0]:.1f}\t{pairs[-1][1]:.1f}", flush=True)
    mean = geometric_mean(one / other for one, other in pairs)
    in_all = sum(one for one, _ in pairs) / sum(other for _, other in pairs)
    print(f"The first over the second: {mean:.2f} as a geometric mean, and {in_all:.2f} in all")


@click.group(help=__doc__)
def main() -> None:
    pass


@main.command(help="Seconds, on UNSAT formulas.")
@formulas_argument
@click.option("--jobs", default=2)
def speed(formulas: Sequence[Path], jobs: int) -> None:
    def seconds(arguments: str, formula: Path) -> float:
        return cost_of(Setting(jobs, arguments), formula, 0).seconds

    compare(formulas, seconds, "--split never", "--split auto")


@main.command(help="Millions of ticks, on two jobs under --deterministic.")
@formulas_argument
def ticks(formulas: Sequence[Path]) -> None:
    def work(arguments: str, formula: Path) -> float:
        command = portfolio_command(f"-j 2 --deterministic --json {arguments}", formula, "0")
        result = json.loads(subprocess.run(command, capture_output=True, check=False).stdout)
        return sum(worker["counters"].get("ticks", 0) for worker in result["workers"]) / 1e6

    compare(formulas, work, "--split auto", "--split never")


@main.command(help="Seconds on two one-core nodes, and with -j 2.")
@formulas_argument
def nodes(formulas: Sequence[Path]) -> None:
    from loopback import Loopback

    def seconds(arguments: str, formula: Path) -> float:
        return by_the_clock(portfolio_command(arguments, formula, "0")).wall_seconds

    with TemporaryDirectory() as scratch, closing(Loopback(Path(scratch))) as cluster:
        cluster.add_nodes(2)
        compare(formulas, seconds, f"--cluster {cluster.address}", "-j 2")


if __name__ == "__main__":
    main()
