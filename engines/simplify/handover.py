"""Packs a simplified formula for other engines to start from.

The parcel is 32-bit words in DIMACS numbering: the count of variables, the length of the clauses,
the clauses, and the steps of the `Reconstruction`.
"""

from __future__ import annotations

import cython
from cython.cimports.engines.core.arena import BINARY, first_clause, literals_in, next_clause
from cython.cimports.engines.core.lists import WATCHING, watches_of
from cython.cimports.engines.core.numbering import (
    NumberingRef,
    last_name,
    outer_name,
    public_literal,
    signed_outer_name,
)
from cython.cimports.engines.core.state import Core
from cython.cimports.engines.core.trail import assignment_of
from cython.cimports.engines.native import Literal, Literals, i64, u32
from cython.cimports.engines.structures.memory import StackRef, push, reserve


@cython.cfunc
def pack_parcel(s: Core, parcel: StackRef) -> cython.void:
    """On any level and in any mode of the lists. It changes nothing."""
    push(parcel, last_name(s.numbering))
    push(parcel, 0)
    for unit in s.trail.literals[: s.trail.size]:
        if not assignment_of(s.trail, unit).level:
            pack_clause(s.numbering, parcel, cython.address(unit), 1)
    pair = cython.declare(Literal[2])
    for literal in range(2 * s.variables if s.lists.mode == WATCHING else 0):
        watches = watches_of(s.lists, literal)
        for current in watches.data[: watches.size]:
            if current.clause == BINARY and literal < current.blocker:
                pair[0], pair[1] = literal, current.blocker
                pack_clause(s.numbering, parcel, pair, 2)
    clause = first_clause(s.arena)
    while clause:
        if not clause.redundant:
            pack_clause(s.numbering, parcel, literals_in(clause), clause.size)
        clause = next_clause(s.arena, clause)
    parcel.data[1] = parcel.size - 2
    back = s.reconstruction
    pack_steps(s.numbering, parcel, back.borrowed, back.borrowed_size)
    pack_steps(s.numbering, parcel, back.steps.data, back.steps.size)
    values = back.values
    for variable in range(values.size):
        if values.data[variable]:
            push(parcel, outer_name(s.numbering, variable))
            push(parcel, 0)


@cython.cfunc
def pack_clause(
    numbering: NumberingRef, parcel: StackRef, literals: Literals, size: u32
) -> cython.void:
    for literal in literals[:size]:
        push(parcel, public_literal(numbering, literal))
    push(parcel, 0)


@cython.cfunc
def pack_steps(
    numbering: NumberingRef, parcel: StackRef, steps: cython.pointer[u32], end: i64
) -> cython.void:
    reserve(parcel, end)
    packed = parcel.data + parcel.size
    parcel.size += end
    while end:
        packed[end - 1] = steps[end - 1]
        start: i64 = end - 2 - steps[end - 1]
        for index in range(start, end - 1):
            packed[index] = signed_outer_name(numbering, steps[index])
        end = start
