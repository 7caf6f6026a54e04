"""WalkSAT, as Selman, Kautz and Cohen defined it."""

from collections.abc import Mapping
from typing import Any

import cython
from cython.cimports.engines.formula import Formula
from cython.cimports.engines.local.search import LocalSearch
from cython.cimports.engines.local.walk import random_falsified
from cython.cimports.engines.native import NONE, Literal, Literals, u32, variable_of
from cython.cimports.engines.structures.clause_table import literals_of, size_of
from cython.cimports.engines.structures.memory import allocate_words
from cython.cimports.engines.structures.randomness import random_below, random_fraction


@cython.final
@cython.cclass
class WalkSat(LocalSearch):
    noise: cython.double
    # The literals that tie for the fewest breaks.
    best: Literals

    def __init__(self, formula: Formula, options: Mapping[str, Any], seed: int) -> None:
        super().__init__(formula, options, seed)
        self.noise = options["noise"]

    @cython.cfunc
    def prepare(self) -> cython.void:
        self.best = allocate_words(self.variables)

    @cython.cfunc
    def pick(self) -> Literal:
        clause = random_falsified(self.walk, self.random)
        literals = literals_of(self.walk.table, clause)
        size = size_of(self.walk.table, clause)
        best = self.best
        fewest: u32 = NONE
        ties: u32 = 0
        for literal in literals[:size]:
            breaks = self.walk.breaks[variable_of(literal)]
            ties = 0 if breaks < fewest else ties
            fewest = min(fewest, breaks)
            best[ties] = literal
            ties += breaks == fewest
        self.count.ticks += size // 4
        if fewest and random_fraction(self.random) < self.noise:
            return literals[random_below(self.random, size)]
        return best[random_below(self.random, ties)]
