"""Writes a miter of two copies of a circuit of four-input XORs, numbered copy by copy."""

from __future__ import annotations

import sys
from itertools import product
from math import prod
from random import Random

import click

INPUTS = 1000


def xor_clauses(output: int, inputs: list[int]) -> list[list[int]]:
    return [
        [
            *(sign * wire for sign, wire in zip(signs, inputs, strict=True)),
            -prod(signs) * output,
        ]
        for signs in product((1, -1), repeat=len(inputs))
    ]


def miter(gates: int) -> list[list[int]]:
    """Compares the gates that no other reads."""
    rng = Random(0)
    wiring = [rng.sample(range(1, INPUTS + gate + 1), 4) for gate in range(gates)]
    clauses = []
    for shift in (0, gates):
        for output, inputs in enumerate(wiring, INPUTS + 1 + shift):
            clauses += xor_clauses(output, [wire + shift * (wire > INPUTS) for wire in inputs])
    unread = sorted(set(range(INPUTS + 1, INPUTS + gates + 1)).difference(*wiring))
    first = INPUTS + 2 * gates + 1
    for difference, output in enumerate(unread, first):
        clauses += xor_clauses(difference, [output, output + gates])
    return [*clauses, list(range(first, first + len(unread)))]


@click.command(help=__doc__)
@click.argument("gates", type=click.IntRange(min=1), default=40_000)
def main(gates: int) -> None:
    clauses = miter(gates)
    print("p cnf", clauses[-1][-1], len(clauses))
    sys.stdout.writelines(f"{' '.join(map(str, clause))} 0\n" for clause in clauses)


if __name__ == "__main__":
    main()
