"""The CDCL engine: loading, and the search loop."""

from __future__ import annotations

from collections.abc import Mapping
from typing import Any

import cython
from cython.cimports.engines.cdcl.analyse import learn_from
from cython.cimports.engines.cdcl.attach import clean_root, should_clean
from cython.cimports.engines.cdcl.clauses import add_input_clause
from cython.cimports.engines.cdcl.lucky import try_lucky_phases
from cython.cimports.engines.cdcl.modes import (
    restart,
    should_switch_mode,
    switch_mode,
)
from cython.cimports.engines.cdcl.phases import phase_of, rephase, should_rephase
from cython.cimports.engines.cdcl.reduce import reduce_clauses, should_reduce
from cython.cimports.engines.cdcl.solver import Solver, decide
from cython.cimports.engines.cdcl.tracing import propagate_search, trace_literal
from cython.cimports.engines.cdcl.variables import (
    enrol_input_variables,
)
from cython.cimports.engines.contract import NOT_YET, SATISFIABLE, UNSATISFIABLE, Status
from cython.cimports.engines.events import DECISION
from cython.cimports.engines.formula import Formula
from cython.cimports.engines.native import NONE, Variable, variable_of
from cython.cimports.engines.restarts import RestartPolicy
from cython.cimports.engines.simplify.reconstruct import reconstruct_model
from cython.cimports.engines.simplify.schedule import inprocess, preprocess, should_inprocess

from engines.catalogue import create_rule
from engines.options import complete

FOCUSED_MODE = {
    "branching": "vmtf",
    "restarts": "moving-average",
    "restart_interval": 3,
    "restart_margin": 1.1,
}


@cython.final
@cython.cclass
class Cdcl(Solver):
    def __init__(self, formula: Formula, options: Mapping[str, Any], seed: int) -> None:
        super().__init__(formula, options, seed)
        if self.settings.mode_switching:
            self.focused = True
            self.idle_rule, self.idle_restarts = self.rule, self.restarts
            self.rule = create_rule(formula, {**options, **FOCUSED_MODE})
            self.restarts = RestartPolicy({**options, **FOCUSED_MODE})
        if self.settings.sweep:
            self.helper = Solver(formula, complete({"branching": "vmtf"}), seed)
        self.next_reduction = self.settings.reduce_interval
        self.mode_timer.due = self.settings.mode_interval
        self.rephase_timer.due = self.settings.rephase_interval

    @cython.cfunc
    def load(self) -> cython.void:
        enrol_input_variables(self)
        self.rule.attach(self, self.values)
        while not self.refuted and self.read_clause():
            self.rule.add_clause(self.clause)
            add_input_clause(self)
        self.rule.start()
        if self.settings.mode_switching:
            self.idle_rule.attach(self, self.values)
            self.idle_rule.start()
        if not self.refuted and propagate_search(self):
            self.refuted = True
        self.try_luck()
        if self.trail_size < self.variables and not self.refuted and preprocess(self):
            self.try_luck()

    @cython.cfunc
    def try_luck(self) -> cython.void:
        if self.settings.lucky and not self.refuted:
            try_lucky_phases(self)

    @cython.cfunc
    def search(self) -> Status:
        while not self.refuted:
            if self.count.ticks >= self.tick_limit:
                return NOT_YET
            conflict = propagate_search(self)
            if conflict:
                learn_from(self, conflict)
            elif self.trail_size == self.variables:
                return self.conclude()
            elif should_switch_mode(self):
                switch_mode(self)
            elif self.restarts.due:
                restart(self)
            elif should_clean(self):
                clean_root(self)
            elif should_reduce(self):
                reduce_clauses(self)
            elif should_rephase(self):
                rephase(self)
            elif should_inprocess(self):
                inprocess(self)
            elif not self.branch():
                return self.conclude()
        return UNSATISFIABLE

    @cython.cfunc
    def branch(self) -> cython.bint:
        """Makes a decision, unless the rule finds that none is needed."""
        literal = self.rule.choose(self.trail, self.trail_size)
        if literal == NONE:
            return False
        self.count.decisions += 1
        decide(self, literal if self.rule.picks_sign else phase_of(self, variable_of(literal)))
        if self.events:
            trace_literal(self, DECISION, self.level, self.levels[self.level].decision)
        return True

    @cython.cfunc
    def conclude(self) -> Status:
        reconstruct_model(self)
        return SATISFIABLE

    @cython.cfunc
    def is_true(self, variable: Variable) -> cython.bint:
        return self.outer_values.data[variable]
