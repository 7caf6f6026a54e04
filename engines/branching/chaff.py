"""Chaff's VSIDS: each literal has a counter, raised by learned clauses and divided at intervals."""

from collections.abc import Mapping
from typing import Any

import cython
from cython.cimports.engines.branching.rule import Rule
from cython.cimports.engines.formula import Formula
from cython.cimports.engines.native import NONE, Literal, Literals, i64, negate
from cython.cimports.engines.structures.heap import (
    Heap,
    in_heap,
    insert,
    raise_key,
    remove_top,
    reset_heap,
)
from cython.cimports.engines.structures.memory import StackRef, allocate

RESCALE_COUNTERS_ABOVE = cython.declare(cython.double, 2.0**400)


@cython.final
@cython.cclass
class Chaff(Rule):
    heap = cython.declare(Heap[1])
    # Instead of dividing every counter, we multiply the increment `one`.
    counters: cython.p_double
    one: cython.double
    divisor: cython.double
    interval: i64
    learned: i64

    def __init__(self, formula: Formula, options: Mapping[str, Any]) -> None:
        super().__init__(formula, options)
        self.picks_sign = True
        self.one = 1
        self.divisor = options["chaff_divisor"]
        self.interval = options["chaff_interval"]

    @cython.cfunc
    def start(self) -> cython.void:
        self.counters = cython.cast(cython.p_double, allocate(2 * self.variables, 8))
        self.resume()

    @cython.cfunc
    def resume(self) -> cython.void:
        reset_heap(self.heap, 2 * self.variables)
        for literal in range(2 * self.variables):
            self.enqueue(literal)

    @cython.cfunc
    @cython.inline
    def enqueue(self, literal: Literal) -> cython.void:
        if not in_heap(self.heap, literal):
            insert(self.heap, literal, self.counters[literal], self.ranks[literal])

    @cython.cfunc
    def choose(self, trail: Literals, size: i64) -> Literal:
        while self.heap.size and self.values[self.heap.entries[0].item]:
            remove_top(self.heap)
        return self.heap.entries[0].item if self.heap.size else NONE

    @cython.cfunc
    def retract(self, trail: Literals, start: i64, size: i64) -> cython.void:
        for literal in trail[start:size]:
            self.enqueue(literal)
            self.enqueue(negate(literal))

    @cython.cfunc
    def note_conflict(self, touched: StackRef, learned: StackRef) -> cython.void:
        for literal in learned.data[: learned.size]:
            self.counters[literal] += self.one
            if in_heap(self.heap, literal):
                raise_key(self.heap, literal, self.counters[literal])
        self.learned += 1
        if self.learned % self.interval == 0:
            self.one *= self.divisor
        if self.one > RESCALE_COUNTERS_ABOVE:
            self.one /= RESCALE_COUNTERS_ABOVE
            for literal in range(2 * self.variables):
                self.counters[literal] /= RESCALE_COUNTERS_ABOVE
            self.resume()

    @cython.cfunc
    def score(self, literal: Literal) -> cython.double:
        return self.counters[literal] / self.one
