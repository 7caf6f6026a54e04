"""Reaches into the engines: shows a rule with no search around it, and tampers with a search."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from typing import Any

import cython
from cython.cimports.engines.branching.rule import Rule
from cython.cimports.engines.cdcl.search import Search
from cython.cimports.engines.contract import NOT_YET, Engine, Status
from cython.cimports.engines.core.timer import TimerRef
from cython.cimports.engines.formula import Formula, dimacs_literal, engine_literal, occurs_in
from cython.cimports.engines.native import NONE, Literal, Literals, Value, i64, negate, variable_of
from cython.cimports.engines.structures.memory import Stack, allocate, push, reserve

from engines.catalogue import create_rule


@cython.cclass
class RuleExplorer(Engine):
    """Speaks DIMACS literals. It propagates nothing."""

    rule: Rule
    values: cython.pointer[Value]
    trail: Literals
    size: i64
    chosen: Literal
    touched = cython.declare(Stack[1])
    learned = cython.declare(Stack[1])
    learning: cython.bint

    def __init__(self, formula: Formula, options: Mapping[str, Any], seed: int) -> None:
        super().__init__(formula, options, seed)
        self.rule = create_rule(formula, options)
        self.run(0)

    def check_variables(self, literals: Sequence[int]) -> None:
        names = {abs(literal) for literal in literals}
        for name in names:
            if len(names) < len(literals) or not occurs_in(self.formula, name):
                raise ValueError("expected variables of the formula, each once")

    def choice(self, assignment: Sequence[int]) -> int | None:
        """Moves to `assignment` as a search would, by retracting and assigning, and chooses."""
        self.check_variables(assignment)
        wanted = [engine_literal(self.formula, literal) for literal in assignment]
        kept: i64 = 0
        while kept < min(self.size, len(wanted)) and self.trail[kept] == wanted[kept]:
            kept += 1
        if kept < self.size:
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

    def learn(self, clause: Sequence[int]) -> None:
        """Tells the rule of a conflict that met just this clause's variables, and learned it."""
        self.check_variables(clause)
        self.learned.size = self.touched.size = 0
        for name in clause:
            push(self.learned, engine_literal(self.formula, name))
            push(self.touched, variable_of(engine_literal(self.formula, name)))
        self.learning = True
        self.run(0)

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
        # `learn` runs outside `run`, where nothing may be allocated.
        reserve(self.learned, self.variables)
        reserve(self.touched, self.variables)
        self.rule.attach(self, self.values)
        while self.read_clause():
            self.rule.add_clause(self.input_clause)
        self.rule.start()

    @cython.cfunc
    def search(self) -> Status:
        if self.learning:
            self.learning = False
            self.rule.note_conflict(self.touched, self.learned)
        self.chosen = self.rule.choose(self.trail, self.size)
        return NOT_YET


def age(s: Search, steps: i64) -> None:
    """Adds `steps` to the counts that a search goes by, and to every date that refers to them."""
    s.count.ticks += steps
    s.count.conflicts += steps
    s.count.decisions += steps
    s.count.propagations += steps
    s.count.imported += 2 * steps
    s.analysis.stamp += steps
    s.next_reduction += steps
    s.next_verification += steps
    s.modes.ticks_end += steps
    s.cleaning.due += steps
    s.imports.due += steps
    s.exports.reviewed_conflicts += steps
    s.reason_bumps.decisions_at_conflict += steps
    s.schedule.earliest_round += steps
    s.schedule.round.started += steps
    age_timer(s.modes.timer, steps)
    age_timer(s.rephasing, steps)
    age_timer(s.schedule.probing, steps)
    age_timer(s.schedule.elimination, steps)


@cython.cfunc
def age_timer(timer: TimerRef, steps: i64) -> cython.void:
    timer.due += steps
    timer.ticks += steps


def mode_of(s: Search) -> str:
    number: cython.int = s.modes.current
    return ("stable", "focused", "agile")[number]


def pretend_glues(s: Search, stable: float, focused: float, agile: float) -> None:
    for mode, glue in enumerate((stable, focused, agile)):
        s.modes.glues[mode].biased, s.modes.glues[mode].weight = glue, 1
