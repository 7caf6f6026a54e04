"""The loop of every local search. A method only says what to flip next."""

from __future__ import annotations

from collections.abc import Mapping
from typing import Any

import cython
from cython.cimports.engines.contract import GAVE_UP, NOT_YET, SATISFIABLE, Engine, Status
from cython.cimports.engines.events import FLIP, TRY, emit, emit_one
from cython.cimports.engines.formula import Formula, dimacs_literal
from cython.cimports.engines.local.walk import flip, prepare_walk, start_walk
from cython.cimports.engines.memory import push, reserve
from cython.cimports.engines.native import NONE, Literal, Variable, positive
from cython.cimports.engines.occurrences import append_clause
from cython.cimports.engines.randomness import random_below


@cython.cclass
class LocalSearch(Engine):
    def __init__(self, formula: Formula, options: Mapping[str, Any], seed: int) -> None:
        super().__init__(formula, options, seed)
        self.flips_per_try = options["flips_per_try"]

    def explain(self) -> str:
        return "the formula has an empty clause, and local search cannot refute"

    @cython.cfunc
    def load(self) -> cython.void:
        while self.read_clause():
            if not self.clause.size:
                self.status = GAVE_UP
                return
            append_clause(self.walk.table, self.clause)
        prepare_walk(self.walk, self.variables)
        reserve(self.clause, self.variables)
        self.prepare()
        self.start_try()

    @cython.cfunc
    def prepare(self) -> cython.void:
        """Called once the clauses are in the walk's table."""

    @cython.cfunc
    def start_try(self) -> cython.void:
        walk = self.walk
        for variable in range(self.variables):
            walk.is_false[variable] = random_below(self.random, 2)
        self.count.ticks += start_walk(walk)
        if self.events:
            emit(self.events, TRY, walk.falsified_count)
            for variable in range(self.variables):
                literal = positive(variable) + walk.is_false[variable]
                push(self.events, dimacs_literal(self.formula, literal))
            push(self.events, 0)

    @cython.cfunc
    def pick(self) -> Literal:
        """A false literal to make true, or NONE to stay put. Some clause is falsified."""
        return NONE

    @cython.cfunc
    def search(self) -> Status:
        walk = self.walk
        while walk.falsified_count:
            if self.count.ticks >= self.tick_limit:
                return NOT_YET
            if 0 < self.flips_per_try * (self.count.restarts + 1) <= self.count.flips:
                self.count.restarts += 1
                self.start_try()
                continue
            literal = self.pick()
            if literal == NONE:
                continue
            if walk.weights:
                self.count.ticks += flip(walk, literal, True)
            else:
                self.count.ticks += flip(walk, literal, False)
            self.count.flips += 1
            if self.events:
                emit_one(
                    self.events, FLIP, walk.falsified_count, dimacs_literal(self.formula, literal)
                )
        return SATISFIABLE

    @cython.cfunc
    def is_true(self, variable: Variable) -> cython.bint:
        return not self.walk.is_false[variable]
