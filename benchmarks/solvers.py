"""Whole commands, for `portfolio.bench` to time as outside solvers."""

from __future__ import annotations

import shlex
import shutil
import sys

PEERS = {
    "kissat": ["kissat", "-q", "{formula}"],
    "cadical": ["cadical", "-q", "{formula}"],
    "minisat": ["minisat", "-verb=0", "-no-pre", "{formula}", "/dev/stdout"],
    "cryptominisat5": ["cryptominisat5", "--verb", "0", "-t", "2", "{formula}"],
}


def installed_peers() -> list[str]:
    return [name for name in PEERS if shutil.which(name)]


def portfolio_command(
    arguments: str, formula: object = "{formula}", seed: str = "{seed}"
) -> list[str]:
    words = ["solve", f"--seed={seed}", *shlex.split(arguments), str(formula)]
    return [sys.executable, "-P", "-m", "portfolio", *words]
