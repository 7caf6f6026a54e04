"""Conflict analysis: derive the first-UIP clause, jump back, and assert it."""

import cython
from cython.cimports.engines.core.arena import (
    FULL_LIFETIME,
    UNTRIED_IMPORT,
    ClauseRef,
    clause_at,
    literals_in,
    offset_of,
    store_clause,
)
from cython.cimports.engines.core.assign import assign
from cython.cimports.engines.core.backtrack import backtrack
from cython.cimports.engines.core.clauses import watch_clause
from cython.cimports.engines.core.export import export_clause
from cython.cimports.engines.core.hints import hint_conflict, wants_hints
from cython.cimports.engines.core.lists import add_binary
from cython.cimports.engines.core.proving import log_added
from cython.cimports.engines.core.reasons import binary_reason, open_reason
from cython.cimports.engines.core.state import Core
from cython.cimports.engines.core.tracing import trace_clause
from cython.cimports.engines.core.trail import SEEN, UNMARKED, TrailRef, assignment_of
from cython.cimports.engines.learning.analysis import AnalysisRef
from cython.cimports.engines.learning.chronological import settle_conflict_level
from cython.cimports.engines.learning.minimise import minimise, shrink
from cython.cimports.engines.learning.strengthen import strengthen_reasons, subsume_recent
from cython.cimports.engines.native import NONE, Literal, Literals, i64, negate, u32, variable_of
from cython.cimports.engines.records.events import LEARNED
from cython.cimports.engines.structures.memory import push

from engines.statistics import slot_of

CHRONOLOGICAL_BACKTRACKS = cython.declare(cython.int, slot_of("chronological_backtracks"))


@cython.cfunc
def analyse(s: Core, analysis: AnalysisRef, conflict: ClauseRef) -> cython.bint:
    """Derives `analysis.learned`, and leaves the trail and its marks to be read until `learn`.

    Returns False if nothing is to be learned: the formula is refuted, or a literal was assigned.
    """
    if s.trail.disordered_from != NONE and settle_conflict_level(s, conflict):
        return False
    if not s.trail.level:
        s.refuted = True
        return False
    derive_first_uip(s, analysis, conflict)
    analysis.glue = analysis.touched_levels.size
    if analysis.settings.minimise:
        minimise(s, analysis)
    if analysis.settings.shrink:
        shrink(s, analysis)
    if wants_hints(s):
        hint_conflict(s, conflict, analysis.learned.data, analysis.learned.size)
    return True


@cython.cfunc
def learn(s: Core, analysis: AnalysisRef) -> cython.void:
    """Jumps back, adds the learned clause, and assigns its first literal without propagating."""
    clear_marks(s.trail, analysis)
    reason = assert_clause(s, analysis)
    if analysis.settings.subsume_recent and analysis.learned.size > 1:
        subsume_recent(s, analysis, reason if analysis.learned.size > 2 else NONE)
    if analysis.subsumed_reasons.size:
        strengthen_reasons(s, analysis)


@cython.cfunc
@cython.inline
def touch(trail: TrailRef, analysis: AnalysisRef, literal: Literal) -> cython.int:
    """Adds a false literal to the resolvent. Returns 1 if it is new and on the conflict level."""
    assignment = assignment_of(trail, literal)
    if assignment.mark or not assignment.level:
        return 0
    assignment.mark = SEEN
    push(analysis.touched, variable_of(literal))
    if assignment.level == trail.level:
        return 1
    push(analysis.learned, literal)
    level = trail.levels + assignment.level
    if not level.learned:
        push(analysis.touched_levels, assignment.level)
        level.earliest = NONE
    level.learned += 1
    level.earliest = min(level.earliest, assignment.position)
    return 0


@cython.cfunc
def derive_first_uip(s: Core, analysis: AnalysisRef, conflict: ClauseRef) -> cython.void:
    """Resolves back to the first UIP. Leaves the clause in `analysis.learned`, and its marks set.

    - The resolvent is `learned[1:]`, which lies on lower levels, and `unresolved` literals of the
      conflict level, which are marked and lie before `position`. Level 0 is left out.
    - Every variable met so far is marked SEEN and listed in `touched`.
    """
    trail, learned = s.trail, analysis.learned
    learned.size = 0
    push(learned, NONE)
    note_use(s, analysis, conflict)
    unresolved: i64 = touch_all(trail, analysis, literals_in(conflict), conflict.size)
    position = trail.size
    while True:
        position -= 1
        assignment = assignment_of(trail, trail.literals[position])
        if not assignment.mark or assignment.level != trail.level:
            continue
        unresolved -= 1
        if not unresolved:
            break
        reason = open_reason(s, assignment.reason)
        if reason.clause:
            note_use(s, analysis, reason.clause)
        unresolved += touch_all(trail, analysis, reason.literals, reason.size)
        # If one literal is left on this level, the learned clause supersedes a redundant reason.
        resolvent: i64 = unresolved + learned.size - 1
        is_shorter: cython.bint = reason.clause != cython.NULL and resolvent < reason.size
        if is_shorter and (unresolved > 1 or not reason.clause.redundant):
            note_if_subsumed(s, analysis, reason.clause, trail.literals[position], resolvent)
    learned.data[0] = negate(trail.literals[position])


