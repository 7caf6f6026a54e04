"""Gives a formula to a solver library, with its variables numbered without gaps."""

from collections.abc import Callable

import cython
from cython.cimports.engines.formula import Formula, engine_literal
from cython.cimports.engines.native import i32, i64, sign_of, u64, variable_of
from cython.cimports.engines.structures.randomness import Random, random_bits


def clause_starts(formula: Formula, seed: u64) -> bytearray:
    """Lists the clauses' offsets. Any seed but 0 shuffles them, to vary a deterministic solver."""
    buffer = bytearray(8 * formula.clauses)
    starts = cython.cast(cython.pointer[i64], cython.cast(cython.p_char, buffer))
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
    return buffer


def feed_lists(formula: Formula, seed: int, take: Callable[[list[int]], object]) -> None:
    position: i64
    for position in memoryview(clause_starts(formula, seed)).cast("q"):
        literals = []
        while formula.literals[position]:
            literals.append(gapless_literal(formula, position))
            position += 1
        take(literals)


@cython.cfunc
def gapless_literal(formula: Formula, position: i64) -> i32:
    literal = engine_literal(formula, formula.literals[position])
    return sign_of(literal) * cython.cast(i32, variable_of(literal) + 1)
