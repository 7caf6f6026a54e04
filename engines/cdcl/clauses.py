"""Adding, rewriting and discarding single clauses."""

from __future__ import annotations

import cython
from cython.cimports.engines.cdcl.solver import (
    BINARY,
    ELIMINATE_DUE,
    FACTOR_DUE,
    FULL_LIFETIME,
    GARBAGE,
    HEADER_WORDS,
    MAX_GLUE,
    SUBSUME_DUE,
    ClauseRef,
    Solver,
    assign,
    clause_at,
    lay_out_watches,
    level_or_top,
    literals_in,
    log_added,
    log_dropped,
    offset_of,
    profile_of,
    watch,
)
from cython.cimports.engines.formula import engine_literal
from cython.cimports.engines.native import NONE, Literal, i64, negate, require, u32
from cython.cimports.engines.structures.clause_table import ClauseTableRef, append_clause
from cython.cimports.engines.structures.memory import StackRef, push, reserve, run_out_of_memory
from cython.cimports.libc.string import memcpy, memmove, memset


@cython.cfunc
def add_unit(s: Solver, literal: Literal) -> cython.void:
    require(not s.level)
    if not s.values[literal]:
        assign(s, literal, 0, NONE)
    elif s.values[literal] < 0:
        log_added(s, cython.address(literal), 1)
        s.refuted = True


@cython.cfunc
def add_binary(s: Solver, first: Literal, second: Literal) -> cython.void:
    watch(s, first, second, BINARY)
    watch(s, second, first, BINARY)


@cython.cfunc
def store_clause(s: Solver, literals: StackRef, redundant: cython.bint, glue: u32) -> u32:
    """Returns the new, unwatched clause's offset. The arena may move: pointers into it go stale."""
    require(literals.size >= 2)
    offset = s.arena.size
    if offset + HEADER_WORDS + literals.size >= NONE:
        run_out_of_memory()
    reserve(s.arena, HEADER_WORDS + literals.size)
    s.arena.size += HEADER_WORDS + literals.size
    clause = clause_at(s, offset)
    clause.size = literals.size
    clause.resume = 2
    clause.glue = min(glue, MAX_GLUE)
    clause.lifetime = FULL_LIFETIME
    clause.redundant = redundant
    clause.flags = 0
    memcpy(literals_in(clause), literals.data, 4 * literals.size)
    return offset


