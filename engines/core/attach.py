"""Taking all clauses off their watches, so that they can be rewritten, and putting them back.

While detached, binary clauses are in the arena like any other, and the lists are free to hold
occurrences.
"""

import cython
from cython.cimports.engines.core.arena import (
    BINARY,
    GARBAGE,
    HEADER_WORDS,
    ArenaRef,
    ClauseRef,
    first_clause,
    literals_in,
    next_clause,
    store_clause,
)
from cython.cimports.engines.core.clauses import clean_clause, discard_clause, watch_clause
from cython.cimports.engines.core.lists import (
    DETACHED,
    WATCHING,
    ListsRef,
    add_binary,
    empty_lists,
    expect_entry,
    lay_out_lists,
    watches_of,
)
from cython.cimports.engines.core.pacing import announce_work
from cython.cimports.engines.core.propagate import propagate_units
from cython.cimports.engines.core.proving import log_deleted
from cython.cimports.engines.core.state import REMOVED, Core
from cython.cimports.engines.native import Literal, i64, require, variable_of
from cython.cimports.engines.structures.memory import Stack, release_stack, reserve, trim_stack
from cython.cimports.libc.string import memcpy, memmove, memset


@cython.cfunc
def detach_clauses(s: Core) -> cython.void:
    """Needs level 0, fully propagated. Also drops duplicate binary clauses."""
    require(not s.trail.level and (s.refuted or s.trail.propagated == s.trail.size))
    pair = cython.declare(Literal[2])
    for literal in range(2 * s.variables):
        watches = watches_of(s.lists, literal)
        pair[0] = literal
        for current in watches.data[: watches.size]:
            if current.clause == BINARY and literal < current.blocker:
                pair[1] = current.blocker
                if s.marked[current.blocker]:
                    log_deleted(s, pair, 2)
                else:
                    s.marked[current.blocker] = True
                    store_clause(s.arena, pair, 2, False, 0)
        for current in watches.data[: watches.size]:
            if current.clause == BINARY:
                s.marked[current.blocker] = False
        watches.size = 0
    s.lists.mode = DETACHED
    s.count.ticks += (s.arena.words.size + s.variables) // 8


@cython.cfunc
def attach_clauses(s: Core) -> cython.void:
    """Cleans and watches every clause, then propagates. Irredundant clauses end up first."""
    announce_work(s, s.arena.words.size // 2)
    s.cleaning.units = s.trail.units
    require(s.lists.mode != WATCHING)
    empty_lists(s.lists, s.variables, DETACHED)
    clause = first_clause(s.arena)
    while clause:
        if s.roster.removed and clause.redundant and mentions_removed(s, clause):
            discard_clause(s, clause)
        elif not s.refuted:
            clean_clause(s, clause)
        if not clause.flags & GARBAGE:
            expect_entry(s.lists, literals_in(clause)[0])
            expect_entry(s.lists, literals_in(clause)[1])
        clause = next_clause(s.arena, clause)
    lay_out_lists(s.lists, s.variables, WATCHING)
    pack_arena(s.arena, s.lists)
    clause = first_clause(s.arena)
    while clause:
        watch_clause(s, clause)
        clause = next_clause(s.arena, clause)
    s.count.ticks += (s.arena.words.size + s.variables) // 2
    s.cleaning.due = s.count.ticks + 10 * (s.arena.words.size + s.lists.total + s.variables)
    propagate_units(s)


@cython.cfunc
def mentions_removed(s: Core, clause: ClauseRef) -> cython.bint:
    for literal in literals_in(clause)[: clause.size]:
        if s.roster.flags[variable_of(literal)] & REMOVED:
            return True
    return False


@cython.cfunc
def pack_arena(arena: ArenaRef, lists: ListsRef) -> cython.void:
    """Moves binary clauses to the watch lists, and closes the gaps."""
    learned = cython.declare(Stack)
    memset(cython.address(learned), 0, cython.sizeof(Stack))
    arena.moves += 1
    end: i64 = 0
    clause = first_clause(arena)
    while clause:
        following = next_clause(arena, clause)
        words = HEADER_WORDS + clause.size
        if clause.size == 2:
            add_binary(lists, literals_in(clause)[0], literals_in(clause)[1])
        elif clause.redundant:
            reserve(cython.address(learned), words)
            memcpy(learned.data + learned.size, clause, 4 * words)
            learned.size += words
        else:
            memmove(arena.words.data + end, clause, 4 * words)
            end += words
        clause = following
    if learned.size:
        memcpy(arena.words.data + end, learned.data, 4 * learned.size)
    arena.learned_from, arena.words.size = end, end + learned.size
    trim_stack(arena.words)
    release_stack(cython.address(learned))


@cython.cfunc
def clean_root(s: Core) -> cython.void:
    """Removes satisfied clauses and false literals."""
    while s.trail.units > s.cleaning.units and not s.refuted:
        detach_clauses(s)
        attach_clauses(s)
