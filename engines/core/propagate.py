"""Unit propagation with two watched literals. Most of the time is spent here."""

import cython
from cython.cimports.engines.core.arena import BINARY, ClauseRef, literals_in
from cython.cimports.engines.core.assign import assign
from cython.cimports.engines.core.lists import watch, watches_of
from cython.cimports.engines.core.reasons import binary_reason, has_reason
from cython.cimports.engines.core.state import Core
from cython.cimports.engines.core.tracing import trace_clause, trace_implied
from cython.cimports.engines.core.trail import TrailRef, assignment_of
from cython.cimports.engines.native import Literal, i64, negate, rarely, u32
from cython.cimports.engines.records.events import CONFLICT


@cython.cfunc
def propagate(s: Core) -> ClauseRef:
    """Propagates the rest of the trail. Returns a falsified clause, or NULL."""
    conflict: ClauseRef = cython.NULL
    trail = s.trail
    start = trail.propagated
    while not conflict and trail.propagated < trail.size:
        trail.propagated += 1
        conflict = visit_watches(s, negate(trail.literals[trail.propagated - 1]))
    s.count.propagations += trail.propagated - start
    return conflict


@cython.cfunc
@cython.inline
def visit_watches(s: Core, falsified: Literal) -> ClauseRef:
    """Visits the clauses that watch `falsified`. Returns a falsified clause, or NULL.

    - A clause is watched by its first two literals, and a blocker is another of its literals.
    - Once propagation ends without conflict, a clause with a false watch has a true literal. Only
      `propagation.ignored` is exempt.
    - A literal that a clause implies is one of the first two, but need not be the first.
    """
    values = s.trail.values
    arena = s.arena.words.data
    level = assignment_of(s.trail, falsified).level
    watches = watches_of(s.lists, falsified)
    read = write = watches.data
    end = read + watches.size
    ticks: i64 = 1 + (watches.size >> 4)
    conflict: ClauseRef = cython.NULL
    while read != end:
        current = read[0]
        write[0] = current
        read += 1
        write += 1
        value = values[current.blocker]
        if value > 0:
            continue
        ticks += 1
        if current.clause == BINARY:
            if value < 0:
                conflict = s.propagation.binary_conflict
                literals_in(conflict)[0] = falsified
                literals_in(conflict)[1] = current.blocker
                break
            assign(s, current.blocker, level, binary_reason(falsified))
            continue
        clause = cython.cast(ClauseRef, arena + current.clause)
        literals = literals_in(clause)
        other: Literal = literals[0] ^ literals[1] ^ falsified
        value = values[other]
        if value > 0:
            (write - 1).blocker = other
            continue
        # Resuming where the last search ended keeps long clauses from going quadratic (Gent).
        size: u32 = clause.size
        resume: u32 = clause.resume
        index: u32 = resume
        while index < size and values[literals[index]] < 0:
            index += 1
        if index == size:
            index = 2
            while index < resume and values[literals[index]] < 0:
                index += 1
            if index == resume:
                if rarely(current.clause == s.propagation.ignored):
                    continue
                if value < 0:
                    conflict = clause
                    break
                # After a chronological backtrack, the trail is not in order of level.
                implied_on = (
                    level if level == s.trail.level else highest_false_level(s.trail, clause)
                )
                assign(s, other, implied_on, current.clause)
                ticks += 1
                continue
        replacement = literals[index]
        clause.resume = index
        literals[0] = other
        literals[1] = replacement
        literals[index] = falsified
        watch(s.lists, replacement, other, current.clause)
        write -= 1
        ticks += 1
    while read != end:
        write[0] = read[0]
        read += 1
        write += 1
    watches.size = write - watches.data
    s.count.ticks += ticks
    return conflict


@cython.cfunc
def highest_false_level(trail: TrailRef, clause: ClauseRef) -> u32:
    highest: u32 = 0
    for literal in literals_in(clause)[: clause.size]:
        if trail.values[literal]:
            highest = max(highest, assignment_of(trail, literal).level)
    return highest


@cython.cfunc
def propagate_units(s: Core) -> cython.void:
    if not s.refuted and propagate(s):
        s.refuted = True


@cython.cfunc
def propagate_aloud(s: Core) -> ClauseRef:
    """Propagates, then traces the steps from the trail, so the hot loop needs no test for it."""
    start = s.trail.propagated
    conflict = propagate(s)
    for literal in s.trail.literals[start : s.trail.size]:
        assignment = assignment_of(s.trail, literal)
        if has_reason(assignment):
            trace_implied(s, literal, assignment.level, assignment.reason)
    if conflict:
        trace_clause(s, CONFLICT, s.trail.level, literals_in(conflict), conflict.size)
    return conflict
