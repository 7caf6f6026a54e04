"""What more jobs gain by sharing, over `modern` on one, on UNSAT formulas.

With more jobs than this machine has cores, a time is an estimate: see crowded.py.
"""

from __future__ import annotations

from collections.abc import Sequence
from pathlib import Path
from statistics import geometric_mean
from typing import NamedTuple

import click
from crowded import by_the_clock, watched
from measured import start_up
from solvers import portfolio_command

from portfolio.system.machine import usable_cores

UNSATISFIABLE = 20
SHARING_ONLY = "--split never"


class Setting(NamedTuple):
    jobs: int
    arguments: str = ""

    def __str__(self) -> str:
        return f"-j {self.jobs} {self.arguments}".strip()


class Cost(NamedTuple):
    seconds: float
    memory: int
    """0 if it was not measured."""


BASELINE = Setting(1, "-c modern")


def cost_of(setting: Setting, formula: Path, seed: int) -> Cost:
    cores = usable_cores()
    # With no core to spare, watching would slow a race that the clock can time.
    measure = by_the_clock if setting.jobs == cores else watched
    timing = measure(portfolio_command(str(setting), formula, str(seed)))
    if timing.exit_status != UNSATISFIABLE:
        raise click.ClickException(f"{formula}: `{setting}` did not answer UNSAT")
    seconds = timing.estimated_seconds if setting.jobs > cores else timing.wall_seconds
    # A run may end before the first look.
    return Cost(seconds or timing.wall_seconds, timing.peak_memory)


def summary(setting: Setting, costs: Sequence[Cost], baseline: Sequence[Cost]) -> str:
    pairs = list(zip(costs, baseline, strict=True))
    gains = [one.seconds / many.seconds for many, one in pairs]
    weights = [many.memory / one.memory for many, one in pairs if many.memory and one.memory]
    cells = [
        f"`{setting}`" + ", estimated" * (setting.jobs > usable_cores()),
        f"{geometric_mean(gains):.2f}",
        f"{min(gains):.2f}",
        f"{geometric_mean(weights):.1f}; {max(weights):.1f}" if weights else "",
        f"{start_up(str(setting), 9)[0]:.2f} s",
    ]
    return f"| {' | '.join(cells)} |"


@click.command(help=__doc__)
@click.argument("formulas", nargs=-1, required=True, type=click.Path(exists=True, path_type=Path))
@click.option("--jobs", "sizes", multiple=True, default=(2, 8, 32), help="Repeatable.")
@click.option("--deterministic", "paced", multiple=True, default=(8,), help="Jobs; 0 for none.")
@click.option("--seed", default=0)
def main(formulas: Sequence[Path], sizes: Sequence[int], paced: Sequence[int], seed: int) -> None:
    settings = [Setting(jobs, SHARING_ONLY) for jobs in sizes]
    settings += [Setting(jobs, f"{SHARING_ONLY} --deterministic") for jobs in paced if jobs]
    costs: dict[Setting, list[Cost]] = {setting: [] for setting in (BASELINE, *settings)}
    print("\t".join(["formula", *map(str, costs)]))
    for formula in formulas:
        for setting, column in costs.items():
            column.append(cost_of(setting, formula, seed))
        cells = [f"{column[-1].seconds:.2f} s" for column in costs.values()]
        print("\t".join([formula.name, *cells]), flush=True)
    print("\n| Race | Speed-up | Least | Memory over one job's; greatest | Tiny formula |")
    print(f"{'|---' * 5}|")
    for setting in settings:
        print(summary(setting, costs[setting], costs[BASELINE]))


if __name__ == "__main__":
    main()
