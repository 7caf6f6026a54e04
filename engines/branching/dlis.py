"""DLIS: branch on the literal that is in most open clauses."""

from collections.abc import Mapping
from typing import Any

import cython
from cython.cimports.engines.branching.weighted import LONGEST_WEIGHED, WeightedRule
from cython.cimports.engines.formula import Formula


@cython.cclass
class Dlis(WeightedRule):
    def __init__(self, formula: Formula, options: Mapping[str, Any]) -> None:
        super().__init__(formula, options)
        self.dynamic = True
        self.unit = 1
        for size in range(LONGEST_WEIGHED + 1):
            self.weights[size] = 1