@cython.cfunc
def make_room_for_input(s: Solver) -> cython.void:
    """Sizes the arena and the watch lists at once. Growing would copy them, and waste half."""
    literals = s.formula.literals
    words: i64 = 0
    start: i64 = 0
    for end in range(s.formula.size):
        if literals[end]:
            continue
        for index in range(start, start + 2 if end - start > 1 else start):
            s.watches[engine_literal(s.formula, literals[index])].size += 1
        words += HEADER_WORDS + end - start if end - start > 2 else 0
        start = end + 1
    for literal in range(2 * s.variables):
        s.watches[literal].size += 1 + s.watches[literal].size // 2
    lay_out_watches(s)
    reserve(s.arena, words + words // 8)


@cython.cfunc
def add_input_clause(s: Solver) -> cython.void:
    """Adds `s.clause`, before anything is propagated."""
    if s.clause.size > 2:
        watch_clause(s, clause_at(s, store_clause(s, s.clause, False, 0)))
    elif s.clause.size == 2:
        add_binary(s, s.clause.data[0], s.clause.data[1])
    elif s.clause.size == 1:
        add_unit(s, s.clause.data[0])
    else:
        s.refuted = True


@cython.cfunc
def watch_clause(s: Solver, clause: ClauseRef) -> cython.void:
    literals = literals_in(clause)
    watch(s, literals[0], literals[1], offset_of(s, clause))
    watch(s, literals[1], literals[0], offset_of(s, clause))


@cython.cfunc
def unwatch(s: Solver, literal: Literal, offset: u32) -> cython.void:
    watches = s.watches + literal
    place = watches.size - 1
    while watches.data[place].clause != offset:
        require(place > 0)
        place -= 1
    watches.size -= 1
    s.count.ticks += 1 + (watches.size - place) // 8
    memmove(watches.data + place, watches.data + place + 1, 8 * (watches.size - place))


@cython.cfunc
def unwatch_clause(s: Solver, clause: ClauseRef) -> cython.void:
    for literal in literals_in(clause)[:2]:
        unwatch(s, literal, offset_of(s, clause))


@cython.cfunc
def flag_variables(s: Solver, clause: ClauseRef, flags: cython.int) -> cython.void:
    if not clause.redundant:
        for literal in literals_in(clause)[: clause.size]:
            profile_of(s, literal).flags |= flags


@cython.cfunc
def discard_clause(s: Solver, clause: ClauseRef) -> cython.void:
    """The clause keeps its watches, which must go before the next propagation."""
    require(not clause.flags & GARBAGE)
    log_dropped(s, clause)
    flag_variables(s, clause, ELIMINATE_DUE)
    clause.flags |= GARBAGE


@cython.cfunc
def normalise(s: Solver) -> cython.bint:
    """Drops false and repeated literals from `s.clause`. False if it is satisfied or trivial."""
    kept: i64 = 0
    needed = True
    for literal in s.clause.data[: s.clause.size]:
        if s.values[literal] > 0 or s.in_clause[negate(literal)]:
            needed = False
        elif not s.values[literal] and not s.in_clause[literal]:
            s.in_clause[literal] = True
            s.clause.data[kept] = literal
            kept += 1
    s.clause.size = kept
    for literal in s.clause.data[:kept]:
        s.in_clause[literal] = False
    return needed


@cython.cfunc
def replace_literals(s: Solver, clause: ClauseRef) -> cython.void:
    """Gives an unwatched clause the literals of `s.clause`, which is implied and no longer."""
    size = s.clause.size
    if size < 2:
        if size:
            add_unit(s, s.clause.data[0])
            discard_clause(s, clause)
        else:
            s.refuted = True
        return
    require(size <= clause.size)
    log_added(s, s.clause.data, size)
    log_dropped(s, clause)
    flag_variables(s, clause, ELIMINATE_DUE)
    memcpy(literals_in(clause), s.clause.data, 4 * size)
    memset(literals_in(clause) + size, 0, 4 * (clause.size - size))
    clause.size = size
    clause.resume = 2
    clause.glue = min(clause.glue, size - 1)
    clause.redundant = clause.redundant and size > 2
    flag_variables(s, clause, SUBSUME_DUE | FACTOR_DUE)


@cython.cfunc
def put_watches_first(s: Solver) -> cython.void:
    """Leads `s.clause` with the two literals that backtracking will free first."""
    literals = s.clause.data
    for place in range(min(2, s.clause.size)):
        for index in range(place + 1, s.clause.size):
            if level_or_top(s, literals[index]) > level_or_top(s, literals[place]):
                literals[place], literals[index] = literals[index], literals[place]


@cython.cfunc
def rewrite_watched(s: Solver, clause: ClauseRef) -> cython.void:
    """`replace_literals` for a watched clause that is no reason."""
    unwatch_clause(s, clause)
    replace_literals(s, clause)
    if s.clause.size == 2:
        add_binary(s, s.clause.data[0], s.clause.data[1])
        clause.flags |= GARBAGE
    elif s.clause.size > 2:
        watch_clause(s, clause)


@cython.cfunc
def clean_clause(s: Solver, clause: ClauseRef) -> cython.void:
    """Discards or shortens an unwatched clause, by the units on level 0."""
    assigned: cython.bint = False
    for literal in literals_in(clause)[: clause.size]:
        if s.values[literal] > 0:
            discard_clause(s, clause)
            return
        assigned |= s.values[literal] < 0
    if assigned:
        s.clause.size = 0
        for literal in literals_in(clause)[: clause.size]:
            if not s.values[literal]:
                push(s.clause, literal)
        replace_literals(s, clause)


@cython.cfunc
def list_binaries(s: Solver, table: ClauseTableRef) -> cython.void:
    """Appends the watched binary clauses that have no assigned literal."""
    reserve(s.clause, 2)
    s.clause.size = 2
    for literal in range(2 * s.variables):
        for current in s.watches[literal].data[: s.watches[literal].size]:
            other = current.blocker
            if current.clause == BINARY and literal < other:
                s.clause.data[0], s.clause.data[1] = literal, other
                if not s.values[literal] and not s.values[other]:
                    append_clause(table, s.clause)
