"""probSAT (Balint and Schöning): the more clauses a flip breaks, the less likely it is."""

from collections.abc import Mapping
from typing import Any

import cython
from cython.cimports.engines.formula import Formula
from cython.cimports.engines.local.odds import (
    MOST_BREAKS,
    fill_odds,
    mean_clause_size,
    pick_by_odds,
    usual_base,
)
from cython.cimports.engines.local.search import LocalSearch
from cython.cimports.engines.local.walk import random_falsified
from cython.cimports.engines.native import Literal
from cython.cimports.engines.structures.clause_table import size_of


@cython.final
@cython.cclass
class ProbSat(LocalSearch):
    base: cython.double
    odds = cython.declare(cython.double[64])

    def __init__(self, formula: Formula, options: Mapping[str, Any], seed: int) -> None:
        super().__init__(formula, options, seed)
        self.base = options["probsat_base"]

    @cython.cfunc
    def prepare(self) -> cython.void:
        size = mean_clause_size(self.walk)
        if self.base or size > 3.5:
            fill_odds(self.odds, self.base or usual_base(size))
        else:
            # On 3-SAT a polynomial beats any base.
            for breaks in range(MOST_BREAKS + 1):
                self.odds[breaks] = (0.9 + breaks) ** -2.06

    @cython.cfunc
    def pick(self) -> Literal:
        clause = random_falsified(self.walk, self.random)
        self.count.ticks += size_of(self.walk.table, clause) // 4
        return pick_by_odds(self.walk, clause, self.odds, self.random)
