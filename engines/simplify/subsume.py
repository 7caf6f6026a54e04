"""Subsumption, and strengthening by self-subsuming resolution, on connected clauses."""

import cython
from cython.cimports.engines.core.arena import (
    GARBAGE,
    ClauseRef,
    clause_at,
    copy_without,
    first_clause,
    literals_in,
    next_clause,
    offset_of,
)
from cython.cimports.engines.core.clauses import discard_clause, flag_variables, replace_literals
from cython.cimports.engines.core.lists import occurrence_count, occurrences_of, remove_entry
from cython.cimports.engines.core.pacing import has_budget
from cython.cimports.engines.core.state import SUBSUME_DUE, Core
from cython.cimports.engines.native import NONE, Literal, i64, negate, u32, variable_of
from cython.cimports.engines.simplify.connect import live_clause, propagate_connected, signature_of
from cython.cimports.engines.structures.memory import Stack, StackRef, release_stack
from cython.cimports.engines.structures.sorting import (
    Keys,
    item_at,
    push_key,
    release_keys,
    sort_keys,
)
from cython.cimports.libc.string import memset

from engines.statistics import slot_of

SUBSUMED_CLAUSES = cython.declare(cython.int, slot_of("subsumed_clauses"))
STRENGTHENED_CLAUSES = cython.declare(cython.int, slot_of("strengthened_clauses"))
LONGEST_SUBSUMED = cython.declare(u32, 100)


@cython.cfunc
def subsume_clauses(s: Core, most_occurrences: u32, tick_limit: i64) -> cython.void:
    """Tries as subsumers only the clauses whose variables are all flagged SUBSUME_DUE.

    That is enough: if either clause of a pair is new, it has flagged all the subsumer's variables.
    """
    keys = cython.declare(Keys[1])
    memset(keys, 0, cython.sizeof(Keys))
    rest = cython.declare(Stack[1])
    memset(rest, 0, cython.sizeof(Stack))
    clause = first_clause(s.arena)
    while clause:
        if not clause.redundant and clause.size <= LONGEST_SUBSUMED and is_all_due(s, clause):
            push_key(keys, clause.size, offset_of(s.arena, clause))
        clause = next_clause(s.arena, clause)
    sort_keys(keys)
    s.count.ticks += s.arena.words.size // 8
    for variable in range(s.variables):
        s.roster.flags[variable] &= ~SUBSUME_DUE
    for index in range(keys.size):
        clause = clause_at(s.arena, item_at(keys, index))
        if clause.flags & GARBAGE or s.refuted:
            continue
        if has_budget(s, tick_limit):
            subsume_with(s, clause, most_occurrences, rest)
            propagate_connected(s)
        else:
            flag_variables(s, clause, SUBSUME_DUE)
    release_keys(keys)
    release_stack(rest)


@cython.cfunc
def is_all_due(s: Core, clause: ClauseRef) -> cython.bint:
    for literal in literals_in(clause)[: clause.size]:
        if not s.roster.flags[variable_of(literal)] & SUBSUME_DUE:
            return False
    return True


@cython.cfunc
def subsume_with(s: Core, clause: ClauseRef, most_occurrences: u32, rest: StackRef) -> cython.void:
    rarest: Literal = NONE
    fewest: u32 = most_occurrences
    for literal in literals_in(clause)[: clause.size]:
        count = occurrence_count(s.lists, literal) + occurrence_count(s.lists, negate(literal))
        if count < fewest:
            rarest, fewest = literal, count
    s.count.ticks += 2
    if rarest == NONE:
        return
    s.count.ticks += fewest // 8
    signature = signature_of(literals_in(clause), clause.size)
    for literal in literals_in(clause)[: clause.size]:
        s.marked[literal] = True
    for sign in range(2):
        occurrences = occurrences_of(s.lists, rarest ^ sign)
        # Go backwards, since strengthening may remove the current entry.
        for index in reversed(range(occurrences.size)):
            if not signature & ~occurrences.data[index].signature:
                other = live_clause(s.arena, occurrences.data[index])
                s.count.ticks += 1
                if other and other != clause and other.size >= clause.size:
                    subsume_marked(s, clause.size, other, rest)
    for literal in literals_in(clause)[: clause.size]:
        s.marked[literal] = False


@cython.cfunc
def subsume_marked(s: Core, marked: u32, clause: ClauseRef, rest: StackRef) -> cython.void:
    """Discards or strengthens `clause`, if the marked literals allow. `rest` is scratch space."""
    shared: u32 = 0
    clashing: Literal = NONE
    s.count.ticks += clause.size // 8
    for literal in literals_in(clause)[: clause.size]:
        shared += s.marked[literal]
        if s.marked[negate(literal)]:
            clashing = literal
    if shared == marked:
        discard_clause(s, clause)
        s.statistics[SUBSUMED_CLAUSES] += 1
    elif shared + 1 == marked and clashing != NONE:
        copy_without(rest, clause, clashing)
        s.count.ticks += remove_entry(s.lists, clashing, offset_of(s.arena, clause))
        replace_literals(s, clause, rest)
        s.statistics[STRENGTHENED_CLAUSES] += 1
