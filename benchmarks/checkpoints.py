"""What checkpoints cost."""

from __future__ import annotations

import json
import subprocess
import threading
import time
from collections.abc import Iterator, Sequence
from contextlib import contextmanager, suppress
from pathlib import Path
from statistics import fmean, geometric_mean
from tempfile import TemporaryDirectory
from typing import Any

import click
from solvers import portfolio_command

from portfolio.api.request import SECONDS_BETWEEN_CHECKPOINTS

FORMULAS = click.Path(exists=True, dir_okay=False, path_type=Path)


def timed(formula: Path, seed: int, *arguments: object) -> tuple[float, dict[str, Any]]:
    """The whole command's seconds, and its JSON."""
    command = [*portfolio_command("--json", formula, str(seed)), *map(str, arguments)]
    started = time.monotonic()
    done = subprocess.run(command, stdout=subprocess.PIPE, check=False)
    if done.returncode not in (0, 10, 20):
        raise click.ClickException(f"{formula}: the exit status was {done.returncode}")
    return time.monotonic() - started, json.loads(done.stdout)


def ticks_of(result: dict[str, Any]) -> int:
    return sum(worker["counters"].get("ticks", 0) for worker in result["workers"])


def whole_and_cut(formula: Path, seed: int, jobs: int, count: int) -> tuple[float, float, float]:
    """Both times, and the ratio of the work. Each leg but the last gets its part of the first."""
    whole, expected = timed(formula, seed, "-j", jobs)
    cut, ticks = 0.0, 0
    with TemporaryDirectory() as scratch:
        for leg in range(1, count + 1):
            limit = ("-t", whole / count) if leg < count else ()
            seconds, result = timed(
                formula, seed, "-j", jobs, "--checkpoint", f"{scratch}/c", *limit
            )
            cut, ticks = cut + seconds, ticks + ticks_of(result)
            if result["status"] != "UNKNOWN":
                break
    if result["status"] != expected["status"]:
        raise click.ClickException(f"{formula}: the legs gave {result['status']}")
    return whole, cut, ticks / ticks_of(expected)


@click.group(help=__doc__)
def main() -> None:
    pass


@main.command()
@click.argument("formulas", nargs=-1, required=True, type=FORMULAS)
@click.option("--jobs", default=2, show_default=True)
@click.option("--count", default=5, show_default=True, help="How many legs.")
@click.option("--seeds", default=2, show_default=True)
def legs(formulas: Sequence[Path], jobs: int, count: int, seeds: int) -> None:
    """All legs' whole commands over one with no checkpoint."""
    print(f"| Formula | In one piece | In {count} legs | Ratio | Of ticks |\n{'|---' * 5}|")
    ratios = []
    for formula in formulas:
        runs = [whole_and_cut(formula, seed, jobs, count) for seed in range(seeds)]
        whole, cut, work = map(geometric_mean, zip(*runs, strict=True))
        ratios.append((cut / whole, work))
        cells = f"{whole:.2f} s | {cut:.2f} s | {cut / whole:.2f} | {work:.2f}"
        print(f"| `{formula.stem}` | {cells} |", flush=True)
    means = (f"{geometric_mean(column):.2f}" for column in zip(*ratios, strict=True))
    print(f"| Geometric mean | | | {' | '.join(means)} |")


@main.command()
@click.argument("formula", type=FORMULAS)
@click.option("--jobs", default=2, show_default=True)
@click.option("--every", default=1.0, show_default=True, help="Seconds between two saves.")
@click.option("--repeats", default=3, show_default=True)
def saving(formula: Path, jobs: int, every: float, repeats: int) -> None:
    """What a save adds to a deterministic race, whose search it does not change."""
    race = "-j", jobs, "--deterministic"
    plain, saved, saves, size = [], [], [], 0
    for _ in range(repeats):
        plain.append(timed(formula, 0, *race)[0])
        with TemporaryDirectory() as scratch, versions_of(Path(scratch, "c")) as versions:
            keeping = "--checkpoint", f"{scratch}/c", "--checkpoint-every", every
            saved.append(timed(formula, 0, *race, *keeping)[0])
        saves.append(len(versions))
        size = max([size, *versions.values()])
    if not sum(saves):
        raise click.ClickException("the formula was solved before the first save")
    each = (sum(saved) - sum(plain)) / sum(saves)
    print(f"{fmean(plain):.1f} s without; {fmean(saved):.1f} s with {fmean(saves):.1f} saves")
    print(f"A save of up to {size / 1e6:.0f} MB adds {each:.2f} s")
    print(f"That is {each / SECONDS_BETWEEN_CHECKPOINTS:.2%} at the default interval")


@contextmanager
def versions_of(path: Path) -> Iterator[dict[int, int]]:
    """The size of each that appears meanwhile, by its time."""
    versions: dict[int, int] = {}
    ended = threading.Event()

    def watch() -> None:
        while not ended.wait(0.05):
            with suppress(FileNotFoundError):
                found = path.stat()
                versions[found.st_mtime_ns] = found.st_size

    (watcher := threading.Thread(target=watch, daemon=True)).start()
    yield versions
    ended.set()
    watcher.join()
    # The last holds only the answer.
    versions.pop(path.stat().st_mtime_ns, None)


if __name__ == "__main__":
    main()
