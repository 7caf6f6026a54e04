"""Occurrence lists, for the simplifiers that need every clause of a literal.

They hold the irredundant clauses, and discarded ones until a flush. `attach_clauses` returns to
watching.
"""

import cython
from cython.cimports.engines.core.arena import (
    CHOSEN,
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
from cython.cimports.engines.core.attach import detach_clauses
from cython.cimports.engines.core.clauses import add_clause, clean_clause, flag_variables, normalise
from cython.cimports.engines.core.lists import (
    CONNECTED,
    DETACHED,
    WATCHING,
    Occurrence,
    add_occurrence,
    empty_lists,
    expect_entry,
    expect_growth,
    lay_out_lists,
    occurrence_count,
    occurrences_of,
)
from cython.cimports.engines.core.pacing import announce_work
from cython.cimports.engines.core.proving import log_added
from cython.cimports.engines.core.state import FACTOR_DUE, SUBSUME_DUE, Core
from cython.cimports.engines.native import NONE, WIDE_CLAUSE, Literal, Literals, i64, u32
from cython.cimports.engines.simplify.connect import live_clause, signature_of
from cython.cimports.engines.structures.memory import StackRef, pop, push
from cython.cimports.libc.string import memmove


@cython.cfunc
def connect_clauses(s: Core) -> cython.void:
    """Builds the occurrence lists from any mode, and closes the gaps in the arena and lists."""
    if s.lists.mode == WATCHING:
        detach_clauses(s)
    empty_lists(s.lists, s.variables, DETACHED)
    announce_work(s, s.arena.words.size // 2)
    s.lists.connected_units = s.trail.size
    s.arena.moves += 1
    end: i64 = 0
    clause = first_clause(s.arena)
    while clause:
        following = next_clause(s.arena, clause)
        if not clause.redundant and not s.refuted:
            clean_clause(s, clause)
        if not clause.flags & GARBAGE:
            for literal in literals_in(clause)[: 0 if clause.redundant else clause.size]:
                expect_entry(s.lists, literal)
            words = HEADER_WORDS + clause.size
            if offset_of(s.arena, clause) != end:
                memmove(s.arena.words.data + end, clause, 4 * words)
            end += words
        clause = following
    s.arena.words.size = end
    expect_growth(s.lists, s.variables, 0, 4)
    lay_out_lists(s.lists, s.variables, CONNECTED)
    clause = first_clause(s.arena)
    while clause:
        if not clause.redundant:
            connect_clause(s, clause)
        clause = next_clause(s.arena, clause)
    propagate_connected(s)


@cython.cfunc
def connect_clause(s: Core, clause: ClauseRef) -> cython.void:
    signature = signature_of(literals_in(clause), clause.size)
    occurrence = Occurrence(signature=signature, clause=offset_of(s.arena, clause))
    s.count.ticks += 1 + clause.size // 2
    for literal in literals_in(clause)[: clause.size]:
        add_occurrence(s.lists, literal, occurrence)


@cython.cfunc
def derive_clause(s: Core, clause: StackRef) -> u32:
    """Normalises and adds an irredundant clause. Returns its offset, or NONE if none is stored."""
    if s.refuted or not normalise(s, clause):
        return NONE
    if clause.size < 2:
        add_clause(s, clause)
        return NONE
    log_added(s, clause.data, clause.size)
    offset = store_clause(s.arena, clause.data, clause.size, False, 0)
    connect_clause(s, clause_at(s.arena, offset))
    flag_variables(s, clause_at(s.arena, offset), SUBSUME_DUE | FACTOR_DUE)
    return offset


@cython.cfunc
def propagate_connected(s: Core) -> cython.void:
    """Afterwards no connected clause has an assigned literal."""
    wide = s.cleaning.wide
    while not s.refuted:
        if s.lists.connected_units < s.trail.size:
            s.lists.connected_units += 1
            clean_around(s, s.trail.literals[s.lists.connected_units - 1])
        elif wide.size:
            clause = clause_at(s.arena, pop(wide))
            clause.flags &= ~CHOSEN
            s.count.ticks += clause.size // 4
            clean_clause(s, clause)
        else:
            return


@cython.cfunc
def clean_around(s: Core, unit: Literal) -> cython.void:
    """Leaves wide clauses until no unit is pending, or a chain of units would clean each often."""
    for sign in range(2):
        occurrences = occurrences_of(s.lists, unit ^ sign)
        s.count.ticks += 1 + occurrences.size
        for occurrence in occurrences.data[: occurrences.size]:
            clause = live_clause(s.arena, occurrence)
            if not clause or s.refuted:
                continue
            if clause.size <= WIDE_CLAUSE:
                clean_clause(s, clause)
            elif not clause.flags & CHOSEN:
                clause.flags |= CHOSEN
                push(s.cleaning.wide, occurrence.clause)
        occurrences.size = 0


@cython.cfunc
def flush_occurrences(s: Core, literal: Literal) -> u32:
    """Drops the discarded clauses from a list, and returns how many are left."""
    occurrences = occurrences_of(s.lists, literal)
    s.count.ticks += 1 + occurrences.size // 2
    kept: u32 = 0
    for occurrence in occurrences.data[: occurrences.size]:
        occurrences.data[kept] = occurrence
        kept += live_clause(s.arena, occurrence) != cython.NULL
    occurrences.size = kept
    return kept


@cython.cfunc
def find_clause(s: Core, literals: Literals, size: u32) -> u32:
    """Returns the offset of the clause with exactly these few literals, or NONE."""
    occurrences = occurrences_of(s.lists, literals[0])
    for literal in literals[1:size]:
        if occurrence_count(s.lists, literal) < occurrences.size:
            occurrences = occurrences_of(s.lists, literal)
    signature = signature_of(literals, size)
    s.count.ticks += 1 + occurrences.size // 16
    for occurrence in occurrences.data[: occurrences.size]:
        if signature & ~occurrence.signature:
            continue
        s.count.ticks += 1
        clause = live_clause(s.arena, occurrence)
        if clause and clause.size == size:
            shared: u32 = 0
            for literal in literals[:size]:
                for other in literals_in(clause)[:size]:
                    shared += literal == other
            if shared == size:
                return occurrence.clause
    return NONE
