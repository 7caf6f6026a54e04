"""Turns each switch of `modern` off in turn, and prints what that costs on folders of formulas.

A formula is used if `modern` takes from 0.2 s to half the limit on it, in a search that is not
used again. A run past the limit counts twice. Figures are geometric means of off over on. The
first row turns nothing off, and so shows the noise.
"""

from __future__ import annotations

from collections import defaultdict
from pathlib import Path
from statistics import geometric_mean
from typing import NamedTuple

import click
from corpus import Instance, instances
from measured import Run, measure

from portfolio.configuration.library import shipped_configs

NOT_TECHNIQUES = ("first_sign", "phase_saving", "share")
LEAST_SECONDS = 0.2
NOISE = "nothing, another search"


class Cost(NamedTuple):
    seconds: float
    ticks: int
    solved: bool


def cost(run: Run) -> Cost:
    factor = 1 if run.solved else 2
    return Cost(factor * run.seconds, factor * run.counters.get("ticks", 1), run.solved)


def row(label: str, off: dict[Instance, Cost], on: dict[Instance, Cost]) -> str:
    refuted = [instance for instance in on if instance.status == "UNSAT"]
    seconds = {instance: off[instance].seconds / on[instance].seconds for instance in on}
    ticks = {instance: off[instance].ticks / on[instance].ticks for instance in refuted}
    worst = max(refuted, key=ticks.__getitem__)
    cells = [
        label,
        f"{geometric_mean(ticks.values()):.2f}",
        f"{geometric_mean(seconds[instance] for instance in refuted):.2f}",
        f"{geometric_mean(seconds[one] for one in on if one not in refuted):.2f}",
        str(sum(not run.solved for run in off.values())),
        f"{ticks[worst]:.1f} on {worst.path.name.partition('.cnf')[0]}",
    ]
    return f"| {' | '.join(cells)} |"


@click.command(help=__doc__)
@click.argument("folders", nargs=-1, type=click.Path(exists=True, file_okay=False, path_type=Path))
@click.option("--switch", "switches", multiple=True, help="Only these; repeatable.")
@click.option("--limit", default=10.0, show_default=True, help="Seconds for each run.")
@click.option("--jobs", default=1, show_default=True, help="Runs at once.")
def main(folders: tuple[Path, ...], switches: tuple[str, ...], limit: float, jobs: int) -> None:
    options = shipped_configs()["modern"].effective_options()
    every = [name for name in options if options[name] is True and name not in NOT_TECHNIQUES]
    configs = [{"name": f"`{s}`", "base": "modern", s: False} for s in switches or every]
    # The smallest change that there is makes another search, as a new seed does.
    configs.insert(0, {"name": NOISE, "base": "modern", "reduce_interval": 501})
    known = [instance for folder in folders for instance in instances(folder) if instance.status]
    chooser = {"base": "modern", "reduce_interval": 499}
    trials = measure(known, configs=chooser, timeout=limit / 2, jobs=jobs)
    formulas = [run.instance for run in trials if run.solved and run.seconds >= LEAST_SECONDS]
    statuses = [instance.status for instance in formulas]
    if len(set(statuses)) < 2:
        raise click.ClickException("needs solved formulas known to be SAT, and UNSAT")
    costs: dict[str, dict[Instance, Cost]] = defaultdict(dict)
    for run in measure(formulas, configs=["modern", *configs], timeout=limit, jobs=jobs):
        costs[run.name][run.instance] = cost(run)
    on = costs.pop("modern")
    unsolved = sum(not run.solved for run in on.values())
    print(f"{statuses.count('UNSAT')} UNSAT and {statuses.count('SAT')} SAT; {unsolved} unsolved\n")
    print("| Off | UNSAT ticks | UNSAT time | SAT time | Unsolved | Worst UNSAT ticks |")
    print(f"{'|---' * 6}|")
    for label, off in costs.items():
        print(row(label, off, on))


if __name__ == "__main__":
    main()
