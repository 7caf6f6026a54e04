"""Subsumption, and strengthening by self-subsuming resolution, on connected clauses."""

from __future__ import annotations

import cython
from cython.cimports.engines.cdcl.clauses import (
    discard_clause,
    flag_variables,
    replace_literals,
    unwatch,
)
from cython.cimports.engines.cdcl.solver import (
    GARBAGE,
    SUBSUME_DUE,
    ClauseRef,
    Solver,
    clause_at,
    first_clause,
    literals_in,
    next_clause,
    offset_of,
    profile_of,
)
from cython.cimports.engines.native import NONE, Literal, i64, negate, u32
from cython.cimports.engines.simplify.connect import live_clause, propagate_connected, signature_of
from cython.cimports.engines.structures.memory import push
from cython.cimports.engines.structures.sorting import item_at, push_key, sort_keys

MAX_SIZE = cython.declare(u32, 100)


@cython.cfunc
def subsume_clauses(s: Solver, tick_limit: i64) -> cython.void:
    """If either of two clauses is new, all variables of the subsuming one are flagged."""
    s.keys.size = 0
    clause = first_clause(s)
    while clause:
        if not clause.redundant and clause.size <= MAX_SIZE and is_all_due(s, clause):
            push_key(s.keys, clause.size, offset_of(s, clause))
        clause = next_clause(s, clause)
    sort_keys(s.keys)
    s.count.ticks += s.arena.size // 8
    for variable in range(s.variables):
        s.profiles[variable].flags &= ~SUBSUME_DUE
    for index in range(s.keys.size):
        clause = clause_at(s, item_at(s.keys, index))
        if clause.flags & GARBAGE or s.refuted:
            continue
        if s.count.ticks < tick_limit:
            subsume_with(s, clause)
            propagate_connected(s)
        else:
            flag_variables(s, clause, SUBSUME_DUE)


@cython.cfunc
def is_all_due(s: Solver, clause: ClauseRef) -> cython.bint:
    for literal in literals_in(clause)[: clause.size]:
        if not profile_of(s, literal).flags & SUBSUME_DUE:
            return False
    return True


@cython.cfunc
def subsume_with(s: Solver, clause: ClauseRef) -> cython.void:
    rarest: Literal = NONE
    fewest: u32 = s.most_occurrences
    for literal in literals_in(clause)[: clause.size]:
        count = s.watches[literal].size + s.watches[negate(literal)].size
        if count < fewest:
            rarest, fewest = literal, count
    s.count.ticks += 2
    if rarest == NONE:
        return
    s.count.ticks += fewest // 8
    signature = signature_of(literals_in(clause), clause.size)
    for literal in literals_in(clause)[: clause.size]:
        s.in_clause[literal] = True
    for sign in range(2):
        occurrences = s.watches + (rarest ^ sign)
        # Backwards, since strengthening may take the present entry out.
        for index in reversed(range(occurrences.size)):
            if not signature & ~occurrences.data[index].blocker:
                other = live_clause(s, occurrences.data[index])
                s.count.ticks += 1
                if other and other != clause and other.size >= clause.size:
                    subsume_marked(s, clause.size, other)
    for literal in literals_in(clause)[: clause.size]:
        s.in_clause[literal] = False


@cython.cfunc
def subsume_marked(s: Solver, marked: u32, clause: ClauseRef) -> cython.void:
    """Discards or strengthens `clause`, if the marked literals allow."""
    shared: u32 = 0
    clashing: Literal = NONE
    s.count.ticks += clause.size // 8
    for literal in literals_in(clause)[: clause.size]:
        shared += s.in_clause[literal]
        if s.in_clause[negate(literal)]:
            clashing = literal
    if shared == marked:
        discard_clause(s, clause)
        s.count.subsumed_clauses += 1
    elif shared + 1 == marked and clashing != NONE:
        s.clause.size = 0
        for literal in literals_in(clause)[: clause.size]:
            if literal != clashing:
                push(s.clause, literal)
        unwatch(s, clashing, offset_of(s, clause))
        replace_literals(s, clause)
        s.count.strengthened_clauses += 1
