"""The CDCL search loop. The engine around it is in handover/engine.py."""

import cython
from cython.cimports.engines.cdcl.assume import assume_next, is_assuming
from cython.cimports.engines.cdcl.conflicts import resolve_conflict
from cython.cimports.engines.cdcl.exchange import exchange, should_exchange
from cython.cimports.engines.cdcl.goals import next_goal, pursues_goals
from cython.cimports.engines.cdcl.modes import restart, should_switch_mode, switch_mode
from cython.cimports.engines.cdcl.phases import phase_of, rephase, should_rephase
from cython.cimports.engines.cdcl.reduce import reduce_clauses, should_reduce
from cython.cimports.engines.cdcl.search import Search, has_reached_limit
from cython.cimports.engines.contract import NOT_YET, UNSATISFIABLE, Status
from cython.cimports.engines.core.assign import decide
from cython.cimports.engines.core.attach import clean_root, should_clean
from cython.cimports.engines.core.invariants import verify_search
from cython.cimports.engines.core.propagate import propagate_search
from cython.cimports.engines.core.tracing import trace_literal
from cython.cimports.engines.native import IS_CHECKED, NONE, u32, variable_of
from cython.cimports.engines.records.events import DECISION
from cython.cimports.engines.simplify.round import finish_round
from cython.cimports.engines.simplify.schedule import open_inprocessing, should_inprocess


@cython.cfunc
def search_on(s: Search) -> Status:
    if not finish_round(s, s.schedule, s.analysis):
        return NOT_YET
    while not s.refuted:
        if s.count.ticks >= s.tick_limit or has_reached_limit(s):
            return NOT_YET
        before = s.count.propagations
        conflict = propagate_search(s)
        # Charge extra, since scattered memory access makes search ticks slower than a simplifier's.
        s.count.hidden_ticks += s.count.propagations - before
        if conflict:
            resolve_conflict(s, conflict)
        elif s.trail.size == s.variables and not is_assuming(s):
            return s.conclude_with_model()
        elif should_exchange(s):
            exchange(s)
        elif should_switch_mode(s):
            switch_mode(s)
        elif s.restarts.due:
            restart(s)
        elif should_clean(s):
            clean_root(s)
        elif should_reduce(s):
            reduce_clauses(s)
        elif should_rephase(s):
            rephase(s)
        elif should_inprocess(s, s.schedule) and not s.cube_mode.is_on:
            open_inprocessing(s, s.schedule)
            if not finish_round(s, s.schedule, s.analysis):
                return NOT_YET
        elif is_assuming(s):
            if not assume_next(s):
                break
        elif not branch(s):
            return s.conclude_with_model()
    return UNSATISFIABLE


@cython.cfunc
def branch(s: Search) -> cython.bint:
    """Makes a decision, unless the rule finds that none is needed."""
    if IS_CHECKED:
        verify_search(s)
    literal: u32 = NONE
    if pursues_goals(s) and s.trail.level == s.assumptions.decided.size:
        literal = next_goal(s)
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
