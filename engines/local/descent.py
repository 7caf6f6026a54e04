"""A short probSAT run that ends on the best assignment it met. CDCL takes phases from it."""

import cython
from cython.cimports.engines.contract import Counters
from cython.cimports.engines.local.odds import fill_odds, mean_clause_size, pick_by_odds, usual_base
from cython.cimports.engines.local.walk import WalkRef, flip, random_falsified
from cython.cimports.engines.native import i64, u8, variable_of
from cython.cimports.engines.structures.clause_table import size_of
from cython.cimports.engines.structures.memory import allocate, allocate_words, release
from cython.cimports.engines.structures.randomness import Random, random_below
from cython.cimports.libc.string import memcpy


@cython.cfunc
def descend(
    walk: WalkRef, random: cython.pointer[Random], count: cython.pointer[Counters], tick_limit: i64
) -> cython.void:
    """The walk must have been started. Afterwards only its `is_false` is valid."""
    odds = cython.declare(cython.double[64])
    # Structured formulas follow no rule for the best base, so half of all runs use 2.
    fill_odds(odds, 2.0 if random_below(random, 2) else usual_base(mean_clause_size(walk)))
    best = cython.cast(cython.pointer[u8], allocate(walk.variables, 1))
    memcpy(best, walk.is_false, walk.variables)
    fewest = walk.falsified_count
    # The flips since `best`, as long as replaying them is cheaper than a copy.
    room = walk.variables // 8 + 1
    flipped = allocate_words(room)
    flips: i64 = 0
    while walk.falsified_count and count.ticks < tick_limit:
        clause = random_falsified(walk, random)
        literal = pick_by_odds(walk, clause, odds, random)
        count.ticks += flip(walk, literal, False) + size_of(walk.table, clause) // 4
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
