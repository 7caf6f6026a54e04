"""PAWS (Thornton et al.): descend on weighted clauses, and raise weights when stuck."""

from collections.abc import Mapping
from typing import Any

import cython
from cython.cimports.engines.formula import Formula
from cython.cimports.engines.local.search import LocalSearch
from cython.cimports.engines.local.walk import change_weight, weigh_clauses
from cython.cimports.engines.native import NONE, Literal, i64, u32, variable_of
from cython.cimports.engines.structures.clause_table import literals_of, size_of
from cython.cimports.engines.structures.memory import Stack, push
from cython.cimports.engines.structures.randomness import random_below, random_fraction
from cython.cimports.libc.math import sqrt

from engines.statistics import slot_of

WEIGHT_RAISES = cython.declare(cython.int, slot_of("weight_raises"))
# With more falsified clauses than this, a step looks at only some of them.
MOST_EXAMINED = cython.declare(u32, 100)
PERIODS = cython.declare(i64[6], [6, 10, 5, 8, 5, 16])
# The values in `PERIODS` take turns. The first turn lasts this long, and later ones longer.
TICKS_A_TURN = cython.declare(cython.double, 2_000_000)
FLAT_CHANCE = cython.declare(cython.double, 0.15)


@cython.final
@cython.cclass
class Paws(LocalSearch):
    period: i64
    raises: i64
    # The clauses that weigh more than 1.
    heavy = cython.declare(Stack[1])
    # The literals that tie for the greatest gain.
    best = cython.declare(Stack[1])

    def __init__(self, formula: Formula, options: Mapping[str, Any], seed: int) -> None:
        super().__init__(formula, options, seed)
        self.period = options["paws_period"]

    @cython.cfunc
    def present_period(self) -> i64:
        """The best period varies sharply between formulas, so by default several take turns."""
        if self.period:
            return self.period
        turn = cython.cast(i64, sqrt(self.count.ticks / TICKS_A_TURN))
        return PERIODS[turn % 6]

    @cython.cfunc
    def prepare(self) -> cython.void:
        weigh_clauses(self.walk)

    @cython.cfunc
    def pick(self) -> Literal:
        walk, best = self.walk, self.best
        examined: u32 = min(walk.falsified_count, MOST_EXAMINED)
        first = random_below(self.random, walk.falsified_count - examined + 1)
        most: i64 = 0
        best.size = 0
        for clause in walk.falsified[first : first + examined]:
            self.count.ticks += 1 + size_of(walk.table, clause) // 8
            for literal in literals_of(walk.table, clause)[: size_of(walk.table, clause)]:
                gain: i64 = walk.makes[variable_of(literal)]
                gain -= walk.breaks[variable_of(literal)]
                if gain > most:
                    most, best.size = gain, 0
                if gain == most:
                    push(best, literal)
        if most or (best.size and random_fraction(self.random) < FLAT_CHANCE):
            return best.data[random_below(self.random, best.size)]
        for clause in walk.falsified[first : first + examined]:
            if walk.weights[clause] == 1:
                push(self.heavy, clause)
            change_weight(walk, clause, 1)
        self.statistics[WEIGHT_RAISES] += 1
        self.raises += 1
        if self.raises >= self.present_period():
            self.raises = 0
            self.lighten()
        return NONE

    @cython.cfunc
    def lighten(self) -> cython.void:
        self.count.ticks += self.heavy.size // 2
        kept: i64 = 0
        for clause in self.heavy.data[: self.heavy.size]:
            change_weight(self.walk, clause, -1)
            self.heavy.data[kept] = clause
            kept += self.walk.weights[clause] > 1
        self.heavy.size = kept
