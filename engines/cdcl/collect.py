"""Compacting the arena during search."""

from __future__ import annotations

import cython
from cython.cimports.engines.cdcl.clauses import watch_clause
from cython.cimports.engines.cdcl.solver import (
    BINARY,
    HEADER_WORDS,
    AssignmentRef,
    ClauseRef,
    Solver,
    assignment_of,
    clause_at,
    first_clause,
    forget_recent,
    literals_in,
    live_clause_from,
    next_clause,
    offset_of,
    pack_watches,
)
from cython.cimports.engines.native import u32
from cython.cimports.libc.string import memmove


@cython.cfunc
def implied_by(s: Solver, clause: ClauseRef) -> AssignmentRef:
    """The assignment that has this clause as its reason, or NULL."""
    for literal in literals_in(clause)[:2]:
        if s.values[literal] > 0 and assignment_of(s, literal).reason == offset_of(s, clause):
            return assignment_of(s, literal)
    return cython.NULL


@cython.cfunc
def collect_garbage(s: Solver) -> cython.void:
    """Closes the gaps in the arena. Clauses before the first gap keep their place and watches."""
    intact: u32 = 0
    clause = first_clause(s)
    while clause and offset_of(s, clause) == intact:
        intact += HEADER_WORDS + clause.size
        clause = next_clause(s, clause)
    compact_from(s, intact)


@cython.cfunc
def compact_from(s: Solver, start: u32) -> cython.void:
    s.count.collections += 1
    s.count.ticks += (s.arena.size + s.variables) // 8
    forget_recent(s)
    unwatch_from(s, start)
    end = start
    clause = live_clause_from(s, s.arena.data + start)
    while clause:
        following = next_clause(s, clause)
        words = HEADER_WORDS + clause.size
        implied = implied_by(s, clause)
        if implied:
            implied.reason = end
        memmove(s.arena.data + end, clause, 4 * words)
        watch_clause(s, clause_at(s, end))
        end += words
        clause = following
    s.arena.size = end
    pack_watches(s)


@cython.cfunc
def unwatch_from(s: Solver, start: u32) -> cython.void:
    """Drops the watches of clauses from offset `start` on, and puts binary watches first."""
    for literal in range(2 * s.variables):
        data = s.watches[literal].data
        kept: u32 = 0
        binaries: u32 = 0
        for index in range(s.watches[literal].size):
            current = data[index]
            if current.clause == BINARY:
                data[kept] = data[binaries]
                data[binaries] = current
                binaries += 1
                kept += 1
            elif current.clause < start:
                data[kept] = current
                kept += 1
        s.watches[literal].size = kept
