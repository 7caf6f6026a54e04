"""Horn splitting, after SATO: make true the variable that is positive in most non-Horn clauses."""

from collections.abc import Mapping
from typing import Any

import cython
from cython.cimports.engines.branching.weighted import LONGEST_WEIGHED, WeightedRule
from cython.cimports.engines.formula import Formula
from cython.cimports.engines.native import NONE, Literal, Literals, i64


@cython.cclass
class Sato(WeightedRule):
    def __init__(self, formula: Formula, options: Mapping[str, Any]) -> None:
        super().__init__(formula, options)
        self.dynamic = self.size_matters = self.positive_only = True
        self.unit = 1
        for positive_literals in range(2, LONGEST_WEIGHED + 1):
            self.weights[positive_literals] = 1

    @cython.cfunc
    def choose(self, trail: Literals, size: i64) -> Literal:
        best = WeightedRule.choose(self, trail, size)
        # If only Horn clauses are open and none is a unit, setting the rest to false is a model.
        if best == NONE or not self.scores[best]:
            return NONE
        return best
