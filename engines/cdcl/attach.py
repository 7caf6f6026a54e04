"""Taking all clauses off their watches, so that they can be rewritten, and putting them back.

While detached, binary clauses are in the arena like any other, and the watch lists are free for
other use.
"""

from __future__ import annotations

import cython
from cython.cimports.engines.cdcl.clauses import (
    add_binary,
    clean_clause,
    discard_clause,
    store_clause,
    watch_clause,
)
from cython.cimports.engines.cdcl.propagate import propagate_units
from cython.cimports.engines.cdcl.solver import (
    BINARY,
    GARBAGE,
    HEADER_WORDS,
    REMOVED,
    ClauseRef,
    Solver,
    first_clause,
    forget_recent,
    lay_out_watches,
    literals_in,
    log_deleted,
    next_clause,
    owns_proof,
    profile_of,
)
from cython.cimports.engines.native import i64, require
from cython.cimports.engines.structures.memory import Stack, release_stack, reserve
from cython.cimports.libc.string import memcpy, memmove, memset


@cython.cfunc
def detach_clauses(s: Solver) -> cython.void:
    """Needs level 0, fully propagated. Drops repeated binary clauses on the way."""
    require(not s.level and (s.refuted or s.propagated == s.trail_size))
    reserve(s.clause, 2)
    s.clause.size = 2
    for literal in range(2 * s.variables):
        watches = s.watches + literal
        s.clause.data[0] = literal
        for current in watches.data[: watches.size]:
            if current.clause == BINARY and literal < current.blocker:
                s.clause.data[1] = current.blocker
                if s.in_clause[current.blocker]:
                    if owns_proof(s):
                        log_deleted(s, s.clause.data, 2)
                else:
                    s.in_clause[current.blocker] = True
                    store_clause(s, s.clause, False, 0)
        for current in watches.data[: watches.size]:
            if current.clause == BINARY:
                s.in_clause[current.blocker] = False
        watches.size = 0
    s.count.ticks += (s.arena.size + s.variables) // 8


@cython.cfunc
def attach_clauses(s: Solver) -> cython.void:
    """Cleans and watches every clause, then propagates. Irredundant clauses end up first."""
    s.cleaned_units = s.units
    for literal in range(2 * s.variables):
        s.watches[literal].size = 0
    clause = first_clause(s)
    while clause:
        if s.removed and clause.redundant and mentions_removed(s, clause):
            discard_clause(s, clause)
        elif not s.refuted:
            clean_clause(s, clause)
        if not clause.flags & GARBAGE:
            s.watches[literals_in(clause)[0]].size += 1
            s.watches[literals_in(clause)[1]].size += 1
        clause = next_clause(s, clause)
    lay_out_watches(s)
    pack_arena(s)
    clause = first_clause(s)
    while clause:
        watch_clause(s, clause)
        clause = next_clause(s, clause)
    s.count.ticks += (s.arena.size + s.variables) // 2
    s.next_cleaning = s.count.ticks + 10 * (s.arena.size + s.watch_space.total + s.variables)
    propagate_units(s)


@cython.cfunc
def mentions_removed(s: Solver, clause: ClauseRef) -> cython.bint:
    for literal in literals_in(clause)[: clause.size]:
        if profile_of(s, literal).flags & REMOVED:
            return True
    return False


@cython.cfunc
def pack_arena(s: Solver) -> cython.void:
    """Moves binary clauses to the watch lists, and closes the gaps."""
    learned = cython.declare(Stack)
    memset(cython.address(learned), 0, cython.sizeof(Stack))
    forget_recent(s)
    end: i64 = 0
    clause = first_clause(s)
    while clause:
        following = next_clause(s, clause)
        words = HEADER_WORDS + clause.size
        if clause.size == 2:
            add_binary(s, literals_in(clause)[0], literals_in(clause)[1])
        elif clause.redundant:
            reserve(cython.address(learned), words)
            memcpy(learned.data + learned.size, clause, 4 * words)
            learned.size += words
        else:
            memmove(s.arena.data + end, clause, 4 * words)
            end += words
        clause = following
    if learned.size:
        memcpy(s.arena.data + end, learned.data, 4 * learned.size)
    s.arena.size = end + learned.size
    release_stack(cython.address(learned))


@cython.cfunc
def clean_root(s: Solver) -> cython.void:
    """Removes satisfied clauses and false literals."""
    while s.units > s.cleaned_units and not s.refuted:
        detach_clauses(s)
        attach_clauses(s)
