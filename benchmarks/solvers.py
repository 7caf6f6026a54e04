"""Whole commands, for `portfolio.bench` to time as outside solvers."""

from __future__ import annotations

import shlex
import shutil
import sys

# MiniSat predates the competition's format.
MINISAT = (
    'minisat -verb=0 -no-pre "$0" /dev/stdout | '
    "sed -n -E 's/^(SAT|UNSAT)$/s \\1ISFIABLE/p; s/^-?[0-9]/v &/p'"
)
PEERS = {
    "kissat": ["kissat", "-q", "{formula}"],
    "cadical": ["cadical", "-q", "{formula}"],
    "minisat": ["sh", "-c", MINISAT, "{formula}"],
    "cryptominisat5": ["cryptominisat5", "--verb", "0", "-t", "2", "{formula}"],
}


def installed_peers() -> list[str]:
    return [name for name in PEERS if shutil.which(name)]


def portfolio_command(
    arguments: str, formula: object = "{formula}", seed: str = "{seed}"
) -> list[str]:
    words = ["solve", f"--seed={seed}", *shlex.split(arguments), str(formula)]
    return [sys.executable, "-P", "-m", "portfolio", *words]
