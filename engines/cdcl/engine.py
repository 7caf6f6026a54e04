"""The CDCL engine: loading, and the search loop."""

from __future__ import annotations

from collections.abc import Mapping
from typing import Any

import cython
from cython.cimports.engines.cdcl.analyse import learn_from
from cython.cimports.engines.cdcl.attach import clean_root, should_clean
from cython.cimports.engines.cdcl.clauses import add_input_clause, make_room_for_input
from cython.cimports.engines.cdcl.exchange import (
    exchange,
    prepare_exchange,
    should_exchange,
    start_exchange,
)
from cython.cimports.engines.cdcl.lucky import try_lucky_phases
from cython.cimports.engines.cdcl.modes import restart, should_switch_mode, switch_mode
from cython.cimports.engines.cdcl.phases import phase_of, rephase, should_rephase
from cython.cimports.engines.cdcl.reduce import reduce_clauses, should_reduce
from cython.cimports.engines.cdcl.restarts import RestartPolicy
from cython.cimports.engines.cdcl.solver import Solver, decide
from cython.cimports.engines.cdcl.tracing import propagate_search, trace_literal
from cython.cimports.engines.cdcl.variables import enrol_input_variables
from cython.cimports.engines.contract import NOT_YET, SATISFIABLE, UNSATISFIABLE, Status
from cython.cimports.engines.formula import Formula
from cython.cimports.engines.native import NONE, Variable, variable_of
from cython.cimports.engines.records.events import DECISION
from cython.cimports.engines.simplify.reconstruct import reconstruct_model
from cython.cimports.engines.simplify.schedule import inprocess, preprocess, should_inprocess

from engines.catalogue import create_rule
from engines.formula import LARGE_FORMULA
from engines.options import complete

FOCUSED_MODE = {
    "branching": "vmtf",
    "restarts": "moving-average",
    "restart_interval": 3,
    "restart_margin": 1.1,
}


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
        self.large = formula.size > LARGE_FORMULA
        self.next_reduction = self.settings.reduce_interval
        self.mode_timer.due = self.settings.mode_interval
        self.rephase_timer.due = self.settings.rephase_interval

    @cython.cfunc
    def load(self) -> cython.void:
        enrol_input_variables(self)
        if self.link and self.settings.share:
            prepare_exchange(self)
        if self.large:
            make_room_for_input(self)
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
        try_luck(self)
        if self.trail_size < self.variables and not self.refuted and preprocess(self):
            try_luck(self)
        if self.trail_size == self.variables and not self.refuted:
            self.status = conclude(self)
        elif self.fates:
            start_exchange(self)

    @cython.cfunc
    def search(self) -> Status:
        while not self.refuted:
            if self.count.ticks >= self.tick_limit:
                return NOT_YET
            conflict = propagate_search(self)
            if conflict:
                learn_from(self, conflict)
            elif self.trail_size == self.variables:
                return conclude(self)
            elif should_exchange(self):
                exchange(self)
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
            elif not branch(self):
                return conclude(self)
        return UNSATISFIABLE

    @cython.cfunc
    def is_true(self, variable: Variable) -> cython.bint:
        return self.outer_values.data[variable]


@cython.cfunc
def try_luck(s: Solver) -> cython.void:
    if s.settings.lucky and not s.refuted:
        try_lucky_phases(s)


@cython.cfunc
def branch(s: Solver) -> cython.bint:
    """Makes a decision, unless the rule finds that none is needed."""
    literal = s.rule.choose(s.trail, s.trail_size)
    if literal == NONE:
        return False
    s.count.decisions += 1
    decide(s, literal if s.rule.picks_sign else phase_of(s, variable_of(literal)))
    if s.events:
        trace_literal(s, DECISION, s.level, s.levels[s.level].decision)
    return True


@cython.cfunc
def conclude(s: Solver) -> Status:
    reconstruct_model(s)
    return SATISFIABLE
