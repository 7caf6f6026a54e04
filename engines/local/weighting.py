"""The step of PAWS (Thornton et al.): descend on weighted clauses, and raise weights when stuck."""

import cython
from cython.cimports.engines.contract import Counters
from cython.cimports.engines.local.walk import WalkRef, change_weight
from cython.cimports.engines.local.weighting import WeightingRef
from cython.cimports.engines.native import NONE, Literal, i64, u32, variable_of
from cython.cimports.engines.structures.clause_table import literals_of, size_of
from cython.cimports.engines.structures.memory import push
from cython.cimports.engines.structures.randomness import Random, random_below, random_fraction

# With more falsified clauses than this, a step looks at only some of them.
MOST_EXAMINED = cython.declare(u32, 100)
PERIODS = cython.declare(i64[6], [6, 10, 5, 8, 5, 16])
FLAT_CHANCE = cython.declare(cython.double, 0.15)


@cython.cfunc
def period_of_turn(turn: i64) -> i64:
    """The best period varies sharply between formulas, so several take turns."""
    return PERIODS[turn % 6]


@cython.cfunc
def pick_by_weights(
    walk: WalkRef,
    weighting: WeightingRef,
    random: cython.pointer[Random],
    count: cython.pointer[Counters],
) -> Literal:
    """Returns a false literal to flip, or NONE if it has raised weights instead."""
    best = weighting.best
    examined: u32 = min(walk.falsified_count, MOST_EXAMINED)
    first = random_below(random, walk.falsified_count - examined + 1)
    most: i64 = 0
    best.size = 0
    for clause in walk.falsified[first : first + examined]:
        count.ticks += 1 + size_of(walk.table, clause) // 8
        for literal in literals_of(walk.table, clause)[: size_of(walk.table, clause)]:
            gain: i64 = walk.makes[variable_of(literal)]
            gain -= walk.breaks[variable_of(literal)]
            if gain > most:
                most, best.size = gain, 0
            if gain == most:
                push(best, literal)
    if most or (best.size and random_fraction(random) < FLAT_CHANCE):
        return best.data[random_below(random, best.size)]
    for clause in walk.falsified[first : first + examined]:
        if walk.weights[clause] == 1:
            push(weighting.heavy, clause)
        change_weight(walk, clause, 1)
    weighting.raises += 1
    if weighting.raises >= weighting.period:
        weighting.raises = 0
        count.ticks += weighting.heavy.size // 2
        lighten(walk, weighting)
    return NONE


@cython.cfunc
def lighten(walk: WalkRef, weighting: WeightingRef) -> cython.void:
    heavy = weighting.heavy
    kept: i64 = 0
    for clause in heavy.data[: heavy.size]:
        change_weight(walk, clause, -1)
        heavy.data[kept] = clause
        kept += walk.weights[clause] > 1
    heavy.size = kept
