"""The CDCL engine: loading, and the search loop."""

from __future__ import annotations

import cython
from cython.cimports.engines.cdcl.conflicts import resolve_conflict
from cython.cimports.engines.cdcl.exchange import exchange, should_exchange, start_exchange
from cython.cimports.engines.cdcl.lucky import try_lucky_phases
from cython.cimports.engines.cdcl.modes import restart, should_switch_mode, switch_mode
from cython.cimports.engines.cdcl.phases import phase_of, rephase, should_rephase
from cython.cimports.engines.cdcl.reduce import reduce_clauses, should_reduce
from cython.cimports.engines.cdcl.search import Search
from cython.cimports.engines.contract import NOT_YET, UNSATISFIABLE, Status
from cython.cimports.engines.core.assign import decide
from cython.cimports.engines.core.attach import clean_root, should_clean
from cython.cimports.engines.core.clauses import add_clause, make_room_for_input
from cython.cimports.engines.core.numbering import track_fates
from cython.cimports.engines.core.propagate import propagate_search
from cython.cimports.engines.core.tracing import trace_literal
from cython.cimports.engines.core.variables import enrol_input_variables
from cython.cimports.engines.native import NONE, variable_of
from cython.cimports.engines.records.events import DECISION
from cython.cimports.engines.simplify.schedule import inprocess, preprocess, should_inprocess


@cython.cclass
class Cdcl(Search):
    @cython.cfunc
    def load(self) -> cython.void:
        enrol_input_variables(self)
        shares: cython.bint = self.link and self.settings.share
        if shares:
            track_fates(self.numbering)
        if self.schedule.large:
            make_room_for_input(self)
        self.rule.attach(self, self.trail.values)
        while not self.refuted and self.read_clause():
            self.rule.add_clause(self.input_clause)
            add_clause(self, self.input_clause)
        self.rule.start()
        if self.settings.mode_switching:
            self.idle_rule.attach(self, self.trail.values)
            self.idle_rule.start()
        if not self.refuted and propagate_search(self):
            self.refuted = True
        try_luck(self)
        undecided: cython.bint = self.trail.size < self.variables and not self.refuted
        if undecided and preprocess(self, self.schedule, self.analysis):
            try_luck(self)
        if self.trail.size == self.variables and not self.refuted:
            self.status = self.conclude_with_model()
        elif shares:
            start_exchange(self)

    @cython.cfunc
    def search(self) -> Status:
        while not self.refuted:
            if self.count.ticks >= self.tick_limit:
                return NOT_YET
            conflict = propagate_search(self)
            if conflict:
                resolve_conflict(self, conflict)
            elif self.trail.size == self.variables:
                return self.conclude_with_model()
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
            elif should_inprocess(self, self.schedule):
                inprocess(self, self.schedule, self.analysis)
            elif not branch(self):
                return self.conclude_with_model()
        return UNSATISFIABLE


@cython.cfunc
def try_luck(s: Search) -> cython.void:
    if s.settings.lucky and not s.refuted:
        try_lucky_phases(s)


@cython.cfunc
def branch(s: Search) -> cython.bint:
    """Makes a decision, unless the rule finds that none is needed."""
    literal = s.rule.choose(s.trail.literals, s.trail.size)
    if literal == NONE:
        return False
    s.count.decisions += 1
    decide(s, literal if s.rule.picks_sign else phase_of(s, variable_of(literal)))
    if s.events:
        trace_literal(s, DECISION, s.trail.level, s.trail.levels[s.trail.level].decision)
    return True
