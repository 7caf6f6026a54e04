"""Trades clauses with the other members, between two decisions."""

from __future__ import annotations

import cython
from cython.cimports.engines.cdcl.backtrack import backtrack
from cython.cimports.engines.cdcl.clauses import add_binary, store_clause, watch_clause
from cython.cimports.engines.cdcl.export import send_exports
from cython.cimports.engines.cdcl.solver import (
    ALIAS,
    ALWAYS,
    BINARY,
    SHARED,
    UNTRIED_IMPORT,
    Solver,
    assign,
    assignment_of,
    clause_at,
    level_or_top,
    log_added,
)
from cython.cimports.engines.cdcl.tracing import trace_clause
from cython.cimports.engines.native import (
    NONE,
    Literal,
    i64,
    is_negative,
    negate,
    positive,
    u32,
    variable_of,
)
from cython.cimports.engines.records.events import IMPORTED
from cython.cimports.engines.sharing.ring import open_rings, receive
from cython.cimports.engines.structures.memory import allocate_words


@cython.cfunc
def prepare_exchange(s: Solver) -> cython.void:
    """Comes before any renumbering."""
    s.fates = allocate_words(s.variables)
    for variable in range(s.variables):
        s.fates[variable] = positive(variable)


@cython.cfunc
def start_exchange(s: Solver) -> cython.void:
    """Comes after preprocessing, whose findings all members make for themselves."""
    open_rings(s.link)
    s.sharing = True


@cython.cfunc
def exchange(s: Solver) -> cython.void:
    started = s.count.ticks
    send_exports(s)
    for sender in range(s.link.members):
        while sender != s.link.member and not s.refuted:
            glue = receive(s.link, sender, s.clause, s.formula.used_variables)
            if glue == NONE:
                break
            s.count.ticks += 1 + s.clause.size // 2
            if translate(s):
                adopt(s, glue)
    s.count.ticks += s.link.members // 4
    s.count.simplify_ticks += s.count.ticks - started
    s.next_exchange = s.count.ticks + s.settings.share_interval


@cython.cfunc
def translate(s: Solver) -> cython.bint:
    """Puts `s.clause` into this member's numbering, less what is false for good.

    Returns False if it is satisfied for good, or has a variable that was eliminated here.
    """
    kept: i64 = 0
    usable = True
    renamed = False
    for index in range(s.clause.size):
        literal: u32 = fate_of(s, s.clause.data[index])
        while literal & ALIAS:
            literal, renamed = fate_of(s, literal ^ ALIAS), True
        if literal < ALWAYS and s.values[literal] and not assignment_of(s, literal).level:
            literal = ALWAYS + (s.values[literal] < 0)
        if literal == negate(ALWAYS) or (literal < ALWAYS and s.in_clause[literal]):
            continue
        if literal >= ALWAYS or s.in_clause[negate(literal)]:
            usable = False
            break
        s.in_clause[literal] = True
        s.clause.data[kept] = literal
        kept += 1
    s.clause.size = kept
    for literal in s.clause.data[:kept]:
        s.in_clause[literal] = False
    # Otherwise the sender's copy, which is never deleted, serves for this one too.
    if usable and renamed and kept > 1:
        log_added(s, s.clause.data, kept)
    return usable


@cython.cfunc
@cython.inline
def fate_of(s: Solver, outer: Literal) -> u32:
    return s.fates[variable_of(outer)] ^ is_negative(outer)


@cython.cfunc
@cython.inline
def false_since(s: Solver, literal: Literal) -> u32:
    return assignment_of(s, literal).level if s.values[literal] < 0 else NONE


@cython.cfunc
def adopt(s: Solver, glue: u32) -> cython.void:
    """Adds `s.clause` under the present trail, and goes back only as far as it demands."""
    s.count.imported += 1
    literals, size = s.clause.data, s.clause.size
    if not size:
        s.refuted = True
        return
    for place in range(min(2, size)):
        for index in range(place + 1, size):
            if false_since(s, literals[index]) > false_since(s, literals[place]):
                literals[place], literals[index] = literals[index], literals[place]
    first = literals[0]
    level: u32 = false_since(s, literals[1]) if size > 1 else 0
    forcing: cython.bint = level != NONE and level_or_top(s, first) > level
    if forcing:
        backtrack(s, level)
    elif level != NONE and s.values[first] < 0:
        backtrack(s, level - 1)
    if s.events:
        trace_clause(s, IMPORTED, s.level, literals, size)
    reason: u32 = NONE
    if size == 2:
        add_binary(s, first, literals[1])
        reason = BINARY | literals[1]
    elif size > 2:
        reason = store_clause(s, s.clause, True, max(1, min(glue, size - 1)))
        clause_at(s, reason).flags = SHARED | UNTRIED_IMPORT
        watch_clause(s, clause_at(s, reason))
    if forcing:
        assign(s, first, level, reason)
