"""Occurrence lists, for the simplifiers that need every clause of a literal.

They borrow the watch lists, and hold the irredundant clauses. An entry's `blocker` is a signature
with a bit set for each of the clause's variables. Discarded clauses stay listed until a flush.
`attach_clauses` returns to watching.
"""

from __future__ import annotations

import cython
from cython.cimports.engines.cdcl.attach import detach_clauses
from cython.cimports.engines.cdcl.clauses import (
    add_input_clause,
    clean_clause,
    flag_variables,
    normalise,
    store_clause,
)
from cython.cimports.engines.cdcl.solver import (
    FACTOR_DUE,
    GARBAGE,
    SUBSUME_DUE,
    ClauseRef,
    Solver,
    clause_at,
    first_clause,
    lay_out_watches,
    literals_in,
    log_added,
    next_clause,
    offset_of,
    watch,
)
from cython.cimports.engines.native import NONE, Literal, Literals, u32
from cython.cimports.engines.simplify.connect import live_clause, signature_of


@cython.cfunc
def connect_clauses(s: Solver) -> cython.void:
    detach_clauses(s)
    s.connected_units = s.trail_size
    clause = first_clause(s)
    while clause:
        if not clause.redundant:
            clean_clause(s, clause)
        if not clause.redundant and not clause.flags & GARBAGE:
            for literal in literals_in(clause)[: clause.size]:
                s.watches[literal].size += 1
        clause = next_clause(s, clause)
    lay_out_watches(s)
    clause = first_clause(s)
    while clause:
        if not clause.redundant:
            connect_clause(s, clause)
        clause = next_clause(s, clause)
    propagate_connected(s)


@cython.cfunc
def connect_clause(s: Solver, clause: ClauseRef) -> cython.void:
    signature = signature_of(literals_in(clause), clause.size)
    s.count.ticks += 1 + clause.size // 2
    for literal in literals_in(clause)[: clause.size]:
        watch(s, literal, signature, offset_of(s, clause))


@cython.cfunc
def derive_clause(s: Solver) -> u32:
    """Adds `s.clause` as irredundant, and returns its offset; NONE if it needs no storing."""
    if s.refuted or not normalise(s):
        return NONE
    if s.clause.size < 2:
        add_input_clause(s)
        return NONE
    log_added(s, s.clause.data, s.clause.size)
    offset = store_clause(s, s.clause, False, 0)
    connect_clause(s, clause_at(s, offset))
    flag_variables(s, clause_at(s, offset), SUBSUME_DUE | FACTOR_DUE)
    return offset


@cython.cfunc
def propagate_connected(s: Solver) -> cython.void:
    """Afterwards no connected clause has an assigned literal. Overwrites `s.clause`."""
    while s.connected_units < s.trail_size and not s.refuted:
        unit = s.trail[s.connected_units]
        s.connected_units += 1
        for sign in range(2):
            occurrences = s.watches + (unit ^ sign)
            s.count.ticks += 1 + occurrences.size
            for occurrence in occurrences.data[: occurrences.size]:
                clause = live_clause(s, occurrence)
                if clause and not s.refuted:
                    clean_clause(s, clause)
            occurrences.size = 0


@cython.cfunc
def flush_occurrences(s: Solver, literal: Literal) -> u32:
    """Drops the discarded clauses from a list, and returns how many are left."""
    occurrences = s.watches + literal
    s.count.ticks += 1 + occurrences.size // 2
    kept: u32 = 0
    for occurrence in occurrences.data[: occurrences.size]:
        occurrences.data[kept] = occurrence
        kept += live_clause(s, occurrence) != cython.NULL
    occurrences.size = kept
    return kept


@cython.cfunc
def find_clause(s: Solver, literals: Literals, size: u32) -> u32:
    """The offset of a short clause with just these literals, or NONE."""
    occurrences = s.watches + literals[0]
    for literal in literals[1:size]:
        if s.watches[literal].size < occurrences.size:
            occurrences = s.watches + literal
    signature = signature_of(literals, size)
    s.count.ticks += 1 + occurrences.size // 16
    for occurrence in occurrences.data[: occurrences.size]:
        if signature & ~occurrence.blocker:
            continue
        s.count.ticks += 1
        clause = live_clause(s, occurrence)
        if clause and clause.size == size:
            shared: u32 = 0
            for literal in literals[:size]:
                for other in literals_in(clause)[:size]:
                    shared += literal == other
            if shared == size:
                return occurrence.clause
    return NONE
