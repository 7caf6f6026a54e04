"""A short probSAT run that ends on the best assignment it met. CDCL takes phases from it."""

from __future__ import annotations

import cython
from cython.cimports.engines.contract import Counters
from cython.cimports.engines.local.walk import WalkRef, flip
from cython.cimports.engines.memory import allocate, allocate_words, release
from cython.cimports.engines.native import Literal, i64, u8, u32, variable_of
from cython.cimports.engines.occurrences import literals_of, size_of
from cython.cimports.engines.randomness import Random, random_below, random_fraction
from cython.cimports.libc.string import memcpy


@cython.cfunc
def descend(
    walk: WalkRef, random: cython.pointer[Random], count: cython.pointer[Counters], tick_limit: i64
) -> cython.void:
    """Needs a started walk. Afterwards only its `is_false` is valid."""
    weights = cython.declare(cython.double[64])
    fill_weights(weights, walk, random)
    best = cython.cast(cython.pointer[u8], allocate(walk.variables, 1))
    memcpy(best, walk.is_false, walk.variables)
    fewest = walk.falsified_count
    # The flips since `best`, as long as replaying them is cheaper than a copy.
    room = walk.variables // 8 + 1
    flipped = allocate_words(room)
    flips: i64 = 0
    while walk.falsified_count and count.ticks < tick_limit:
        clause = walk.falsified[random_below(random, walk.falsified_count)]
        literal = pick(walk, clause, weights, random)
        count.ticks += flip(walk, literal) + size_of(walk.table, clause) // 4
        count.flips += 1
        if flips < room:
            flipped[flips] = variable_of(literal)
        flips += 1
        if walk.falsified_count < fewest:
            fewest = walk.falsified_count
            if flips > room:
                memcpy(best, walk.is_false, walk.variables)
            else:
                for variable in flipped[:flips]:
                    best[variable] ^= 1
            flips = 0
    memcpy(walk.is_false, best, walk.variables)
    release(best)
    release(flipped)


@cython.cfunc
def fill_weights(
    weights: cython.p_double, walk: WalkRef, random: cython.pointer[Random]
) -> cython.void:
    """A flip that breaks b clauses weighs base^-b.

    Balint and Schöning's best bases rise from 2.5 for 3-SAT to about 5.4 for 7-SAT. Structured
    formulas follow no such rule, so half of all runs use 2.
    """
    size = walk.table.literals.size / cython.cast(cython.double, max(1, walk.table.clauses))
    base = 2.0 if random_below(random, 2) else min(max(2.0, 2.5 + 0.7 * (size - 3)), 6.0)
    weights[0] = 1
    for breaks in range(1, 64):
        weights[breaks] = weights[breaks - 1] / base


@cython.cfunc
@cython.inline
def pick(
    walk: WalkRef, clause: u32, weights: cython.p_double, random: cython.pointer[Random]
) -> Literal:
    literals = literals_of(walk.table, clause)
    last = size_of(walk.table, clause) - 1
    total = 0.0
    for literal in literals[: last + 1]:
        total += weights[min(walk.breaks[variable_of(literal)], 63)]
    total *= random_fraction(random)
    for literal in literals[:last]:
        total -= weights[min(walk.breaks[variable_of(literal)], 63)]
        if total < 0:
            return literal
    return literals[last]
