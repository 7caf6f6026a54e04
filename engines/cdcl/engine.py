"""The CDCL engine: its search loop."""

from __future__ import annotations

import cython
from cython.cimports.engines.cdcl.conflicts import resolve_conflict
from cython.cimports.engines.cdcl.exchange import exchange, should_exchange
from cython.cimports.engines.cdcl.goals import next_goal, pursues_goals
from cython.cimports.engines.cdcl.loading import finish_loading, start_loading
from cython.cimports.engines.cdcl.modes import restart, should_switch_mode, switch_mode
from cython.cimports.engines.cdcl.phases import phase_of, rephase, should_rephase
from cython.cimports.engines.cdcl.reduce import reduce_clauses, should_reduce
from cython.cimports.engines.cdcl.search import READY, Search
from cython.cimports.engines.contract import NOT_YET, UNSATISFIABLE, Status
from cython.cimports.engines.core.assign import decide
from cython.cimports.engines.core.attach import clean_root, should_clean
from cython.cimports.engines.core.propagate import propagate_search
from cython.cimports.engines.core.tracing import trace_literal
from cython.cimports.engines.native import NONE, u32, variable_of
from cython.cimports.engines.records.events import DECISION
from cython.cimports.engines.simplify.round import finish_round
from cython.cimports.engines.simplify.schedule import open_inprocessing, should_inprocess


@cython.cclass
class Cdcl(Search):
    @cython.cfunc
    def load(self) -> cython.void:
        start_loading(self)

    @cython.cfunc
    def search(self) -> Status:
        status = finish_loading(self)
        if status != NOT_YET or self.loading != READY:
            return status
        if not finish_round(self, self.schedule, self.analysis):
            return NOT_YET
        while not self.refuted:
            if self.count.ticks >= self.tick_limit:
                return NOT_YET
            before = self.count.propagations
            conflict = propagate_search(self)
            # The search jumps about in memory, so its ticks take longer than a simplifier's.
            self.count.hidden_ticks += self.count.propagations - before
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
                open_inprocessing(self, self.schedule)
                if not finish_round(self, self.schedule, self.analysis):
                    return NOT_YET
            elif not branch(self):
                return self.conclude_with_model()
        return UNSATISFIABLE


@cython.cfunc
def branch(s: Search) -> cython.bint:
    """Makes a decision, unless the rule finds that none is needed."""
    literal: u32 = next_goal(s) if not s.trail.level and pursues_goals(s) else NONE
    if literal == NONE:
        literal = s.rule.choose(s.trail.literals, s.trail.size)
        if literal == NONE:
            return False
        if not s.rule.picks_sign:
            literal = phase_of(s, variable_of(literal))
    s.count.decisions += 1
    s.count.hidden_ticks += 8
    decide(s, literal)
    if s.events:
        trace_literal(s, DECISION, s.trail.level, s.trail.levels[s.trail.level].decision)
    return True