@cython.cfunc
def note_if_subsumed(
    s: Core, analysis: AnalysisRef, reason: ClauseRef, pivot: Literal, resolvent: i64
) -> cython.void:
    """Compares only sizes, since the resolvent has all of the reason but the pivot and level 0."""
    if analysis.settings.strengthen_reasons and s.guided:
        for literal in literals_in(reason)[: reason.size]:
            resolvent -= assignment_of(s.trail, literal).level > 0
        if resolvent < 0:
            push(analysis.subsumed_reasons, offset_of(s.arena, reason))
            push(analysis.subsumed_reasons, pivot)


@cython.cfunc
@cython.inline
def note_use(s: Core, analysis: AnalysisRef, clause: ClauseRef) -> cython.void:
    s.count.ticks += 1
    if clause.redundant:
        clause.lifetime = FULL_LIFETIME
        if clause.flags & UNTRIED_IMPORT:
            clause.flags &= ~UNTRIED_IMPORT
            s.count.used += 1
        if clause.glue > 1:
            lower_glue(s.trail, analysis, clause)
        analysis.tiers.uses_by_glue[clause.glue] += analysis.tiers.counts_uses


@cython.cfunc
@cython.inline
def touch_all(trail: TrailRef, analysis: AnalysisRef, literals: Literals, size: u32) -> i64:
    added: i64 = 0
    for literal in literals[:size]:
        added += touch(trail, analysis, literal)
    return added


@cython.cfunc
def lower_glue(trail: TrailRef, analysis: AnalysisRef, clause: ClauseRef) -> cython.void:
    """Recomputes the glue, so that a clause that now spans fewer levels is kept longer."""
    analysis.stamp += 1
    stamp = analysis.stamp
    levels: u32 = 0
    for literal in literals_in(clause)[: clause.size]:
        level = trail.levels + assignment_of(trail, literal).level
        levels += level.stamp != stamp
        level.stamp = stamp
        if levels > clause.glue:
            return
    clause.glue = levels - 1


@cython.cfunc
def clear_marks(trail: TrailRef, analysis: AnalysisRef) -> cython.void:
    for variable in analysis.touched.data[: analysis.touched.size]:
        trail.assignments[variable].mark = UNMARKED
    for variable in analysis.examined.data[: analysis.examined.size]:
        trail.assignments[variable].mark = UNMARKED
    for level in analysis.touched_levels.data[: analysis.touched_levels.size]:
        trail.levels[level].learned = 0
    analysis.touched.size = analysis.examined.size = analysis.touched_levels.size = 0


@cython.cfunc
def assert_clause(s: Core, analysis: AnalysisRef) -> u32:
    """Backtracks, adds the clause and assigns its first literal. Returns that literal's reason."""
    trail, glue = s.trail, analysis.glue
    literals, size = analysis.learned.data, analysis.learned.size
    jump: u32 = 0
    for index in range(1, size):
        level = assignment_of(trail, literals[index]).level
        if level > jump:
            jump = level
            literals[1], literals[index] = literals[index], literals[1]
    # A long jump would mostly redo the same assignments (Nadel and Ryvchin).
    far: cython.bint = trail.level - 1 - jump > analysis.settings.chronological_distance
    if analysis.settings.chronological and jump and far:
        s.statistics[CHRONOLOGICAL_BACKTRACKS] += 1
        backtrack(s, trail.level - 1)
        trail.disordered_from = min(trail.disordered_from, trail.size)
    else:
        backtrack(s, jump)
    if s.events and s.guided:
        trace_clause(s, LEARNED, trail.level, literals, size)
    reason: u32 = NONE
    if size > 1:
        log_added(s, literals, size)
    if size == 2:
        add_binary(s.lists, literals[0], literals[1])
        reason = binary_reason(literals[1])
    elif size > 2:
        reason = store_clause(s.arena, literals, size, True, glue)
        watch_clause(s, clause_at(s.arena, reason))
    if s.exports.size and size > 1:
        export_clause(s, literals, size, glue)
    assign(s, literals[0], jump, reason)
    return reason
