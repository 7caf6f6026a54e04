"""Making a learned clause shorter.

Minimisation drops the literals that the others imply. Shrinking (Fleury and Biere) replaces all
that are left on one level by that level's own unique implication point.
"""

from __future__ import annotations

import cython
from cython.cimports.engines.cdcl.solver import (
    BINARY,
    NEEDED,
    REMOVABLE,
    SEEN,
    SHRINKING,
    AssignmentRef,
    Solver,
    assignment_of,
    clause_at,
    literals_in,
)
from cython.cimports.engines.native import NONE, Literal, i64, negate, u32, variable_of
from cython.cimports.engines.structures.memory import push
from cython.cimports.engines.structures.sorting import item_at, push_key, rank_at, sort_keys

# Bounds the C stack.
MAX_DEPTH = cython.declare(cython.int, 1000)


@cython.cfunc
def minimise(s: Solver) -> cython.void:
    kept: i64 = 1
    for literal in s.clause.data[1 : s.clause.size]:
        if not follows_from_reason(s, assignment_of(s, literal), 0):
            s.clause.data[kept] = literal
            kept += 1
    s.count.minimised_literals += s.clause.size - kept
    s.clause.size = kept


@cython.cfunc
@cython.inline
def is_implied(s: Solver, literal: Literal, depth: cython.int) -> cython.bint:
    """Whether the learned clause's literals being false forces this one to be false."""
    assignment = assignment_of(s, literal)
    if assignment.mark:
        return not assignment.mark & NEEDED
    if not assignment.level:
        return True
    implied = follows_from_reason(s, assignment, depth)
    assignment.mark = REMOVABLE if implied else NEEDED
    push(s.examined, variable_of(literal))
    return implied


@cython.cfunc
def follows_from_reason(s: Solver, assignment: AssignmentRef, depth: cython.int) -> cython.bint:
    # An implication needs a literal of the clause earlier on the same level.
    level = s.levels + assignment.level
    if not level.learned or assignment.position <= level.earliest:
        return False
    if assignment.reason == NONE or depth > MAX_DEPTH:
        return False
    if assignment.reason & BINARY:
        return is_implied(s, assignment.reason ^ BINARY, depth + 1)
    s.count.ticks += 1
    reason = clause_at(s, assignment.reason)
    for literal in literals_in(reason)[: reason.size]:
        if assignment_of(s, literal) != assignment and not is_implied(s, literal, depth + 1):
            return False
    return True


@cython.cfunc
def shrink(s: Solver) -> cython.void:
    """Goes from the highest level down, as each level's argument rests on the lower ones."""
    size = s.clause.size
    s.keys.size = 0
    s.clause.size = 1
    for literal in s.clause.data[1:size]:
        level = assignment_of(s, literal).level
        if s.levels[level].learned > 1:
            push_key(s.keys, s.level - level, literal)
        else:
            push(s.clause, literal)
    sort_keys(s.keys)
    start: i64 = 0
    while start < s.keys.size:
        end = start + 1
        while end < s.keys.size and rank_at(s.keys, end) == rank_at(s.keys, start):
            end += 1
        point: Literal = implication_point(s, start, end) if end - start > 1 else NONE
        if point == NONE:
            for index in range(start, end):
                push(s.clause, item_at(s.keys, index))
        else:
            push(s.clause, point)
            if not assignment_of(s, point).mark & SEEN:
                assignment_of(s, point).mark = SEEN
                push(s.touched, variable_of(point))
        start = end
    s.count.shrunk_literals += size - s.clause.size


@cython.cfunc
def implication_point(s: Solver, start: i64, end: i64) -> Literal:
    """The one false literal that can stand for `keys[start:end]`, all on one level; or NONE."""
    level = assignment_of(s, item_at(s.keys, start)).level
    position: u32 = 0
    s.shrinking.size = 0
    for index in range(start, end):
        take_in(s, item_at(s.keys, index), level)
        position = max(position, assignment_of(s, item_at(s.keys, index)).position)
    point: Literal = NONE
    resolved: i64 = 0
    while True:
        assignment = assignment_of(s, s.trail[position])
        if assignment.mark & SHRINKING:
            if resolved + 1 == s.shrinking.size:
                point = negate(s.trail[position])
                break
            if not take_in_reason(s, assignment):
                break
            resolved += 1
        position -= 1
    for variable in s.shrinking.data[: s.shrinking.size]:
        s.assignments[variable].mark &= ~SHRINKING
    return point


@cython.cfunc
@cython.inline
def take_in(s: Solver, literal: Literal, level: u32) -> cython.bint:
    """Returns False for a literal that would bring something new from a lower level."""
    assignment = assignment_of(s, literal)
    if assignment.level != level:
        return is_implied(s, literal, 1)
    if not assignment.mark & SHRINKING:
        assignment.mark |= SHRINKING
        push(s.shrinking, variable_of(literal))
    return True


@cython.cfunc
def take_in_reason(s: Solver, assignment: AssignmentRef) -> cython.bint:
    if assignment.reason & BINARY:
        return take_in(s, assignment.reason ^ BINARY, assignment.level)
    s.count.ticks += 1
    reason = clause_at(s, assignment.reason)
    for literal in literals_in(reason)[: reason.size]:
        if not take_in(s, literal, assignment.level):
            return False
    return True
