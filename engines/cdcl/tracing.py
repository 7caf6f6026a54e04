"""Records a search's steps as events. Called only while a trace is on."""

from __future__ import annotations

import cython
from cython.cimports.engines.cdcl.propagate import propagate
from cython.cimports.engines.cdcl.solver import (
    ClauseRef,
    Solver,
    assignment_of,
    literals_in,
    public_literal,
    trace_implied,
)
from cython.cimports.engines.native import NONE, Literal, Literals, i64, u32
from cython.cimports.engines.records.events import CONFLICT, EventKind, emit, emit_one
from cython.cimports.engines.structures.memory import push


@cython.cfunc
def trace_literal(s: Solver, kind: EventKind, number: u32, literal: Literal) -> cython.void:
    emit_one(s.events, kind, number, public_literal(s, literal))


@cython.cfunc
def trace_clause(
    s: Solver, kind: EventKind, number: u32, literals: Literals, size: i64
) -> cython.void:
    emit(s.events, kind, number)
    for literal in literals[:size]:
        push(s.events, public_literal(s, literal))
    push(s.events, 0)


@cython.cfunc
def propagate_aloud(s: Solver) -> ClauseRef:
    """Reads the steps off the trail afterwards, so that propagation itself tests for nothing."""
    start = s.propagated
    conflict = propagate(s)
    for literal in s.trail[start : s.trail_size]:
        assignment = assignment_of(s, literal)
        if assignment.reason != NONE:
            trace_implied(s, literal, assignment.level, assignment.reason)
    if conflict:
        trace_clause(s, CONFLICT, s.level, literals_in(conflict), conflict.size)
    return conflict
