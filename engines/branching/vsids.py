"""VSIDS: branch on the variable that took part in most recent conflicts."""

from __future__ import annotations

from collections.abc import Mapping
from typing import Any

import cython
from cython.cimports.engines.branching.heap import (
    Heap,
    in_heap,
    insert,
    raise_key,
    remove_top,
    widen_heap,
)
from cython.cimports.engines.branching.rule import Rule
from cython.cimports.engines.formula import Formula
from cython.cimports.engines.memory import StackRef, allocate
from cython.cimports.engines.native import (
    NONE,
    Literal,
    Literals,
    Variable,
    i64,
    positive,
    variable_of,
)
from cython.cimports.engines.randomness import random_below

RESCALE_ABOVE = cython.declare(cython.double, 1e150)


@cython.final
@cython.cclass
class Vsids(Rule):
    heap = cython.declare(Heap[1])
    scores: cython.p_double
    increment: cython.double
    growth: cython.double
    random_interval: i64
    conflicts: i64
    random_due: cython.bint

    def __init__(self, formula: Formula, options: Mapping[str, Any]) -> None:
        super().__init__(formula, options)
        self.increment = options["vsids_increment"]
        self.growth = options["vsids_growth"]
        self.random_interval = options["random_interval"]

    @cython.cfunc
    def start(self) -> cython.void:
        self.scores = cython.cast(cython.p_double, allocate(self.variables, 8))
        widen_heap(self.heap, self.variables)
        for variable in range(self.variables):
            self.enqueue(variable)

    @cython.cfunc
    @cython.inline
    def enqueue(self, variable: Variable) -> cython.void:
        rank = min(self.ranks[positive(variable)], self.ranks[positive(variable) + 1])
        insert(self.heap, variable, self.scores[variable], rank)

    @cython.cfunc
    def choose(self, trail: Literals, size: i64) -> Literal:
        while self.heap.size and self.values[positive(self.heap.entries[0].item)]:
            remove_top(self.heap)
        if not self.heap.size:
            return NONE
        while self.random_due:
            # Every unassigned variable is in the heap once, so this is uniform among them.
            literal = positive(self.heap.entries[random_below(self.random, self.heap.size)].item)
            if not self.values[literal]:
                self.random_due = False
                return literal
        return positive(self.heap.entries[0].item)

    @cython.cfunc
    def retract(self, trail: Literals, start: i64, size: i64) -> cython.void:
        for literal in trail[start:size]:
            if not in_heap(self.heap, variable_of(literal)):
                self.enqueue(variable_of(literal))

    @cython.cfunc
    def note_conflict(self, touched: StackRef) -> cython.void:
        for variable in touched.data[: touched.size]:
            self.scores[variable] += self.increment
            if in_heap(self.heap, variable):
                raise_key(self.heap, variable, self.scores[variable])
        self.increment *= self.growth
        if self.increment > RESCALE_ABOVE:
            self.rescale()
        self.conflicts += 1
        if self.random_interval and self.conflicts % self.random_interval == 0:
            self.random_due = True

    @cython.cfunc
    def rescale(self) -> cython.void:
        self.increment /= RESCALE_ABOVE
        for variable in range(self.variables):
            self.scores[variable] /= RESCALE_ABOVE
        # Scores that underflow become ties, which may order differently: rebuild the heap.
        size = self.heap.size
        self.heap.size = 0
        for place in range(size):
            self.enqueue(self.heap.entries[place].item)

    @cython.cfunc
    def score(self, literal: Literal) -> cython.double:
        return self.scores[variable_of(literal)]
