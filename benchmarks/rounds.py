"""The bytes of clauses that two one-core nodes exchange in a round."""

from __future__ import annotations

import re
import subprocess
from contextlib import closing
from pathlib import Path
from statistics import fmean
from tempfile import TemporaryDirectory

import click
from loopback import Loopback
from solvers import portfolio_command


@click.command(help=__doc__)
@click.argument("formulas", nargs=-1, required=True, type=click.Path(exists=True))
def main(formulas: tuple[str, ...]) -> None:
    log = ""
    with TemporaryDirectory() as scratch, closing(Loopback(Path(scratch))) as cluster:
        cluster.add_nodes(2)
        for formula in formulas:
            command = portfolio_command(
                f"-vv -t 6 -c modern --cluster {cluster.address}", formula, "0"
            )
            log += subprocess.run(command, capture_output=True, text=True, check=False).stderr
    rounds = re.findall(r"round: ([1-9]\d*) bytes came in, and (\d+) go", log)
    up, down = [int(one[0]) / 2 for one in rounds], [int(one[1]) for one in rounds]
    print(f"{len(rounds)} rounds; from a node: mean {fmean(up):.0f}, most {max(up):.0f}")
    print(f"to a node: mean {fmean(down):.0f}, most {max(down)}")


if __name__ == "__main__":
    main()
