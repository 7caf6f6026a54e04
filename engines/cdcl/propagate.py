"""Unit propagation with two watched literals. Most of the time is spent here."""

from __future__ import annotations

import cython
from cython.cimports.engines.cdcl.solver import (
    BINARY,
    ClauseRef,
    Solver,
    assign,
    assignment_of,
    literals_in,
    watch,
)
from cython.cimports.engines.native import Literal, i64, negate, rarely, u32


@cython.cfunc
def propagate(s: Solver) -> ClauseRef:
    """Propagates the rest of the trail. Returns a falsified clause, or NULL."""
    conflict: ClauseRef = cython.NULL
    start = s.propagated
    while not conflict and s.propagated < s.trail_size:
        s.propagated += 1
        conflict = visit_watches(s, negate(s.trail[s.propagated - 1]))
    s.count.propagations += s.propagated - start
    return conflict


@cython.cfunc
@cython.inline
def visit_watches(s: Solver, falsified: Literal) -> ClauseRef:
    values = s.values
    arena = s.arena.data
    level = assignment_of(s, falsified).level
    watches = s.watches + falsified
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
                conflict = s.binary_conflict
                literals_in(conflict)[0] = falsified
                literals_in(conflict)[1] = current.blocker
                break
            assign(s, current.blocker, level, BINARY | falsified)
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
                if rarely(current.clause == s.ignored):
                    continue
                if value < 0:
                    conflict = clause
                    break
                # After a chronological backtrack, the trail is not in order of level.
                implied_on = level if level == s.level else highest_false_level(s, clause)
                assign(s, other, implied_on, current.clause)
                ticks += 1
                continue
        replacement = literals[index]
        clause.resume = index
        literals[0] = other
        literals[1] = replacement
        literals[index] = falsified
        watch(s, replacement, other, current.clause)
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
def highest_false_level(s: Solver, clause: ClauseRef) -> u32:
    highest: u32 = 0
    for literal in literals_in(clause)[: clause.size]:
        if s.values[literal]:
            highest = max(highest, assignment_of(s, literal).level)
    return highest


@cython.cfunc
def propagate_units(s: Solver) -> cython.void:
    """Propagates on level 0, where a conflict refutes the formula."""
    if not s.refuted and propagate(s):
        s.refuted = True
