"""DPLL: the unit rule, the pure-literal rule, and splitting by any branching rule."""

from collections.abc import Mapping
from typing import Any

import cython
from cython.cimports.engines.cdcl.restarts import RestartPolicy
from cython.cimports.engines.contract import NOT_YET, Status, must_pause
from cython.cimports.engines.core.backtrack import start_over_from
from cython.cimports.engines.core.clauses import add_clause
from cython.cimports.engines.core.propagate import propagate_search
from cython.cimports.engines.core.variables import enrol_input_variables
from cython.cimports.engines.dpll.splitting import Splitting
from cython.cimports.engines.formula import Formula
from cython.cimports.engines.native import NONE, Literal, i64, negate, u32
from cython.cimports.engines.structures.clause_table import (
    clauses_with,
    frequency,
    index_clauses,
    literals_of,
    size_of,
)
from cython.cimports.engines.structures.memory import Stack, allocate_words, pop, push

from engines.catalogue import create_rule


@cython.final
@cython.cclass
class Dpll(Splitting):
    pure_literals: cython.bint
    restarts: RestartPolicy
    # These reflect the first `counted` literals of the trail.
    true_literals: cython.pointer[u32]
    open_with: cython.pointer[u32]
    open_clauses: i64
    counted: i64
    # Literals that may be pure, since their negation has left its last open clause.
    maybe_pure = cython.declare(Stack[1])
    nothing = cython.declare(Stack[1])

    def __init__(self, formula: Formula, options: Mapping[str, Any], seed: int) -> None:
        super().__init__(formula, options, seed)
        self.pure_literals = options["pure_literals"]
        self.rule, self.guided = create_rule(formula, options), True
        self.restarts = RestartPolicy(options)

    @cython.cfunc
    def load(self) -> cython.void:
        enrol_input_variables(self)
        self.rule.attach(self, self.trail.values)
        self.read_input()
        self.rule.start()
        index_clauses(self.table, self.variables)
        self.true_literals = allocate_words(self.table.clauses)
        self.open_with = allocate_words(2 * self.variables)
        self.open_clauses = self.table.clauses
        literals: i64 = 2 * self.variables
        for literal in reversed(range(literals)):
            self.open_with[literal] = frequency(self.table, literal)
            push(self.maybe_pure, literal)

    @cython.cfunc
    def note_clause(self) -> cython.void:
        self.rule.add_clause(self.input_clause)

    @cython.cfunc
    def search(self) -> Status:
        while not self.refuted:
            if must_pause(self):
                return NOT_YET
            if propagate_search(self):
                self.note_conflict()
                self.retreat()
            elif self.restarts.due:
                self.restart()
            elif not self.branch():
                break
        return self.conclude()

    @cython.cfunc
    def branch(self) -> cython.bint:
        """Assigns a pure literal or makes a decision. Returns False if there is a model."""
        while self.counted < self.trail.size:
            self.count_true(self.trail.literals[self.counted])
            self.counted += 1
        if not self.open_clauses:
            return False
        while self.maybe_pure.size:
            literal = pop(self.maybe_pure)
            pure: cython.bint = self.open_with[literal] and not self.open_with[negate(literal)]
            if pure and self.pure_literals and not self.trail.values[literal]:
                self.assign_harmless(literal)
                return True
        literal = self.rule.choose(self.trail.literals, self.trail.size)
        if literal != NONE:
            self.split(literal)
        return literal != NONE

    @cython.cfunc
    def count_true(self, literal: Literal) -> cython.void:
        self.count.ticks += 1 + frequency(self.table, literal) // 4
        for clause in clauses_with(self.table, literal)[: frequency(self.table, literal)]:
            self.true_literals[clause] += 1
            if self.true_literals[clause] == 1:
                self.open_clauses -= 1
                for member in literals_of(self.table, clause)[: size_of(self.table, clause)]:
                    self.open_with[member] -= 1
                    if not self.open_with[member]:
                        push(self.maybe_pure, negate(member))

    @cython.cfunc
    def uncount_above(self, level: u32) -> cython.void:
        while level < self.trail.level and self.counted > self.trail.levels[level + 1].start:
            self.counted -= 1
            literal = self.trail.literals[self.counted]
            self.count.ticks += 1 + frequency(self.table, literal) // 4
            for clause in clauses_with(self.table, literal)[: frequency(self.table, literal)]:
                self.true_literals[clause] -= 1
                if not self.true_literals[clause]:
                    self.open_clauses += 1
                    for member in literals_of(self.table, clause)[: size_of(self.table, clause)]:
                        self.open_with[member] += 1

    @cython.cfunc
    def note_conflict(self) -> cython.void:
        self.rule.note_conflict(self.nothing, self.nothing)
        # Use the level as glue: the clause that refutes this branch has a literal on each level.
        self.restarts.note_conflict(self.trail.level)
        if self.trail.level:
            self.uncount_above(self.trail.level - 1)

    @cython.cfunc
    def restart(self) -> cython.void:
        """Keeps refuted branches as clauses (Lecoutre et al.), so that the search terminates."""
        self.count.restarts += 1
        self.restarts.note_restart()
        self.uncount_above(0)
        start_over_from(self, 0)
        for index in range(0, self.findings.size, 2):
            if self.findings.data[index]:
                self.spell_finding(self.findings.data[index], self.findings.data[index + 1])
                add_clause(self, self.finding)
                # Count the clause as always open, so that no pure literal falsifies part of it.
                for literal in self.finding.data[: self.finding.size]:
                    self.open_with[literal] += 1
        self.findings.size = self.path.size = 0
