"""Writes 60 small formulas of four kinds into a folder, to try `portfolio bench` on."""

from __future__ import annotations

import random
import sys
from itertools import combinations, product
from pathlib import Path

Clauses = list[list[int]]


def random_3sat(variables: int, ratio: float, rng: random.Random) -> Clauses:
    return [
        [rng.choice((-1, 1)) * name for name in rng.sample(range(1, variables + 1), 3)]
        for _ in range(round(ratio * variables))
    ]


def colouring(nodes: int, colours: int, edges: int, rng: random.Random) -> Clauses:
    clauses = [[node * colours + c + 1 for c in range(colours)] for node in range(nodes)]
    for ends in rng.sample(list(combinations(range(nodes), 2)), edges):
        clauses += [[-(node * colours + c + 1) for node in ends] for c in range(colours)]
    return clauses


def parity_in_two_orders(inputs: int, rng: random.Random) -> Clauses:
    """Claims that the sum of the inputs is odd one way round, and even another."""
    clauses, fresh = [], inputs
    for sign in (1, -1):
        total, *rest = rng.sample(range(1, inputs + 1), inputs)
        for name in rest:
            fresh += 1
            signs = product((1, -1), repeat=2)
            clauses += [[a * total, b * name, -a * b * fresh] for a, b in signs]
            total = fresh
        clauses.append([sign * total])
    return clauses


def main(folder: Path) -> None:
    rng = random.Random(1)
    for size in range(15):
        kinds = {
            "loose": random_3sat(150 + 40 * size, 4.1, rng),
            "tight": random_3sat(120 + 10 * size, 4.5, rng),
            "colouring": colouring(60 + 4 * size, 5, 420 + 27 * size, rng),
            "parity": parity_in_two_orders(12 + 2 * size, rng),
        }
        for kind, clauses in kinds.items():
            variables = max(abs(literal) for clause in clauses for literal in clause)
            lines = [" ".join(map(str, [*clause, 0])) for clause in clauses]
            (folder / kind).mkdir(parents=True, exist_ok=True)
            text = "\n".join([f"p cnf {variables} {len(clauses)}", *lines, ""])
            (folder / kind / f"{size:02}.cnf").write_text(text)


if __name__ == "__main__":
    if len(sys.argv) != 2:
        sys.exit(f"usage: python {sys.argv[0]} FOLDER")
    main(Path(sys.argv[1]))
