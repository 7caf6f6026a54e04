"""Gives a formula to a library that takes lists of integers."""

from __future__ import annotations

from collections.abc import Callable

import cython
from cython.cimports.engines.formula import Formula, engine_literal
from cython.cimports.engines.native import i32, i64, sign_of, u64, variable_of
from cython.cimports.engines.randomness import Random, random_bits
from cython.cimports.libc.stdlib import calloc, free


def feed_clauses(formula: Formula, seed: u64, take: Callable[[list[int]], object]) -> None:
    """Numbers the variables without gaps. Any seed but 0 shuffles the clauses.

    That is the only way to vary a solver that takes no seed.
    """
    starts = cython.cast(cython.pointer[i64], calloc(formula.clauses + 1, 8))
    if not starts:
        raise MemoryError
    random = cython.declare(Random[1])
    random.state = seed
    position: i64 = 0
    for clause in range(formula.clauses):
        other: i64 = random_bits(random) % (clause + 1) if seed else clause
        starts[clause] = starts[other]
        starts[other] = position
        while formula.literals[position]:
            position += 1
        position += 1
    try:
        for position in starts[: formula.clauses]:
            literals = []
            while formula.literals[position]:
                literal = engine_literal(formula, formula.literals[position])
                literals.append(sign_of(literal) * cython.cast(i32, variable_of(literal) + 1))
                position += 1
            take(literals)
    finally:
        free(starts)
