"""WalkSAT, as Selman, Kautz and Cohen defined it."""

from __future__ import annotations

from collections.abc import Mapping
from typing import Any

import cython
from cython.cimports.engines.contract import GAVE_UP, NOT_YET, SATISFIABLE, Engine, Status
from cython.cimports.engines.formula import Formula
from cython.cimports.engines.local.walk import Walk, flip, prepare_walk, start_walk
from cython.cimports.engines.memory import reserve
from cython.cimports.engines.native import NONE, Literal, Variable, i64, u32, variable_of
from cython.cimports.engines.occurrences import append_clause, literals_of, size_of
from cython.cimports.engines.randomness import random_below, random_fraction


@cython.final
@cython.cclass
class WalkSat(Engine):
    walk = cython.declare(Walk[1])
    noise: cython.double
    flips_per_try: i64

    def __init__(self, formula: Formula, options: Mapping[str, Any], seed: int) -> None:
        super().__init__(formula, options, seed)
        self.noise = options["noise"]
        self.flips_per_try = options["flips_per_try"]

    @cython.cfunc
    def load(self) -> cython.void:
        while self.read_clause():
            if not self.clause.size:
                self.status = GAVE_UP
                return
            append_clause(self.walk.table, self.clause)
        prepare_walk(self.walk, self.variables)
        reserve(self.clause, self.variables)
        self.start_try()

    @cython.cfunc
    def start_try(self) -> cython.void:
        for variable in range(self.variables):
            self.walk.is_false[variable] = random_below(self.random, 2)
        self.count.ticks += start_walk(self.walk)

    @cython.cfunc
    def search(self) -> Status:
        while self.walk.falsified_count:
            if self.count.ticks >= self.tick_limit:
                return NOT_YET
            if self.flips_per_try and self.count.flips // self.flips_per_try > self.count.restarts:
                self.count.restarts += 1
                self.start_try()
                continue
            clause = self.walk.falsified[random_below(self.random, self.walk.falsified_count)]
            literal = self.pick(clause)
            self.count.ticks += flip(self.walk, literal)
            self.count.flips += 1
        return SATISFIABLE

    @cython.cfunc
    @cython.inline
    def pick(self, clause: u32) -> Literal:
        literals = literals_of(self.walk.table, clause)
        size = size_of(self.walk.table, clause)
        best = self.clause.data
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

    @cython.cfunc
    def is_true(self, variable: Variable) -> cython.bint:
        return not self.walk.is_false[variable]
