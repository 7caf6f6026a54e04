"""Adding, rewriting and discarding single clauses."""

import cython
from cython.cimports.engines.core.arena import (
    BINARY,
    GARBAGE,
    HEADER_WORDS,
    ClauseRef,
    clause_at,
    first_clause,
    literals_in,
    next_clause,
    offset_of,
    store_clause,
)
from cython.cimports.engines.core.assign import assign
from cython.cimports.engines.core.lists import (
    DETACHED,
    WATCHING,
    add_binary,
    empty_lists,
    expect_entry,
    expect_growth,
    lay_out_lists,
    remove_entry,
    watch,
    watches_of,
)
from cython.cimports.engines.core.proving import log_added, log_dropped
from cython.cimports.engines.core.state import ELIMINATE_DUE, FACTOR_DUE, SUBSUME_DUE, Core
from cython.cimports.engines.core.trail import TrailRef, level_or_top
from cython.cimports.engines.formula import engine_literal
from cython.cimports.engines.native import NONE, Literal, i64, negate, require, variable_of
from cython.cimports.engines.structures.clause_table import ClauseTableRef, append_clause
from cython.cimports.engines.structures.memory import Stack, StackRef, push, reserve
from cython.cimports.libc.string import memcpy, memset


@cython.cfunc
def add_unit(s: Core, literal: Literal) -> cython.void:
    require(not s.trail.level)
    if not s.trail.values[literal]:
        assign(s, literal, 0, NONE)
    elif s.trail.values[literal] < 0:
        log_added(s, cython.address(literal), 1)
        s.refuted = True


