"""A short local search that ends on the best assignment it met. CDCL takes phases from it."""

import cython
from cython.cimports.engines.contract import Engine
from cython.cimports.engines.local.odds import fill_odds, mean_clause_size, pick_by_odds, usual_base
from cython.cimports.engines.local.walk import (
    WalkRef,
    flip,
    random_falsified,
    start_walk,
    weigh_clauses,
)
from cython.cimports.engines.local.weighting import (
    Weighting,
    WeightingRef,
    period_of_turn,
    pick_by_weights,
)
from cython.cimports.engines.native import NONE, Literal, i64, u8, u32, variable_of
from cython.cimports.engines.structures.clause_table import size_of
from cython.cimports.engines.structures.memory import (
    allocate,
    allocate_words,
    release,
    release_stack,
)
from cython.cimports.engines.structures.randomness import random_below
from cython.cimports.libc.string import memcpy, memset

# These are numbers of falsified clauses. Weights pay only when few are left.
WORTH_WEIGHING = cython.declare(u32, 200)
NEAR_A_MODEL = cython.declare(u32, 20)
MOST_OVERTIME = cython.declare(i64, 4)


@cython.cfunc
def descend(s: Engine, walk: WalkRef, ticks: i64, turn: i64) -> cython.void:
    """Runs probSAT, and then PAWS. Afterwards only the walk's `is_false` is valid."""
    if 0 < improve(s, walk, cython.NULL, ticks // 2) <= WORTH_WEIGHING:
        weighting = cython.declare(Weighting[1])
        memset(weighting, 0, cython.sizeof(Weighting))
        weighting.period = period_of_turn(turn)
        weigh_clauses(walk)
        improve(s, walk, weighting, ticks)
        release_stack(weighting.heavy)
        release_stack(weighting.best)


@cython.cfunc
def improve(s: Engine, walk: WalkRef, weighting: WeightingRef, ticks: i64) -> u32:
    """Leaves the best assignment in `is_false`, and returns how many clauses it falsifies."""
    s.count.ticks += start_walk(walk)
    started = s.count.ticks
    allowed = ticks
    odds = cython.declare(cython.double[64])
    if not weighting:
        # Structured formulas follow no rule for the best base, so half of all runs use 2.
        fill_odds(odds, 2.0 if random_below(s.random, 2) else usual_base(mean_clause_size(walk)))
    best = cython.cast(cython.pointer[u8], allocate(walk.variables, 1))
    memcpy(best, walk.is_false, walk.variables)
    fewest = walk.falsified_count
    # The flips since `best`, as long as replaying them is cheaper than a copy.
    room = walk.variables // 8 + 1
    flipped = allocate_words(room)
    flips: i64 = 0
    while walk.falsified_count and s.count.ticks < started + allowed:
        literal = step(s, walk, weighting, odds)
        if literal == NONE:
            continue
        s.count.flips += 1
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
            # Progress near a model earns more time. Many UNSAT formulas come to one clause at once.
            if 1 < fewest <= NEAR_A_MODEL:
                allowed = max(allowed, min(3 * (s.count.ticks - started), MOST_OVERTIME * ticks))
    memcpy(walk.is_false, best, walk.variables)
    release(best)
    release(flipped)
    return fewest


@cython.cfunc
@cython.inline
def step(s: Engine, walk: WalkRef, weighting: WeightingRef, odds: cython.p_double) -> Literal:
    """Returns the literal that it has made true, or NONE."""
    if weighting:
        literal = pick_by_weights(walk, weighting, s.random, cython.address(s.count))
        if literal != NONE:
            s.count.ticks += flip(walk, literal, True)
        return literal
    clause = random_falsified(walk, s.random)
    literal = pick_by_odds(walk, clause, odds, s.random)
    s.count.ticks += flip(walk, literal, False) + size_of(walk.table, clause) // 4
    return literal
