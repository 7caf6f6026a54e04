"""Rules that fix their order of variables before the search."""

from collections.abc import Mapping
from typing import Any

import cython
from cython.cimports.engines.branching.rule import Rule
from cython.cimports.engines.contract import Engine
from cython.cimports.engines.formula import Formula
from cython.cimports.engines.native import (
    NONE,
    Literal,
    Literals,
    Value,
    i64,
    negate,
    positive,
    u32,
    variable_of,
    with_sign,
)
from cython.cimports.engines.structures.memory import StackRef, allocate_words
from cython.cimports.engines.structures.randomness import random_below
from cython.cimports.engines.structures.sorting import Keys, item_at, push_key, sort_keys


@cython.cclass
class FixedOrder(Rule):
    """A subclass pushes a ranked literal for each variable onto `order`, and then calls `start`."""

    order = cython.declare(Keys[1])
    places: cython.pointer[u32]
    # Every variable before this place is assigned.
    cursor: u32

    @cython.cfunc
    def start(self) -> cython.void:
        self.picks_sign = True
        sort_keys(self.order)
        self.places = allocate_words(self.variables)
        for place in range(self.variables):
            self.places[variable_of(item_at(self.order, place))] = place

    @cython.cfunc
    def choose(self, trail: Literals, size: i64) -> Literal:
        while self.cursor < self.variables and self.values[item_at(self.order, self.cursor)]:
            self.cursor += 1
        return item_at(self.order, self.cursor) if self.cursor < self.variables else NONE

    @cython.cfunc
    def retract(self, trail: Literals, start: i64, size: i64) -> cython.void:
        for literal in trail[start:size]:
            self.cursor = min(self.cursor, self.places[variable_of(literal)])


@cython.final
@cython.cclass
class Ordered(FixedOrder):
    """Decides the listed variables first, then the rest from the lowest, all with the same sign."""

    sign: Value

    def __init__(self, formula: Formula, options: Mapping[str, Any]) -> None:
        listed = [abs(name) for name in options["variable_order"]]
        super().__init__(formula, {**options, "fallback_order": listed})
        self.sign = 1 if options["first_sign"] else -1

    @cython.cfunc
    def start(self) -> cython.void:
        for variable in range(self.variables):
            rank: u32 = min(self.ranks[positive(variable)], self.preferred_count)
            push_key(self.order, rank, with_sign(variable, self.sign))
        FixedOrder.start(self)


@cython.final
@cython.cclass
class ThreeClause(FixedOrder):
    """Orders variables by occurrences in ternary input clauses. Ties are broken once, at random."""

    counts: cython.pointer[u32]

    @cython.cfunc
    def attach(self, engine: Engine, values: cython.pointer[Value]) -> cython.void:
        Rule.attach(self, engine, values)
        self.counts = allocate_words(self.variables)

    @cython.cfunc
    def add_clause(self, clause: StackRef) -> cython.void:
        if clause.size == 3:
            for literal in clause.data[:3]:
                self.counts[variable_of(literal)] += 1

    @cython.cfunc
    def start(self) -> cython.void:
        keys = self.order
        for variable in range(self.variables):
            literal: Literal = positive(variable)
            literal += self.ranks[negate(literal)] < self.ranks[literal]
            push_key(keys, ~self.counts[variable], literal)
            other = random_below(self.random, variable + 1)
            keys.data[variable], keys.data[other] = keys.data[other], keys.data[variable]
        FixedOrder.start(self)

    @cython.cfunc
    def score(self, literal: Literal) -> cython.double:
        return self.counts[variable_of(literal)]