@cython.cfunc
def make_room_for_input(s: Core) -> cython.void:
    """Sizes the arena and watch lists up front, since growing would copy them and waste half."""
    empty_lists(s.lists, s.variables, DETACHED)
    literals = s.formula.literals
    words: i64 = 0
    start: i64 = 0
    for end in range(s.formula.size):
        if literals[end]:
            continue
        for index in range(start, start + 2 if end - start > 1 else start):
            expect_entry(s.lists, engine_literal(s.formula, literals[index]))
        words += HEADER_WORDS + end - start if end - start > 2 else 0
        start = end + 1
    expect_growth(s.lists, s.variables, 1, 2)
    lay_out_lists(s.lists, s.variables, WATCHING)
    reserve(s.arena.words, words + words // 8)


@cython.cfunc
def add_clause(s: Core, clause: StackRef) -> cython.void:
    """Adds an irredundant clause that is in the proof. Its literals must not be propagated yet."""
    if clause.size > 2:
        offset = store_clause(s.arena, clause.data, clause.size, False, 0)
        watch_clause(s, clause_at(s.arena, offset))
    elif clause.size == 2:
        add_binary(s.lists, clause.data[0], clause.data[1])
    elif clause.size == 1:
        add_unit(s, clause.data[0])
    else:
        s.refuted = True


@cython.cfunc
def watch_clause(s: Core, clause: ClauseRef) -> cython.void:
    literals = literals_in(clause)
    watch(s.lists, literals[0], literals[1], offset_of(s.arena, clause))
    watch(s.lists, literals[1], literals[0], offset_of(s.arena, clause))


@cython.cfunc
def unwatch_clause(s: Core, clause: ClauseRef) -> cython.void:
    require(s.lists.mode == WATCHING)
    for literal in literals_in(clause)[:2]:
        s.count.ticks += remove_entry(s.lists, literal, offset_of(s.arena, clause))


@cython.cfunc
def flag_variables(s: Core, clause: ClauseRef, flags: cython.int) -> cython.void:
    if not clause.redundant:
        for literal in literals_in(clause)[: clause.size]:
            s.roster.flags[variable_of(literal)] |= flags


@cython.cfunc
def discard_clause(s: Core, clause: ClauseRef) -> cython.void:
    """Marks the clause as garbage. The caller must remove its watches before propagating."""
    require(not clause.flags & GARBAGE)
    log_dropped(s, clause)
    flag_variables(s, clause, ELIMINATE_DUE)
    clause.flags |= GARBAGE


@cython.cfunc
def normalise(s: Core, clause: StackRef) -> cython.bint:
    """Drops false and repeated literals. Returns False for a satisfied clause or a tautology."""
    kept: i64 = 0
    needed = True
    for literal in clause.data[: clause.size]:
        if s.trail.values[literal] > 0 or s.marked[negate(literal)]:
            needed = False
        elif not s.trail.values[literal] and not s.marked[literal]:
            s.marked[literal] = True
            clause.data[kept] = literal
            kept += 1
    clause.size = kept
    for literal in clause.data[:kept]:
        s.marked[literal] = False
    return needed


@cython.cfunc
def replace_literals(s: Core, clause: ClauseRef, literals: StackRef) -> cython.void:
    """Replaces an unwatched clause by an implied one, which must not be longer."""
    size = literals.size
    if size < 2:
        if size:
            add_unit(s, literals.data[0])
            discard_clause(s, clause)
        else:
            s.refuted = True
        return
    require(size <= clause.size)
    log_added(s, literals.data, size)
    log_dropped(s, clause)
    flag_variables(s, clause, ELIMINATE_DUE)
    memcpy(literals_in(clause), literals.data, 4 * size)
    memset(literals_in(clause) + size, 0, 4 * (clause.size - size))
    clause.size = size
    clause.resume = 2
    clause.glue = min(clause.glue, size - 1)
    clause.redundant = clause.redundant and size > 2
    flag_variables(s, clause, SUBSUME_DUE | FACTOR_DUE)


@cython.cfunc
def put_watches_first(trail: TrailRef, clause: StackRef) -> cython.void:
    """Moves to the front the two literals that backtracking will unassign first."""
    literals = clause.data
    for place in range(min(2, clause.size)):
        for index in range(place + 1, clause.size):
            if level_or_top(trail, literals[index]) > level_or_top(trail, literals[place]):
                literals[place], literals[index] = literals[index], literals[place]


@cython.cfunc
def rewrite_watched(s: Core, clause: ClauseRef, literals: StackRef) -> cython.void:
    """Replaces the literals of a watched clause, which must not be a reason."""
    unwatch_clause(s, clause)
    replace_literals(s, clause, literals)
    if literals.size == 2:
        add_binary(s.lists, literals.data[0], literals.data[1])
        clause.flags |= GARBAGE
    elif literals.size > 2:
        watch_clause(s, clause)


@cython.cfunc
def clean_clause(s: Core, clause: ClauseRef) -> cython.void:
    """Discards an unwatched clause if a unit satisfies it, or else drops its false literals."""
    assigned: cython.bint = False
    for literal in literals_in(clause)[: clause.size]:
        if s.trail.values[literal] > 0:
            discard_clause(s, clause)
            return
        assigned |= s.trail.values[literal] < 0
    if assigned:
        rest = s.cleaning.rest
        rest.size = 0
        for literal in literals_in(clause)[: clause.size]:
            if not s.trail.values[literal]:
                push(rest, literal)
        replace_literals(s, clause, rest)


@cython.cfunc
def list_binaries(s: Core, table: ClauseTableRef) -> cython.void:
    """Appends the binary clauses that have no assigned literal."""
    literals = cython.declare(Literal[2])
    pair = cython.declare(Stack)
    pair.data, pair.size = literals, 2
    if s.lists.mode != WATCHING:
        clause = first_clause(s.arena)
        while clause:
            pair.data = literals_in(clause)
            if clause.size == 2 and not s.trail.values[pair.data[0]] | s.trail.values[pair.data[1]]:
                append_clause(table, cython.address(pair))
            clause = next_clause(s.arena, clause)
        return
    for literal in range(2 * s.variables):
        watches = watches_of(s.lists, literal)
        for current in watches.data[: watches.size]:
            other = current.blocker
            if current.clause == BINARY and literal < other:
                literals[0], literals[1] = literal, other
                if not s.trail.values[literal] and not s.trail.values[other]:
                    append_clause(table, cython.address(pair))
