"""Conflict analysis: derive the first-UIP clause, jump back, and assert it."""

from __future__ import annotations

import cython
from cython.cimports.engines.cdcl.backtrack import backtrack
from cython.cimports.engines.cdcl.clauses import add_binary, store_clause, watch_clause
from cython.cimports.engines.cdcl.minimise import minimise
from cython.cimports.engines.cdcl.solver import (
    BINARY,
    FULL_LIFETIME,
    SEEN,
    UNMARKED,
    ClauseRef,
    Solver,
    assign,
    assignment_of,
    clause_at,
    literals_in,
)
from cython.cimports.engines.memory import push
from cython.cimports.engines.native import NONE, Literal, i64, negate, u32, variable_of


@cython.cfunc
def learn_from(s: Solver, conflict: ClauseRef) -> cython.void:
    """Afterwards a new literal waits on the trail, or the formula is refuted."""
    s.count.conflicts += 1
    if not s.level:
        s.refuted = True
        return
    derive_clause(s, conflict)
    glue: u32 = s.touched_levels.size
    if s.settings.minimise:
        minimise(s)
    s.count.learned_literals += s.clause.size
    s.rule.note_conflict(s.touched)
    s.restarts.note_conflict(glue)
    clear_marks(s)
    assert_clause(s, glue)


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
def derive_clause(s: Solver, conflict: ClauseRef) -> cython.void:
    """Leaves the first-UIP clause in `s.clause`, asserting literal first, and its marks set."""
    s.clause.size = 0
    push(s.clause, NONE)
    unresolved: i64 = touch_clause(s, conflict)
    position = s.trail_size
    while True:
        position -= 1
        assignment = assignment_of(s, s.trail[position])
        if not assignment.mark:
            continue
        unresolved -= 1
        if not unresolved:
            break
        if assignment.reason & BINARY:
            unresolved += touch(s, assignment.reason ^ BINARY)
        else:
            unresolved += touch_clause(s, clause_at(s, assignment.reason))
    s.clause.data[0] = negate(s.trail[position])


@cython.cfunc
@cython.inline
def touch_clause(s: Solver, clause: ClauseRef) -> i64:
    s.count.ticks += 1
    if clause.redundant:
        clause.lifetime = FULL_LIFETIME
        if clause.glue > s.core_glue:
            lower_glue(s, clause)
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
def clear_marks(s: Solver) -> cython.void:
    for variable in s.touched.data[: s.touched.size]:
        s.assignments[variable].mark = UNMARKED
    for variable in s.examined.data[: s.examined.size]:
        s.assignments[variable].mark = UNMARKED
    for level in s.touched_levels.data[: s.touched_levels.size]:
        s.levels[level].learned = 0
    s.touched.size = s.examined.size = s.touched_levels.size = 0


@cython.cfunc
def assert_clause(s: Solver, glue: u32) -> cython.void:
    literals = s.clause.data
    jump: u32 = 0
    for index in range(1, s.clause.size):
        level = assignment_of(s, literals[index]).level
        if level > jump:
            jump = level
            literals[1], literals[index] = literals[index], literals[1]
    backtrack(s, jump)
    reason: u32 = NONE
    if s.clause.size == 2:
        add_binary(s, literals[0], literals[1])
        reason = BINARY | literals[1]
    elif s.clause.size > 2:
        reason = store_clause(s, s.clause, True, glue)
        watch_clause(s, clause_at(s, reason))
    assign(s, literals[0], jump, reason)
