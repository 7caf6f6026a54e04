"""What a search expects of a branching rule, and the fallback order that breaks ties."""

from array import array
from collections.abc import Mapping
from typing import Any

import cython
from cython.cimports.engines.branching.rule import Standing
from cython.cimports.engines.contract import Engine
from cython.cimports.engines.formula import Formula, engine_literal, occurs_in
from cython.cimports.engines.native import (
    NONE,
    Literal,
    Literals,
    Value,
    i64,
    negate,
    positive,
    u32,
)
from cython.cimports.engines.structures.memory import StackRef, allocate_words, release
from cython.cimports.engines.structures.randomness import random_below


@cython.cclass
class Rule:
    """A search calls `attach`, then `add_clause` for each input clause, then `start`."""

    def __init__(self, formula: Formula, options: Mapping[str, Any]) -> None:
        preferred = array("I")
        for literal in dict.fromkeys(options["fallback_order"]):
            if occurs_in(formula, abs(literal)):
                preferred.append(engine_literal(formula, literal))
        self.preferred_bytes = preferred.tobytes()
        self.preferred = cython.cast(Literals, cython.cast(cython.p_char, self.preferred_bytes))
        self.preferred_count = len(preferred)
        self.shuffled_run = 2 * (options["shuffle_window"] or NONE)

    @cython.cfunc
    def attach(self, engine: Engine, values: cython.pointer[Value]) -> cython.void:
        """Binds the rule to a search. `values` is its live assignment, indexed by literal."""
        self.variables = engine.variables
        self.values = values
        self.random = engine.random
        self.count = cython.address(engine.count)
        self.ranks = allocate_words(2 * self.variables)
        for literal in range(2 * self.variables):
            self.ranks[literal] = self.preferred_count + negate(literal)
            if engine.seed:
                other = literal - literal % self.shuffled_run
                other += random_below(self.random, literal - other + 1)
                self.ranks[literal], self.ranks[other] = self.ranks[other], self.ranks[literal]
        for rank in range(self.preferred_count):
            self.ranks[self.preferred[rank]] = rank

    @cython.cfunc
    def fall_back_on(self, order: cython.pointer[u32]) -> cython.void:
        """Bases the fallback order on `order`, unless the user gave one. Call it before `start`."""
        if self.preferred_count:
            return
        ranks = allocate_words(2 * self.variables)
        for place in range(2 * self.variables):
            ranks[positive(order[place >> 1]) + (place & 1)] = self.ranks[place]
        release(self.ranks)
        self.ranks = ranks

    @cython.cfunc
    def add_clause(self, clause: StackRef) -> cython.void:
        pass

    @cython.cfunc
    def start(self) -> cython.void:
        pass

    @cython.cfunc
    def choose(self, trail: Literals, size: i64) -> Literal:
        """Returns the next decision. The search calls this only when propagation is complete.

        NONE means that setting every unassigned variable to false gives a model.
        """
        return NONE

    @cython.cfunc
    def retract(self, trail: Literals, start: i64, size: i64) -> cython.void:
        """The search calls this just before it unassigns `trail[start:size]`."""

    @cython.cfunc
    def note_conflict(self, touched: StackRef, learned: StackRef) -> cython.void:
        """Takes the analysed variables and the learned clause. DPLL leaves both empty."""

    @cython.cfunc
    def score(self, literal: Literal) -> cython.double:
        """Returns the literal's score as of the last `choose`."""
        return 0

    # Trail reuse, mode switching and simplification need the methods below. The table of options
    # allows those features only with the rules that implement them.

    @cython.cfunc
    def best_score(self) -> cython.double:
        """Returns the highest score of an unassigned variable."""
        return 0

    @cython.cfunc
    def renumber(
        self, origins: cython.pointer[u32], variables: u32, values: cython.pointer[Value]
    ) -> cython.void:
        """Renames `origins[v]` to v. The origins ascend, and any past the old count are new."""

    @cython.cfunc
    def widen(self, variables: u32, capacity: u32, values: cython.pointer[Value]) -> cython.void:
        """Adds variables in time linear in their number. It may allocate room for `capacity`."""

    @cython.cfunc
    def suspend(self) -> cython.void:
        """May free what `resume` rebuilds. Until then it is only set up, resized or recorded."""

    @cython.cfunc
    def resume(self) -> cython.void:
        """Catches up with the assignment after a time in which `retract` was not called."""

    @cython.cfunc
    def record(self, standings: cython.pointer[Standing]) -> cython.void:
        """Fills in this rule's fields of each variable's standing, for a checkpoint."""

    @cython.cfunc
    def recall(self, standings: cython.pointer[Standing]) -> cython.void:
        """Restores what `record` saved, straight after `start`. It must be safe on any numbers."""
