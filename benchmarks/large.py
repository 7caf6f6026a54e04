"""Generates large, easy formulas, and measures each stage on them. Needs GNU time and Kissat."""

from __future__ import annotations

import subprocess
import sys
import time
from pathlib import Path
from tempfile import TemporaryDirectory

import click
import numpy as np
from numpy.typing import NDArray
from solvers import portfolio_command

from engines.formula import Formula
from portfolio.dimacs.writer import dimacs_chunks

TO_SEARCH = """
import sys, time
from engines.catalogue import create_engine
from portfolio.configuration.library import shipped_configs
from portfolio.dimacs.reader import read_dimacs
from portfolio.dimacs.tolerance import Tolerance
from portfolio.deadline import Deadline
started = time.perf_counter()
formula = read_dimacs(sys.argv[1], Deadline(), Tolerance())
print(time.perf_counter() - started)
engine = create_engine(formula, {**shipped_configs()["modern"].options, "lucky": False}, 0)
while not engine.counters()["decisions"] and engine.run(10_000).name == "NOT_YET":
    pass
"""


def random_formula(clauses: int) -> NDArray[np.int32]:
    """3-SAT with 2.5 clauses a variable."""
    rng = np.random.default_rng(0)
    rows = rng.integers(1, 2 * clauses // 5, (clauses, 4), dtype=np.int32, endpoint=True)
    rows *= 2 * rng.integers(0, 2, (clauses, 4), dtype=np.int8) - 1
    rows[:, 3] = 0
    return rows.ravel()


def circuit_formula(clauses: int) -> NDArray[np.int32]:
    """AND and XOR gates by turns, on recent wires; one wire in eight is an input."""
    rng = np.random.default_rng(0)
    wires = np.arange(1001, 1001 + 16 * clauses // 49, dtype=np.int32)
    gates = wires[wires % 8 > 0]
    parts = []
    for kind, out in enumerate((gates[0:-1:2], gates[1::2])):
        a, b = (
            (out - rng.integers(*reach, len(out), dtype=np.int32))
            * rng.choice(np.array([1, -1], np.int32), len(out))
            for reach in ((1, 30), (30, 1000))
        )
        end = 0 * out
        parts += [-out, a, end, -out, b, end, out, -a, -b, end] if kind == 0 else []
        for p, q in ((1, 1), (1, -1), (-1, 1), (-1, -1)) if kind else ():
            parts += [-p * q * out, p * a, q * b, end]
    return np.stack(parts, axis=1).ravel()


def timed(command: list[str], expected: int, keep_output: bool = False) -> tuple[float, int, bytes]:
    """Seconds, and the peak bytes of its greatest process."""
    started = time.perf_counter()
    output = subprocess.PIPE if keep_output else subprocess.DEVNULL
    done = subprocess.run(["time", "-f", "%M", *command], stdout=output, stderr=subprocess.PIPE)
    if done.returncode != expected:
        raise click.ClickException(f"{command} ended with {done.returncode}: {done.stderr!r}")
    return time.perf_counter() - started, 1024 * int(done.stderr.split()[-1]), done.stdout


def overrun(path: Path, limit: float) -> float:
    """How long after its time limit the command ends."""
    command = portfolio_command(f"-j 2 -c modern -t {limit} -q", path, "0")
    started = time.perf_counter()
    unknown = subprocess.run(command, stdout=subprocess.DEVNULL, check=False).returncode == 0
    return time.perf_counter() - started - limit if unknown else 0.0


def row(path: Path) -> list[str]:
    seconds, memory, output = timed([sys.executable, "-P", "-c", TO_SEARCH, str(path)], 0, True)
    ours = timed(portfolio_command("", path, "0"), 10)[0]
    kissat = timed(["kissat", "-q", str(path)], 10)[0]
    late = max(overrun(path, limit) for limit in (float(output) / 2, float(output), ours / 2))
    return [
        f"{path.stat().st_size / float(output) / 1e6:.0f} MB/s",
        f"{seconds:.2f} s, {memory / 1e6:.0f} MB",
        f"{ours:.2f} s",
        f"{kissat:.2f} s",
        f"{late:.2f} s",
    ]


@click.command(help=__doc__)
@click.argument("millions", nargs=-1, type=float, required=True)
def main(millions: tuple[float, ...]) -> None:
    print(f"| Formula | Reading | To search | Whole command | Kissat | Past -t |\n{'|---' * 6}|")
    with TemporaryDirectory() as scratch:
        path = Path(scratch, "large.cnf")
        for name, generate in (("random", random_formula), ("circuit", circuit_formula)):
            for size in millions:
                with path.open("wb") as file:
                    file.writelines(dimacs_chunks(Formula(generate(int(size * 1e6)))))
                print(f"| {name}, {size:g} million | {' | '.join(row(path))} |", flush=True)


if __name__ == "__main__":
    main()
