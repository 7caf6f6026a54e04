"""The memory and the pace of one long race, on a miter of multipliers that it cannot refute."""

from __future__ import annotations

import click
from circuits import swapped_multipliers

import portfolio

ROWS = 12


@click.command(help=__doc__)
@click.option("--bits", default=32, show_default=True)
@click.option("--jobs", default=2, show_default=True)
@click.option("--timeout", default=3600.0, show_default=True)
def main(bits: int, jobs: int, timeout: float) -> None:
    row, peak, conflicts, step = 1, 0, 0, timeout / ROWS

    def print_row(conflicts_so_far: int) -> None:
        nonlocal row, peak, conflicts
        pace = (conflicts_so_far - conflicts) / step
        print(f"{row * step:.0f} s\t{peak / 2**20:.0f} MiB\t{pace:.0f} conflicts/s", flush=True)
        row, peak, conflicts = row + 1, 0, conflicts_so_far

    def look(race: portfolio.RaceProgress) -> None:
        nonlocal peak
        peak = max(peak, race.memory)
        if race.seconds >= row * step - 1:
            print_row(race.conflicts)

    result = portfolio.solve(swapped_multipliers(bits), jobs=jobs, timeout=timeout, progress=look)
    print(result.status, f"after {result.seconds:.0f} s")
    for worker in result.workers:
        ticks = worker.counters.get("ticks", 0)
        print(
            f"{worker.config}\t{worker.outcome.value}\t{worker.conflicts} conflicts\t{ticks} ticks"
        )


if __name__ == "__main__":
    main()
