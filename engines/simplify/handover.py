"""Packs a simplified formula for other engines to start from.

The parcel is 32-bit words in DIMACS numbering: the count of variables, the length of the clauses,
the clauses, and the stack of reconstruct.py.
"""

from __future__ import annotations

from collections.abc import Mapping
from typing import Any

import cython
from cython.cimports.engines.cdcl.engine import Cdcl
from cython.cimports.engines.cdcl.solver import (
    BINARY,
    Solver,
    first_clause,
    literals_in,
    next_clause,
    outer_name,
    public_literal,
)
from cython.cimports.engines.contract import GAVE_UP, UNSATISFIABLE, Status
from cython.cimports.engines.formula import Formula
from cython.cimports.engines.native import Literal, Literals, i32, i64, sign_of, u32, variable_of
from cython.cimports.engines.records.proof import flush_proof
from cython.cimports.engines.structures.memory import Stack, StackRef, push


@cython.cfunc
def name_outer(s: Solver, outer: Literal) -> i32:
    return sign_of(outer) * outer_name(s, variable_of(outer))


@cython.cfunc
def pack_parcel(s: Solver, parcel: StackRef) -> cython.void:
    """Needs level 0."""
    push(parcel, s.formula.variables + s.outer_values.size - s.formula.used_variables)
    push(parcel, 0)
    for unit in s.trail[: s.trail_size]:
        pack_clause(s, parcel, cython.address(unit), 1)
    pair = cython.declare(Literal[2])
    for literal in range(2 * s.variables):
        for current in s.watches[literal].data[: s.watches[literal].size]:
            if current.clause == BINARY and literal < current.blocker:
                pair[0], pair[1] = literal, current.blocker
                pack_clause(s, parcel, pair, 2)
    clause = first_clause(s)
    while clause:
        if not clause.redundant:
            pack_clause(s, parcel, literals_in(clause), clause.size)
        clause = next_clause(s, clause)
    parcel.data[1] = parcel.size - 2
    steps = s.reconstruction
    end: i64 = steps.size
    while end:
        start: i64 = end - 2 - steps.data[end - 1]
        for index in range(start, end - 1):
            steps.data[index] = name_outer(s, steps.data[index])
        end = start
    for word in steps.data[: steps.size]:
        push(parcel, word)
    for variable in range(s.outer_values.size):
        if s.outer_values.data[variable]:
            push(parcel, outer_name(s, variable))
            push(parcel, 0)


@cython.cfunc
def pack_clause(s: Solver, parcel: StackRef, literals: Literals, size: u32) -> cython.void:
    for literal in literals[:size]:
        push(parcel, public_literal(s, literal))
    push(parcel, 0)


@cython.final
@cython.cclass
class Simplifier(Cdcl):
    """Stops after preprocessing. Unless that decides the formula, it gives up and has a parcel."""

    packed = cython.declare(Stack[1])

    def __init__(self, formula: Formula, options: Mapping[str, Any], seed: int) -> None:
        super().__init__(formula, options, seed)
        self.large = False

    @cython.cfunc
    def search(self) -> Status:
        if self.refuted:
            return UNSATISFIABLE
        pack_parcel(self, self.packed)
        if self.proof:
            flush_proof(self.proof)
        return GAVE_UP

    def parcel(self) -> bytes:
        return cython.cast(cython.p_char, self.packed.data)[: 4 * self.packed.size]
