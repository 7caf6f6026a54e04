"""Handles a conflict of the search, and passes the analysis on to its rule, restarts and phases."""

import cython
from cython.cimports.engines.cdcl.phases import note_consistent_trail
from cython.cimports.engines.cdcl.search import Search
from cython.cimports.engines.core.arena import ClauseRef
from cython.cimports.engines.core.reasons import open_reason
from cython.cimports.engines.core.trail import SEEN, UNMARKED, TrailRef, assignment_of
from cython.cimports.engines.learning.analyse import analyse, learn
from cython.cimports.engines.native import Literal, variable_of
from cython.cimports.engines.structures.averages import update_average
from cython.cimports.engines.structures.memory import StackRef, pop, push

from engines.statistics import slot_of

LEARNED_LITERALS = cython.declare(cython.int, slot_of("learned_literals"))
BUMPED_REASONS = cython.declare(cython.int, slot_of("bumped_reasons"))


@cython.cfunc
def resolve_conflict(s: Search, conflict: ClauseRef) -> cython.void:
    """Afterwards a new literal waits to be propagated, or the formula is refuted."""
    analysis = s.analysis
    s.count.conflicts += 1
    if not analyse(s, analysis, conflict):
        return
    s.statistics[LEARNED_LITERALS] += analysis.learned.size
    if not s.cube_mode.is_on:
        update_average(s.modes.glues + s.modes.current, analysis.glue, 1e-4)
    if s.settings.bump_reasons:
        touch_reason_side(s)
    s.rule.note_conflict(analysis.touched, analysis.learned)
    s.restarts.note_conflict(analysis.glue)
    note_consistent_trail(s, s.trail.levels[s.trail.level].start)
    learn(s, analysis)


@cython.cfunc
def touch_reason_side(s: Search) -> cython.void:
    """Has the rule bump the reasons of the learned literals too, while that is cheap."""
    analysis, bumps = s.analysis, s.reason_bumps
    rate = update_average(
        bumps.decision_rate, s.count.decisions - bumps.decisions_at_conflict, 1e-5
    )
    bumps.decisions_at_conflict = s.count.decisions
    if bumps.wait:
        bumps.wait -= 1
        return
    if rate >= 10:
        return
    before = analysis.touched.size
    for learned in analysis.learned.data[: analysis.learned.size]:
        reason = open_reason(s, assignment_of(s.trail, learned).reason)
        s.count.ticks += reason.clause != cython.NULL
        for literal in reason.literals[: reason.size]:
            touch_for_bump(s.trail, analysis.touched, literal)
        if analysis.touched.size > 10 * before:
            while analysis.touched.size > before:
                s.trail.assignments[pop(analysis.touched)].mark = UNMARKED
            bumps.pause += 1
            bumps.wait = bumps.pause
            return
    bumps.pause //= 2
    bumps.wait = bumps.pause
    s.statistics[BUMPED_REASONS] += analysis.touched.size - before


@cython.cfunc
@cython.inline
def touch_for_bump(trail: TrailRef, touched: StackRef, literal: Literal) -> cython.void:
    assignment = assignment_of(trail, literal)
    if assignment.level and not assignment.mark & SEEN:
        assignment.mark = SEEN
        push(touched, variable_of(literal))
