"""Shows a rule's scores and choice at any partial assignment, with no search around it."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from typing import Any

import cython
from cython.cimports.engines.branching.rule import Rule
from cython.cimports.engines.contract import NOT_YET, Engine, Status
from cython.cimports.engines.formula import Formula, dimacs_literal, engine_literal, occurs_in
from cython.cimports.engines.memory import allocate
from cython.cimports.engines.native import NONE, Literal, Literals, Value, i64, negate

from engines.catalogue import create_rule


@cython.cclass
class RuleExplorer(Engine):
    """Speaks DIMACS literals. It propagates nothing."""

    rule: Rule
    values: cython.pointer[Value]
    trail: Literals
    size: i64
    chosen: Literal

    def __init__(self, formula: Formula, options: Mapping[str, Any], seed: int) -> None:
        super().__init__(formula, options, seed)
        self.rule = create_rule(formula, options)
        self.run(0)

    def choice(self, assignment: Sequence[int]) -> int | None:
        """Moves to `assignment` as a search would, by retracting and assigning, and chooses."""
        names = {abs(literal) for literal in assignment}
        for name in names:
            if len(names) < len(assignment) or not occurs_in(self.formula, name):
                raise ValueError("an assignment holds variables of the formula, each once")
        wanted = [engine_literal(self.formula, literal) for literal in assignment]
        kept: i64 = 0
        while kept < min(self.size, len(wanted)) and self.trail[kept] == wanted[kept]:
            kept += 1
        self.rule.retract(self.trail, kept, self.size)
        for undone in self.trail[kept : self.size]:
            self.values[undone] = self.values[negate(undone)] = 0
        self.size = len(wanted)
        for position in range(kept, self.size):
            self.trail[position] = wanted[position]
            self.values[self.trail[position]] = 1
            self.values[negate(self.trail[position])] = -1
        self.run(0)
        return None if self.chosen == NONE else dimacs_literal(self.formula, self.chosen)

    def scores(self) -> dict[int, float]:
        """The scores of the unassigned literals at the last choice."""
        return {
            dimacs_literal(self.formula, literal): self.rule.score(literal)
            for literal in range(2 * self.variables)
            if not self.values[literal]
        }

    @cython.cfunc
    def load(self) -> cython.void:
        self.values = cython.cast(cython.pointer[Value], allocate(2 * self.variables, 1))
        self.trail = cython.cast(Literals, allocate(self.variables, 4))
        self.rule.attach(self, self.values)
        while self.read_clause():
            self.rule.add_clause(self.clause)
        self.rule.start()

    @cython.cfunc
    def search(self) -> Status:
        self.chosen = self.rule.choose(self.trail, self.size)
        return NOT_YET
