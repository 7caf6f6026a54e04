"""VSIDS: branch on the variable that took part in most recent conflicts."""

from collections.abc import Mapping
from typing import Any

import cython
from cython.cimports.engines.branching.rule import Rule, Standing
from cython.cimports.engines.formula import Formula
from cython.cimports.engines.native import (
    NONE,
    Literal,
    Literals,
    Value,
    Variable,
    i64,
    positive,
    u32,
    variable_of,
)
from cython.cimports.engines.structures.heap import (
    Heap,
    in_heap,
    insert,
    raise_key,
    release_heap,
    remove_top,
    reset_heap,
    widen_heap,
)
from cython.cimports.engines.structures.memory import StackRef, allocate, resize
from cython.cimports.engines.structures.randomness import random_below
from cython.cimports.libc.math import exp2, log2

RESCALE_ABOVE = cython.declare(cython.double, 1e150)
# An activity is the binary logarithm of a score over the increment, in fixed point.
ACTIVITY_OF_ONE = cython.declare(cython.double, 2.0**31)
ACTIVITY_A_BIT = cython.declare(cython.double, 2.0**20)
MOST_BITS = cython.declare(cython.double, 64)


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
    suspended: cython.bint

    def __init__(self, formula: Formula, options: Mapping[str, Any]) -> None:
        super().__init__(formula, options)
        self.increment = options["vsids_increment"]
        self.growth = options["vsids_growth"]
        self.random_interval = options["random_interval"]

    @cython.cfunc
    def start(self) -> cython.void:
        self.scores = cython.cast(cython.p_double, allocate(self.variables, 8))
        if not self.suspended:
            self.resume()

    @cython.cfunc
    def suspend(self) -> cython.void:
        self.suspended = True
        release_heap(self.heap)
        self.heap.entries, self.heap.places = cython.NULL, cython.NULL

    @cython.cfunc
    def resume(self) -> cython.void:
        self.suspended = False
        reset_heap(self.heap, self.variables)
        for variable in range(self.variables):
            self.enqueue(variable)

    @cython.cfunc
    def renumber(
        self, origins: cython.pointer[u32], variables: u32, values: cython.pointer[Value]
    ) -> cython.void:
        if variables > self.variables:
            self.scores = cython.cast(cython.p_double, resize(self.scores, variables, 8))
            self.ranks = cython.cast(cython.pointer[u32], resize(self.ranks, 2 * variables, 4))
        for variable in range(variables):
            origin = origins[variable]
            known: cython.bint = origin < self.variables
            rank: u32 = self.rank_of(origin) if known else NONE + variable
            self.scores[variable] = self.scores[origin] if known else 0
            self.ranks[positive(variable)] = self.ranks[positive(variable) + 1] = rank
        self.variables, self.values = variables, values
        if not self.suspended:
            self.resume()

    @cython.cfunc
    def widen(self, variables: u32, capacity: u32, values: cython.pointer[Value]) -> cython.void:
        self.scores = cython.cast(cython.p_double, resize(self.scores, capacity, 8))
        self.ranks = cython.cast(cython.pointer[u32], resize(self.ranks, 2 * capacity, 4))
        if not self.suspended:
            widen_heap(self.heap, capacity)
        for variable in range(self.variables, variables):
            self.scores[variable] = 0
            self.ranks[positive(variable)] = self.ranks[positive(variable) + 1] = NONE + variable
            if not self.suspended:
                self.enqueue(variable)
        self.variables, self.values = variables, values

    @cython.cfunc
    @cython.inline
    def rank_of(self, variable: Variable) -> u32:
        return min(self.ranks[positive(variable)], self.ranks[positive(variable) + 1])

    @cython.cfunc
    @cython.inline
    def enqueue(self, variable: Variable) -> cython.void:
        insert(self.heap, variable, self.scores[variable], self.rank_of(variable))

    @cython.cfunc
    def best_score(self) -> cython.double:
        while self.heap.size and self.values[positive(self.heap.entries[0].item)]:
            remove_top(self.heap)
            self.count.hidden_ticks += 4
        return self.heap.entries[0].key if self.heap.size else 0

    @cython.cfunc
    def choose(self, trail: Literals, size: i64) -> Literal:
        self.best_score()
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
    def note_conflict(self, touched: StackRef, learned: StackRef) -> cython.void:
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
        self.resume()

    @cython.cfunc
    def score(self, literal: Literal) -> cython.double:
        return self.scores[variable_of(literal)]

    @cython.cfunc
    def record(self, standings: cython.pointer[Standing]) -> cython.void:
        for variable in range(self.variables):
            standings[variable].rank = self.rank_of(variable) + 1
            score = self.scores[variable] / self.increment
            if score > 0:
                activity = ACTIVITY_OF_ONE + ACTIVITY_A_BIT * min(log2(score), MOST_BITS)
                standings[variable].activity = cython.cast(u32, activity)

    @cython.cfunc
    def recall(self, standings: cython.pointer[Standing]) -> cython.void:
        for variable in range(self.variables):
            rank, activity = standings[variable].rank, standings[variable].activity
            if rank:
                self.ranks[positive(variable)] = self.ranks[positive(variable) + 1] = rank - 1
            if activity:
                bits = min((activity - ACTIVITY_OF_ONE) / ACTIVITY_A_BIT, MOST_BITS)
                self.scores[variable] = self.increment * exp2(bits)
        if not self.suspended:
            self.resume()
