"""Peak memory of `modern`, beyond the interpreter's own, beside Kissat's. Needs GNU time."""

from __future__ import annotations

import json
import subprocess
from pathlib import Path
from statistics import median
from tempfile import TemporaryDirectory

import click
from corpus import instances
from solvers import portfolio_command


def our_bytes(formula: Path, limit: int) -> int:
    command = portfolio_command(f"-j 1 -c modern --json -t {limit}", formula, "0")
    done = subprocess.run(command, capture_output=True, check=False)
    return json.loads(done.stdout)["workers"][0]["peak_memory"]


def kissat_bytes(formula: Path, limit: int) -> int:
    # Started directly, it would inherit this process's peak.
    command = ["time", "-f", "%M", "kissat", "-q", f"--time={limit}", str(formula)]
    return 1024 * int(subprocess.run(command, capture_output=True, check=False).stderr.split()[-1])


@click.command(help=__doc__)
@click.argument("folder", type=click.Path(exists=True, file_okay=False, path_type=Path))
@click.option("--limit", default=20, show_default=True, help="Seconds for each run.")
def main(folder: Path, limit: int) -> None:
    ratios = []
    with TemporaryDirectory() as scratch:
        formula = Path(scratch, "formula.cnf")
        formula.write_text("p cnf 1 1\n1 0\n")
        interpreter = our_bytes(formula, limit)
        for instance in instances(folder):
            formula.write_bytes(instance.text())
            ours, theirs = our_bytes(formula, limit) - interpreter, kissat_bytes(formula, limit)
            ratios.append(ours / theirs)
            print(f"{instance.path.name}\t{ours / 1e6:.1f} MB\t{theirs / 1e6:.1f} MB", flush=True)
    print(f"interpreter {interpreter / 1e6:.0f} MB; ours over Kissat's beyond that:")
    print(f"median {median(ratios):.2f}, greatest {max(ratios):.2f}")


if __name__ == "__main__":
    main()
