"""Recursive minimisation: drop the literals of a learned clause that its others imply."""

from __future__ import annotations

import cython
from cython.cimports.engines.cdcl.solver import (
    BINARY,
    NEEDED,
    REMOVABLE,
    AssignmentRef,
    Solver,
    assignment_of,
    clause_at,
    literals_in,
)
from cython.cimports.engines.memory import push
from cython.cimports.engines.native import NONE, Literal, i64, variable_of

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
        return assignment.mark != NEEDED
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
