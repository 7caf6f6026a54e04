"""What can be learned of large races on a few cores. The exchange's share needs `perf`."""

from __future__ import annotations

import os
import re
import subprocess
from contextlib import suppress
from pathlib import Path
from statistics import geometric_mean
from tempfile import TemporaryDirectory

import click
from measured import start_up
from solvers import portfolio_command

import portfolio

EXCHANGE_MODULES = ("exchange", "export", "ring")


def workers_memory() -> int:
    """A page that several processes share is counted once."""
    total = 0
    for pid in Path(f"/proc/self/task/{os.getpid()}/children").read_text().split():
        with suppress(OSError, IndexError):
            rollup = Path(f"/proc/{pid}/smaps_rollup").read_text()
            total += 1024 * int(re.findall(r"Pss: +(\d+)", rollup)[0])
    return total


def memory_a_worker(formula: Path, jobs: int) -> str:
    samples = [0]
    portfolio.solve(
        formula, jobs=jobs, timeout=20, progress=lambda _: samples.append(workers_memory())
    )
    return f"{max(samples) / jobs / 1e6:.0f} MB"


def exchange_share(formula: Path, jobs: int, scratch: Path) -> str:
    record = str(scratch / "perf")
    solve = portfolio_command(f"-j {jobs} --lineup native", formula, "0")
    subprocess.run(["perf", "record", "-o", record, *solve], capture_output=True, check=False)
    report = subprocess.check_output(["perf", "report", "-i", record, "--sort=dso"], text=True)
    shares = re.findall(rf"([\d.]+)% +(?:{'|'.join(EXCHANGE_MODULES)})\.cpython", report)
    return f"{sum(map(float, shares)):.1f}%"


def winners_conflicts(formulas: tuple[Path, ...], jobs: int) -> str:
    conflicts = []
    for formula in formulas:
        result = portfolio.solve(formula, jobs=jobs, lineup="native")
        if result.status != "UNSAT":
            raise click.ClickException(f"{formula} is not UNSAT")
        conflicts += [worker.conflicts for worker in result.workers if worker.outcome == "won"]
    return f"{geometric_mean(conflicts):,.0f}"


@click.command(help=f"{__doc__} LARGE is for memory. All should be UNSAT.")
@click.argument("large", type=click.Path(exists=True, path_type=Path))
@click.argument("formulas", nargs=-1, required=True, type=click.Path(exists=True, path_type=Path))
@click.option("--jobs", "sizes", multiple=True, default=(1, 2, 8, 32, 128), help="Repeatable.")
def main(large: Path, formulas: tuple[Path, ...], sizes: tuple[int, ...]) -> None:
    print(f"| Jobs | Start-up | Memory a worker | Exchange | Winner's conflicts |\n{'|---' * 5}|")
    with TemporaryDirectory() as scratch:
        for jobs in sizes:
            cells = [
                f"{start_up(jobs, 9)[0]:.2f} s",
                memory_a_worker(large, jobs),
                exchange_share(formulas[0], jobs, Path(scratch)),
                winners_conflicts(formulas, jobs),
            ]
            print(f"| {jobs} | {' | '.join(cells)} |", flush=True)


if __name__ == "__main__":
    main()
