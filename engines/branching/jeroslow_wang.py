"""Jeroslow-Wang: branch on the literal with the greatest sum of 2^-size over its clauses."""

from collections.abc import Mapping
from typing import Any

import cython
from cython.cimports.engines.branching.weighted import LONGEST_WEIGHED, WeightedRule
from cython.cimports.engines.formula import Formula
from cython.cimports.engines.native import i128


@cython.cclass
class JeroslowWang(WeightedRule):
    def __init__(self, formula: Formula, options: Mapping[str, Any]) -> None:
        super().__init__(formula, options)
        self.dynamic = options["jw_dynamic"]
        self.two_sided = options["jw_two_sided"]
        self.size_matters = True
        self.unit = 0.5**LONGEST_WEIGHED
        for size in range(LONGEST_WEIGHED + 1):
            self.weights[size] = cython.cast(i128, 1) << (LONGEST_WEIGHED - size)
