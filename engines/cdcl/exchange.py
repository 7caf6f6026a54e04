"""Trades clauses with the other members, between two decisions."""

from __future__ import annotations

import cython
from cython.cimports.engines.cdcl.search import Search
from cython.cimports.engines.core.arena import (
    BINARY,
    SHARED,
    UNTRIED_IMPORT,
    clause_at,
    store_clause,
)
from cython.cimports.engines.core.assign import assign
from cython.cimports.engines.core.backtrack import backtrack
from cython.cimports.engines.core.clauses import watch_clause
from cython.cimports.engines.core.export import send_exports
from cython.cimports.engines.core.lists import add_binary
from cython.cimports.engines.core.numbering import ALWAYS, fate_of, was_substituted
from cython.cimports.engines.core.proving import log_added
from cython.cimports.engines.core.state import Core
from cython.cimports.engines.core.tracing import trace_clause
from cython.cimports.engines.core.trail import TrailRef, assignment_of, level_or_top
from cython.cimports.engines.native import NONE, Literal, i64, negate, u32
from cython.cimports.engines.records.events import IMPORTED
from cython.cimports.engines.sharing.ring import open_rings, receive
from cython.cimports.engines.structures.memory import StackRef


@cython.cfunc
def start_exchange(s: Search) -> cython.void:
    """Comes after preprocessing, whose findings all members make for themselves."""
    open_rings(s.link)
    s.exports.started = True


@cython.cfunc
def exchange(s: Search) -> cython.void:
    clause = s.imports.clause
    started = s.count.ticks
    send_exports(s)
    for sender in range(s.link.members):
        while sender != s.link.member and not s.refuted:
            glue = receive(s.link, sender, clause, s.numbering.inputs)
            if glue == NONE:
                break
            s.count.ticks += 1 + clause.size // 2
            if translate(s, clause):
                adopt(s, clause, glue)
    s.count.ticks += s.link.members // 4
    s.count.simplify_ticks += s.count.ticks - started
    s.imports.due = s.count.ticks + s.settings.share_interval


@cython.cfunc
def translate(s: Core, clause: StackRef) -> cython.bint:
    """Puts a clause from outer into inner numbers, less what is false for good.

    Returns False if it is satisfied for good, or has a variable that was eliminated here.
    """
    trail = s.trail
    kept: i64 = 0
    usable = True
    renamed: cython.bint = False
    for index in range(clause.size):
        literal: u32 = fate_of(s.numbering, clause.data[index])
        renamed |= was_substituted(s.numbering, clause.data[index])
        if literal < ALWAYS and trail.values[literal] and not assignment_of(trail, literal).level:
            literal = ALWAYS + (trail.values[literal] < 0)
        if literal == negate(ALWAYS) or (literal < ALWAYS and s.marked[literal]):
            continue
        if literal >= ALWAYS or s.marked[negate(literal)]:
            usable = False
            break
        s.marked[literal] = True
        clause.data[kept] = literal
        kept += 1
    clause.size = kept
    for literal in clause.data[:kept]:
        s.marked[literal] = False
    # Otherwise the sender's copy, which is never deleted, serves for this one too.
    if usable and renamed and kept > 1:
        log_added(s, clause.data, kept)
    return usable


@cython.cfunc
@cython.inline
def false_since(trail: TrailRef, literal: Literal) -> u32:
    return assignment_of(trail, literal).level if trail.values[literal] < 0 else NONE


@cython.cfunc
def adopt(s: Core, clause: StackRef, glue: u32) -> cython.void:
    """Adds the clause under the present trail, and goes back only as far as it demands."""
    s.count.imported += 1
    literals, size = clause.data, clause.size
    if not size:
        s.refuted = True
        return
    for place in range(min(2, size)):
        for index in range(place + 1, size):
            if false_since(s.trail, literals[index]) > false_since(s.trail, literals[place]):
                literals[place], literals[index] = literals[index], literals[place]
    first = literals[0]
    level: u32 = false_since(s.trail, literals[1]) if size > 1 else 0
    forcing: cython.bint = level != NONE and level_or_top(s.trail, first) > level
    if forcing:
        backtrack(s, level)
    elif level != NONE and s.trail.values[first] < 0:
        backtrack(s, level - 1)
    if s.events:
        trace_clause(s, IMPORTED, s.trail.level, literals, size)
    reason: u32 = NONE
    if size == 2:
        add_binary(s.lists, first, literals[1])
        reason = BINARY | literals[1]
    elif size > 2:
        reason = store_clause(s.arena, literals, size, True, max(1, min(glue, size - 1)))
        clause_at(s.arena, reason).flags = SHARED | UNTRIED_IMPORT
        watch_clause(s, clause_at(s.arena, reason))
    if forcing:
        assign(s, first, level, reason)
