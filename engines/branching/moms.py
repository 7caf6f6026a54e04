"""MOMS and MAMS: rules that count occurrences in the shortest open clauses."""

from collections.abc import Mapping
from typing import Any

import cython
from cython.cimports.engines.branching.weighted import (
    LONGEST_WEIGHED,
    WeightedRule,
    add_weight,
    catch_up,
)
from cython.cimports.engines.formula import Formula
from cython.cimports.engines.native import NONE, Literal, Literals, i64, u32
from cython.cimports.engines.structures.memory import allocate_words


@cython.cclass
class Moms(WeightedRule):
    """Picks the literal that is in most open clauses of minimum size."""

    def __init__(self, formula: Formula, options: Mapping[str, Any]) -> None:
        super().__init__(formula, options)
        self.dynamic = self.size_matters = True
        self.unit = 1
        self.shortest = NONE

    @cython.cfunc
    def start(self) -> cython.void:
        self.open_of_size = allocate_words(self.variables + 1)
        WeightedRule.start(self)

    @cython.cfunc
    def choose(self, trail: Literals, size: i64) -> Literal:
        catch_up(self, trail, size)
        shortest: u32 = max(self.size_floor, 1) if self.open_clauses else NONE
        while shortest <= self.variables and not self.open_of_size[shortest]:
            shortest += 1
        self.size_floor = shortest
        if shortest != self.shortest:
            self.shortest = shortest
            self.count.ticks += self.table.clauses // 8
            for clause in range(self.table.clauses):
                self.settle(clause)
        for clause in self.unsettled.data[: self.unsettled.size]:
            self.settle(clause)
        self.unsettled.size = 0
        return WeightedRule.choose(self, trail, size)

    @cython.cfunc
    @cython.final
    def settle(self, clause: u32) -> cython.void:
        state = self.states + clause
        due: cython.bint = state.size == self.shortest and not state.true_literals
        if due != state.boosted:
            state.boosted = due
            add_weight(self, clause, 1 if due else -1, self.mirrored)


@cython.cclass
class Mams(Moms):
    """Picks the literal with the greatest sum of its DLIS score and its negation's MOMS score."""

    def __init__(self, formula: Formula, options: Mapping[str, Any]) -> None:
        super().__init__(formula, options)
        self.mirrored = True
        for size in range(LONGEST_WEIGHED + 1):
            self.weights[size] = 1
