"""Records a search's steps as events. Called only while a trace is on."""

import cython
from cython.cimports.engines.core.numbering import public_literal
from cython.cimports.engines.core.reasons import open_reason
from cython.cimports.engines.core.state import Core
from cython.cimports.engines.native import Literal, Literals, i64, u32
from cython.cimports.engines.records.events import PROPAGATION, ROOT_UNIT, EventKind, emit, emit_one
from cython.cimports.engines.structures.memory import push


@cython.cfunc
def trace_literal(s: Core, kind: EventKind, number: u32, literal: Literal) -> cython.void:
    emit_one(s.events, kind, number, public_literal(s.numbering, literal))


@cython.cfunc
def trace_clause(
    s: Core, kind: EventKind, number: u32, literals: Literals, size: i64
) -> cython.void:
    emit(s.events, kind, number)
    for literal in literals[:size]:
        push(s.events, public_literal(s.numbering, literal))
    push(s.events, 0)


@cython.cfunc
def trace_implied(s: Core, literal: Literal, level: u32, reason: u32) -> cython.void:
    emit(s.events, PROPAGATION if level else ROOT_UNIT, level)
    push(s.events, public_literal(s.numbering, literal))
    opened = open_reason(s, reason)
    for other in opened.literals[: opened.size]:
        if other != literal:
            push(s.events, public_literal(s.numbering, other))
    push(s.events, 0)
