"""What a search expects of a branching rule, and the fallback order that breaks ties."""

from __future__ import annotations

from array import array
from collections.abc import Mapping
from typing import Any

import cython
from cython.cimports.engines.contract import Engine
from cython.cimports.engines.formula import Formula, engine_literal, occurs_in
from cython.cimports.engines.memory import StackRef, allocate
from cython.cimports.engines.native import NONE, Literal, Literals, Value, i64, negate, u32
from cython.cimports.engines.randomness import random_below


@cython.cclass
class Rule:
    """A search calls `attach`, then `add_clause` for each input clause, then `start`."""

    def __init__(self, formula: Formula, options: Mapping[str, Any]) -> None:
        preferred = array("I")
        for literal in dict.fromkeys(options["fallback_order"]):
            if occurs_in(formula, abs(literal)):
                preferred.append(engine_literal(formula, literal))
        self.preferred = preferred.tobytes()

    @cython.cfunc
    def attach(self, engine: Engine, values: cython.pointer[Value]) -> cython.void:
        """`values` is the search's live assignment, indexed by literal."""
        self.variables = engine.variables
        self.values = values
        self.random = engine.random
        self.count = cython.address(engine.count)
        preferred = cython.cast(Literals, cython.cast(cython.p_char, self.preferred))
        listed: u32 = len(self.preferred) // 4
        self.ranks = cython.cast(cython.pointer[u32], allocate(2 * self.variables, 4))
        for literal in range(2 * self.variables):
            self.ranks[literal] = listed + negate(literal)
            if engine.seed:
                other = random_below(self.random, literal + 1)
                self.ranks[literal], self.ranks[other] = self.ranks[other], self.ranks[literal]
        for rank in range(listed):
            self.ranks[preferred[rank]] = rank

    @cython.cfunc
    def add_clause(self, clause: StackRef) -> cython.void:
        pass

    @cython.cfunc
    def start(self) -> cython.void:
        pass

    @cython.cfunc
    def choose(self, trail: Literals, size: i64) -> Literal:
        """The next decision, asked for when propagation is complete.

        NONE means that setting every unassigned variable to false gives a model.
        """
        return NONE

    @cython.cfunc
    def retract(self, trail: Literals, start: i64, size: i64) -> cython.void:
        """Called just before `trail[start:size]` is unassigned."""

    @cython.cfunc
    def note_conflict(self, touched: StackRef) -> cython.void:
        """`touched` holds the variables that conflict analysis met."""

    @cython.cfunc
    def score(self, literal: Literal) -> cython.double:
        """The literal's score as of the last `choose`."""
        return 0
