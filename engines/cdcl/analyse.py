"""Conflict analysis: derive the first-UIP clause, jump back, and assert it."""

from __future__ import annotations

import cython
from cython.cimports.engines.cdcl.backtrack import backtrack
from cython.cimports.engines.cdcl.chronological import settle_conflict_level
from cython.cimports.engines.cdcl.clauses import add_binary, store_clause, watch_clause
from cython.cimports.engines.cdcl.export import export_clause
from cython.cimports.engines.cdcl.minimise import minimise, shrink
from cython.cimports.engines.cdcl.phases import note_consistent_trail
from cython.cimports.engines.cdcl.solver import (
    BINARY,
    FULL_LIFETIME,
    SEEN,
    SHARED,
    UNMARKED,
    UNTRIED_IMPORT,
    ClauseRef,
    Solver,
    assign,
    assignment_of,
    clause_at,
    literals_in,
    log_added,
    offset_of,
)
from cython.cimports.engines.cdcl.strengthen import strengthen_reasons, subsume_recent
from cython.cimports.engines.cdcl.tracing import trace_clause
from cython.cimports.engines.native import NONE, Literal, i64, negate, u32, variable_of
from cython.cimports.engines.records.events import LEARNED
from cython.cimports.engines.structures.averages import update_average
from cython.cimports.engines.structures.memory import pop, push


@cython.cfunc
def learn_from(s: Solver, conflict: ClauseRef) -> cython.void:
    """Afterwards a new literal waits on the trail, or the formula is refuted."""
    s.count.conflicts += not s.simplifying
    if s.disordered_from != NONE and settle_conflict_level(s, conflict):
        return
    if not s.level:
        s.refuted = True
        return
    derive_first_uip(s, conflict)
    glue: u32 = s.touched_levels.size
    if s.settings.minimise:
        minimise(s)
    if s.settings.shrink:
        shrink(s)
    if not s.simplifying:
        s.count.learned_literals += s.clause.size
        if s.settings.bump_reasons:
            touch_reason_side(s)
        s.rule.note_conflict(s.touched, s.clause)
        s.restarts.note_conflict(glue)
        note_consistent_trail(s, s.levels[s.level].start)
    clear_marks(s)
    reason = assert_clause(s, glue)
    if s.settings.subsume_recent and s.clause.size > 1:
        subsume_recent(s, reason if s.clause.size > 2 else NONE)
    if s.subsumed_reasons.size:
        strengthen_reasons(s)


@cython.cfunc
@cython.inline
def touch(s: Solver, literal: Literal) -> cython.int:
    """Takes in a false literal. Returns 1 if it is new, and on the conflict's level."""
    assignment = assignment_of(s, literal)
    if assignment.mark or not assignment.level:
        return 0
    assignment.mark = SEEN
    push(s.touched, variable_of(literal))
    if assignment.level == s.level:
        return 1
    push(s.clause, literal)
    level = s.levels + assignment.level
    if not level.learned:
        push(s.touched_levels, assignment.level)
        level.earliest = NONE
    level.learned += 1
    level.earliest = min(level.earliest, assignment.position)
    return 0


@cython.cfunc
def derive_first_uip(s: Solver, conflict: ClauseRef) -> cython.void:
    """Leaves the first-UIP clause in `s.clause`, asserting literal first, and its marks set."""
    s.clause.size = 0
    push(s.clause, NONE)
    unresolved: i64 = touch_clause(s, conflict)
    position = s.trail_size
    while True:
        position -= 1
        assignment = assignment_of(s, s.trail[position])
        if not assignment.mark or assignment.level != s.level:
            continue
        unresolved -= 1
        if not unresolved:
            break
        if assignment.reason & BINARY:
            unresolved += touch(s, assignment.reason ^ BINARY)
        else:
            reason = clause_at(s, assignment.reason)
            unresolved += touch_clause(s, reason)
            # With one literal left on this level, the learned clause itself takes its place.
            if unresolved + s.clause.size <= reason.size and (
                unresolved > 1 or not reason.redundant
            ):
                note_if_subsumed(s, reason, s.trail[position], unresolved + s.clause.size - 1)
    s.clause.data[0] = negate(s.trail[position])


@cython.cfunc
def note_if_subsumed(s: Solver, reason: ClauseRef, pivot: Literal, resolvent: i64) -> cython.void:
    """A resolvent has all of its reason but the pivot and level 0, so sizes tell."""
    if s.settings.strengthen_reasons and not s.simplifying:
        for literal in literals_in(reason)[: reason.size]:
            resolvent -= assignment_of(s, literal).level > 0
        if resolvent < 0:
            push(s.subsumed_reasons, offset_of(s, reason))
            push(s.subsumed_reasons, pivot)


