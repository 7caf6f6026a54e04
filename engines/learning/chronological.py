"""Conflicts on a trail that chronological backtracking has left out of order."""

import cython
from cython.cimports.engines.core.arena import ClauseRef, literals_in, offset_of
from cython.cimports.engines.core.assign import assign
from cython.cimports.engines.core.backtrack import backtrack
from cython.cimports.engines.core.lists import remove_entry, watch
from cython.cimports.engines.core.reasons import binary_reason
from cython.cimports.engines.core.state import Core
from cython.cimports.engines.core.trail import assignment_of
from cython.cimports.engines.native import u32


@cython.cfunc
def settle_conflict_level(s: Core, conflict: ClauseRef) -> cython.bint:
    """Backtracks to the conflict's true level.

    If only one of its literals is on that level, the clause is a missed implication. In that case,
    assigns the literal and returns True.
    """
    trail = s.trail
    literals = literals_in(conflict)
    for place in range(2):
        watch_highest(s, conflict, place)
    level = assignment_of(trail, literals[0]).level
    below = assignment_of(trail, literals[1]).level
    if below == level:
        backtrack(s, level)
        return False
    backtrack(s, level - 1 if below else 0)
    trail.disordered_from = min(trail.disordered_from, trail.size)
    reason = binary_reason(literals[1]) if conflict.size == 2 else offset_of(s.arena, conflict)
    assign(s, literals[0], below, reason)
    return True


@cython.cfunc
def watch_highest(s: Core, clause: ClauseRef, place: u32) -> cython.void:
    """Moves the literal of highest level, from `place` on, to that watched place."""
    trail = s.trail
    literals = literals_in(clause)
    best = place
    for index in range(place + 1, clause.size):
        if assignment_of(trail, literals[index]).level > assignment_of(trail, literals[best]).level:
            best = index
    if best >= 2:
        s.count.ticks += remove_entry(s.lists, literals[place], offset_of(s.arena, clause))
        watch(s.lists, literals[best], literals[1 - place], offset_of(s.arena, clause))
    literals[place], literals[best] = literals[best], literals[place]
