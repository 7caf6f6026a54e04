"""How far the order of `classic` moves its members' wins, and what a fair race costs."""

from __future__ import annotations

from collections import Counter, defaultdict
from pathlib import Path
from statistics import fmean
from tempfile import TemporaryDirectory

import click
from corpus import instances

import portfolio
from portfolio.configuration.library import find_lineup
from portfolio.configuration.model import lineup_as_toml


@click.command(help=__doc__)
@click.argument("folder", type=click.Path(exists=True, path_type=Path))
@click.option("--jobs", "counts", type=int, multiple=True, default=[1, 2, 8], help="Repeatable.")
def main(folder: Path, counts: tuple[int, ...]) -> None:
    classic = find_lineup("classic")
    with TemporaryDirectory() as scratch:
        files: dict[tuple[bool, int], Path] = {}
        for fair in (True, False):
            for step in (1, -1):
                files[fair, step] = Path(scratch, f"{len(files)}.toml")
                lineup = classic._replace(members=classic.members[::step], fair=fair)
                files[fair, step].write_text(lineup_as_toml(lineup))
        for jobs in counts:
            _compare(folder, files, jobs)


def _compare(folder: Path, files: dict[tuple[bool, int], Path], jobs: int) -> None:
    wins: dict[tuple[bool, int], Counter[str | None]] = defaultdict(Counter)
    seconds = defaultdict(list)
    for instance in instances(folder):
        for (fair, step), lineup in files.items():
            result = portfolio.solve(instance.path, lineup=lineup, jobs=jobs, timeout=60)
            if instance.status not in (None, result.status):
                raise click.ClickException(f"{instance.path}: {result.status}")
            wins[fair, step][result.winner] += 1
            seconds[fair].append(result.seconds)
    for fair in (True, False):
        forward, backward = wins[fair, 1], wins[fair, -1]
        moved = max(abs(forward[name] - backward[name]) for name in forward | backward)
        label, mean = "fair" if fair else "first answer", 1000 * fmean(seconds[fair])
        print(f"{jobs} jobs, {label}: {moved} wins move, {mean:.1f} ms a solve; {dict(forward)}")


if __name__ == "__main__":
    main()
