"""Conflicts on a trail that chronological backtracking has left out of order."""

from __future__ import annotations

import cython
from cython.cimports.engines.cdcl.backtrack import backtrack
from cython.cimports.engines.cdcl.clauses import unwatch
from cython.cimports.engines.cdcl.solver import (
    BINARY,
    ClauseRef,
    Solver,
    assign,
    assignment_of,
    literals_in,
    offset_of,
    watch,
)
from cython.cimports.engines.native import u32


@cython.cfunc
def settle_conflict_level(s: Solver, conflict: ClauseRef) -> cython.bint:
    """Backtracks to the conflict's true level.

    If only one of its literals is on that level, the clause is a missed implication: makes it
    now, and returns True.
    """
    literals = literals_in(conflict)
    for place in range(2):
        watch_highest(s, conflict, place)
    level = assignment_of(s, literals[0]).level
    below = assignment_of(s, literals[1]).level
    if below == level:
        backtrack(s, level)
        return False
    backtrack(s, level - 1 if below else 0)
    s.disordered_from = min(s.disordered_from, s.trail_size)
    reason: u32 = BINARY | literals[1] if conflict.size == 2 else offset_of(s, conflict)
    assign(s, literals[0], below, reason)
    return True


@cython.cfunc
def watch_highest(s: Solver, clause: ClauseRef, place: u32) -> cython.void:
    """Moves the literal of highest level, from `place` on, to that watched place."""
    literals = literals_in(clause)
    best = place
    for index in range(place + 1, clause.size):
        if assignment_of(s, literals[index]).level > assignment_of(s, literals[best]).level:
            best = index
    if best >= 2:
        unwatch(s, literals[place], offset_of(s, clause))
        watch(s, literals[best], literals[1 - place], offset_of(s, clause))
    literals[place], literals[best] = literals[best], literals[place]
