"""Turns each switch of `modern` off in turn, and prints what that costs on a folder of formulas.

Only formulas that `modern` solves within half the limit are used. A run past the limit counts
twice. The first row changes nothing but the seed, and so shows the noise.
"""

from __future__ import annotations

from concurrent.futures import ProcessPoolExecutor
from functools import partial
from pathlib import Path
from statistics import geometric_mean
from typing import Any

import click
from corpus import Instance, instances

import portfolio
from portfolio.configuration.library import shipped_configs

NOT_TECHNIQUES = ("first_sign", "phase_saving", "jw_dynamic")


def seconds(instance: Instance, limit: float, seed: int = 0, **options: Any) -> float:
    config = {"base": "modern", **options}
    result = portfolio.solve(instance.path, jobs=1, configs=config, timeout=limit, seed=seed)
    if result.status == "UNKNOWN":
        return 2 * limit
    if instance.status != result.status:
        raise click.ClickException(f"{instance.path}: {config} said {result.status}")
    return result.workers[0].seconds


def row(label: str, times: list[float], usual: dict[Instance, float], limit: float) -> str:
    ratios = {one: time / usual[one] for one, time in zip(usual, times, strict=True)}
    refuted = {one: ratio for one, ratio in ratios.items() if one.status == "UNSAT"}
    satisfied = [ratio for one, ratio in ratios.items() if one.status == "SAT"]
    worst = max(refuted, key=refuted.__getitem__)
    cells = [
        label,
        f"{geometric_mean(refuted.values()):.2f}",
        f"{geometric_mean(satisfied):.2f}",
        str(times.count(2 * limit)),
        f"{refuted[worst]:.1f} on {worst.path.name.partition('.cnf')[0]}",
    ]
    return f"| {' | '.join(cells)} |"


@click.command(help=__doc__)
@click.argument("folder", type=click.Path(exists=True, file_okay=False, path_type=Path))
@click.argument("switches", nargs=-1)
@click.option("--limit", default=12.0, show_default=True, help="Seconds for each run.")
@click.option("--jobs", default=1, show_default=True, help="Runs at once.")
def main(folder: Path, switches: tuple[str, ...], limit: float, jobs: int) -> None:
    options = shipped_configs()["modern"].options
    every = [name for name in options if options[name] is True and name not in NOT_TECHNIQUES]
    changes: dict[str, dict[str, Any]] = {"nothing, but another seed": {"seed": 1}}
    changes |= {f"`{switch}`": {switch: False} for switch in switches or every}
    formulas = [instance for instance in instances(folder) if instance.status]
    with ProcessPoolExecutor(jobs) as pool:
        first = zip(formulas, pool.map(partial(seconds, limit=limit / 2), formulas), strict=True)
        usual = {instance: time for instance, time in first if time < limit / 2}
        statuses = [instance.status for instance in usual]
        if len(set(statuses)) < 2:
            raise click.ClickException("needs solved formulas known to be SAT, and UNSAT")
        print(f"{statuses.count('UNSAT')} UNSAT and {statuses.count('SAT')} SAT formulas\n")
        print(f"| Off | UNSAT | SAT | Unsolved | Worst UNSAT |\n{'|---' * 5}|")
        runs = {
            label: pool.map(partial(seconds, limit=limit, **change), usual)
            for label, change in changes.items()
        }
        for label, times in runs.items():
            print(row(label, list(times), usual, limit), flush=True)


if __name__ == "__main__":
    main()
