"""The CDCL engine: loading, and the search loop."""

from __future__ import annotations

from collections.abc import Mapping
from typing import Any

import cython
from cython.cimports.engines.cdcl.analyse import learn_from
from cython.cimports.engines.cdcl.backtrack import backtrack
from cython.cimports.engines.cdcl.clauses import add_binary, store_clause, watch_clause
from cython.cimports.engines.cdcl.collect import clean_root, should_clean
from cython.cimports.engines.cdcl.propagate import propagate
from cython.cimports.engines.cdcl.reduce import reduce_clauses, should_reduce
from cython.cimports.engines.cdcl.solver import (
    Assignment,
    Level,
    Settings,
    Solver,
    WatchList,
    assign,
    clause_at,
    decide,
)
from cython.cimports.engines.contract import NOT_YET, SATISFIABLE, UNSATISFIABLE, Status
from cython.cimports.engines.formula import Formula
from cython.cimports.engines.memory import allocate
from cython.cimports.engines.native import (
    NONE,
    Literals,
    Value,
    Variable,
    positive,
    variable_of,
    with_sign,
)
from cython.cimports.engines.restarts import RestartPolicy
from cython.cimports.libc.string import memset

from engines.catalogue import create_rule


@cython.final
@cython.cclass
class Cdcl(Solver):
    def __init__(self, formula: Formula, options: Mapping[str, Any], seed: int) -> None:
        super().__init__(formula, options, seed)
        self.settings = cython.cast(Settings, options)
        self.rule = create_rule(formula, options)
        self.restarts = RestartPolicy(options)
        self.next_reduction = self.settings.reduce_interval
        self.core_glue = 2
        self.useful_glue = 6
        self.binary_conflict[0].size = 2

    @cython.cfunc
    def load(self) -> cython.void:
        count = self.variables
        self.values = cython.cast(cython.pointer[Value], allocate(2 * count, 1))
        self.saved_phases = cython.cast(cython.pointer[Value], allocate(count, 1))
        self.trail = cython.cast(Literals, allocate(count, 4))
        self.assignments = cython.cast(
            cython.pointer[Assignment], allocate(count, cython.sizeof(Assignment))
        )
        self.levels = cython.cast(cython.pointer[Level], allocate(count + 2, cython.sizeof(Level)))
        self.watches = cython.cast(
            cython.pointer[WatchList], allocate(2 * count, cython.sizeof(WatchList))
        )
        memset(self.saved_phases, 1 if self.settings.first_sign else -1, count)
        self.rule.attach(self, self.values)
        while not self.refuted and self.read_clause():
            self.rule.add_clause(self.clause)
            self.add_input_clause()
        self.rule.start()

    @cython.cfunc
    def add_input_clause(self) -> cython.void:
        literals = self.clause.data
        if self.clause.size > 2:
            watch_clause(self, clause_at(self, store_clause(self, self.clause, False, 0)))
        elif self.clause.size == 2:
            add_binary(self, literals[0], literals[1])
        elif self.clause.size == 0 or self.values[literals[0]] < 0:
            self.refuted = True
        elif not self.values[literals[0]]:
            assign(self, literals[0], 0, NONE)

    @cython.cfunc
    def search(self) -> Status:
        while not self.refuted:
            if self.count.ticks >= self.tick_limit:
                return NOT_YET
            conflict = propagate(self)
            if conflict:
                learn_from(self, conflict)
            elif self.trail_size == self.variables:
                return SATISFIABLE
            elif self.restarts.due:
                self.restart()
            elif should_clean(self):
                clean_root(self)
            elif should_reduce(self):
                reduce_clauses(self)
            elif not self.branch():
                return SATISFIABLE
        return UNSATISFIABLE

    @cython.cfunc
    def restart(self) -> cython.void:
        self.count.restarts += 1
        self.restarts.note_restart()
        backtrack(self, 0)

    @cython.cfunc
    def branch(self) -> cython.bint:
        """Makes a decision, unless the rule finds that none is needed."""
        literal = self.rule.choose(self.trail, self.trail_size)
        if literal == NONE:
            return False
        if not self.rule.picks_sign:
            literal = with_sign(variable_of(literal), self.saved_phases[variable_of(literal)])
        self.count.decisions += 1
        decide(self, literal)
        return True

    @cython.cfunc
    def is_true(self, variable: Variable) -> cython.bint:
        return self.values[positive(variable)] > 0