@cython.cfunc
@cython.inline
def touch_clause(s: Solver, clause: ClauseRef) -> i64:
    s.count.ticks += 1
    if clause.redundant:
        clause.lifetime = FULL_LIFETIME
        if clause.flags & UNTRIED_IMPORT:
            clause.flags &= ~UNTRIED_IMPORT
            s.count.used += 1
        if clause.glue > 1:
            lower_glue(s, clause)
        s.uses_by_glue[clause.glue] += s.focused or not s.settings.mode_switching
    added: i64 = 0
    for literal in literals_in(clause)[: clause.size]:
        added += touch(s, literal)
    return added


@cython.cfunc
def lower_glue(s: Solver, clause: ClauseRef) -> cython.void:
    """Counts the clause's levels again; one that now spans fewer has earned a longer life."""
    s.stamp += 1
    stamp = s.stamp
    levels: u32 = 0
    for literal in literals_in(clause)[: clause.size]:
        level = s.levels + assignment_of(s, literal).level
        levels += level.stamp != stamp
        level.stamp = stamp
        if levels > clause.glue:
            return
    clause.glue = levels - 1


@cython.cfunc
def touch_reason_side(s: Solver) -> cython.void:
    """Has the rule bump the reasons of the learned literals too, while that is cheap."""
    rate = update_average(s.decision_rate, s.count.decisions - s.decisions_at_conflict, 1e-5)
    s.decisions_at_conflict = s.count.decisions
    if s.reason_bump_wait:
        s.reason_bump_wait -= 1
        return
    if rate >= 10:
        return
    before = s.touched.size
    for learned in s.clause.data[: s.clause.size]:
        reason = assignment_of(s, learned).reason
        if reason & BINARY:
            touch_for_bump(s, reason ^ BINARY)
        elif reason != NONE:
            s.count.ticks += 1
            for literal in literals_in(clause_at(s, reason))[: clause_at(s, reason).size]:
                touch_for_bump(s, literal)
        if s.touched.size > 10 * before:
            while s.touched.size > before:
                s.assignments[pop(s.touched)].mark = UNMARKED
            s.reason_bump_pause += 1
            s.reason_bump_wait = s.reason_bump_pause
            return
    s.reason_bump_pause //= 2
    s.reason_bump_wait = s.reason_bump_pause
    s.count.bumped_reasons += s.touched.size - before


@cython.cfunc
@cython.inline
def touch_for_bump(s: Solver, literal: Literal) -> cython.void:
    assignment = assignment_of(s, literal)
    if assignment.level and not assignment.mark & SEEN:
        assignment.mark = SEEN
        push(s.touched, variable_of(literal))


@cython.cfunc
def clear_marks(s: Solver) -> cython.void:
    for variable in s.touched.data[: s.touched.size]:
        s.assignments[variable].mark = UNMARKED
    for variable in s.examined.data[: s.examined.size]:
        s.assignments[variable].mark = UNMARKED
    for level in s.touched_levels.data[: s.touched_levels.size]:
        s.levels[level].learned = 0
    s.touched.size = s.examined.size = s.touched_levels.size = 0


@cython.cfunc
def assert_clause(s: Solver, glue: u32) -> u32:
    """Returns the new clause, as a reason."""
    literals = s.clause.data
    jump: u32 = 0
    for index in range(1, s.clause.size):
        level = assignment_of(s, literals[index]).level
        if level > jump:
            jump = level
            literals[1], literals[index] = literals[index], literals[1]
    # A long jump would mostly redo the same assignments (Nadel and Ryvchin).
    if s.settings.chronological and jump and s.level - 1 - jump > s.settings.chronological_distance:
        s.count.chronological_backtracks += 1
        backtrack(s, s.level - 1)
        s.disordered_from = min(s.disordered_from, s.trail_size)
    else:
        backtrack(s, jump)
    if s.events and not s.simplifying:
        trace_clause(s, LEARNED, s.level, literals, s.clause.size)
    reason: u32 = NONE
    if s.clause.size > 1:
        log_added(s, literals, s.clause.size)
    if s.clause.size == 2:
        add_binary(s, literals[0], literals[1])
        reason = BINARY | literals[1]
    elif s.clause.size > 2:
        reason = store_clause(s, s.clause, True, glue)
        watch_clause(s, clause_at(s, reason))
    if s.export_glue and s.clause.size > 1:
        exported = export_clause(s, literals, s.clause.size, glue)
        if exported and s.clause.size > 2:
            clause_at(s, reason).flags |= SHARED
    assign(s, literals[0], jump, reason)
    return reason
