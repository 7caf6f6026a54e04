"""PAWS as an engine. Its step is in weighting.py."""

from collections.abc import Mapping
from typing import Any

import cython
from cython.cimports.engines.formula import Formula
from cython.cimports.engines.local.search import LocalSearch
from cython.cimports.engines.local.walk import weigh_clauses
from cython.cimports.engines.local.weighting import Weighting, period_of_turn, pick_by_weights
from cython.cimports.engines.native import NONE, Literal, i64
from cython.cimports.libc.math import sqrt

from engines.statistics import slot_of

WEIGHT_RAISES = cython.declare(cython.int, slot_of("weight_raises"))
# The first period's turn lasts this long, and later ones longer.
TICKS_A_TURN = cython.declare(cython.double, 2_000_000)


@cython.final
@cython.cclass
class Paws(LocalSearch):
    period: i64
    weighting = cython.declare(Weighting[1])

    def __init__(self, formula: Formula, options: Mapping[str, Any], seed: int) -> None:
        super().__init__(formula, options, seed)
        self.period = options["paws_period"]

    @cython.cfunc
    def prepare(self) -> cython.void:
        weigh_clauses(self.walk)
        self.weighting.period = self.period or period_of_turn(0)

    @cython.cfunc
    def pick(self) -> Literal:
        literal = pick_by_weights(
            self.walk, self.weighting, self.random, cython.address(self.count)
        )
        if literal == NONE:
            self.statistics[WEIGHT_RAISES] += 1
            turn = cython.cast(i64, sqrt(self.count.ticks / TICKS_A_TURN))
            self.weighting.period = self.period or period_of_turn(turn)
        return literal
