"""Tells a journal from which clauses its next lemma follows, in the order of propagation.

Hints only save the checker a search. Level 0 needs none. Callers must check `wants_hints` first.
"""

import cython
from cython.cimports.engines.core.arena import ClauseRef, literals_in
from cython.cimports.engines.core.numbering import public_literal
from cython.cimports.engines.core.reasons import has_reason, open_reason
from cython.cimports.engines.core.state import Core
from cython.cimports.engines.core.trail import assignment_of
from cython.cimports.engines.native import NONE, Literal, Literals, i64, negate, u32, u64
from cython.cimports.engines.records.proof import hint_digest, literal_digest
from cython.cimports.engines.structures.memory import pop, push, reserve
from cython.cimports.libc.string import memcpy


@cython.cfunc
def hint_clause(s: Core, literals: Literals, size: i64) -> cython.void:
    digest: u64 = 0
    for literal in literals[:size]:
        digest += literal_digest(public_literal(s.numbering, literal))
    hint_digest(s.proof, digest)


@cython.cfunc
def hint_conflict(s: Core, conflict: ClauseRef, lemma: Literals, size: i64) -> cython.void:
    """Hints the reasons that lead to the conflict from the decisions or the lemma's literals."""
    for literal in lemma[:size]:
        s.marked[literal] = True
        push(s.proof.traced, literal)
    expand(s, literals_in(conflict), conflict.size, NONE)
    trace_reasons(s)


@cython.cfunc
def hint_implied(s: Core, literal: Literal) -> cython.void:
    push(s.proof.to_trace, negate(literal))
    trace_reasons(s)


@cython.cfunc
def repeat_hints(s: Core) -> cython.void:
    """Appends the hints that the last call of `trace_reasons` found."""
    chain, hints = s.proof.chain, s.proof.hints
    if chain.size:
        reserve(hints, chain.size)
        memcpy(hints.data + hints.size, chain.data, 4 * chain.size)
        hints.size += chain.size


@cython.cfunc
def trace_reasons(s: Core) -> cython.void:
    """The stack holds false literals, and hints that wait under a NONE for their antecedents."""
    stack, traced, chain = s.proof.to_trace, s.proof.traced, s.proof.chain
    chain.size = 0
    while stack.size:
        literal: u32 = pop(stack)
        if literal == NONE:
            push(chain, pop(stack))
            continue
        assignment = assignment_of(s.trail, literal)
        if not s.marked[literal] and has_reason(assignment):
            s.marked[literal] = True
            push(traced, literal)
            reason = open_reason(s, assignment.reason)
            expand(s, reason.literals, reason.size, negate(literal))
    while traced.size:
        s.marked[pop(traced)] = False
    repeat_hints(s)


@cython.cfunc
@cython.inline
def expand(s: Core, literals: Literals, size: u32, implied: Literal) -> cython.void:
    stack = s.proof.to_trace
    if stack.size + size + 2 > stack.capacity:
        reserve(stack, size + 2)
    start: cython.pointer[u32] = stack.data + stack.size
    end: cython.pointer[u32] = start + 2
    digest: u64 = 0 if implied == NONE else literal_digest(public_literal(s.numbering, implied))
    for literal in literals[:size]:
        if literal != implied:
            digest += literal_digest(public_literal(s.numbering, literal))
            end[0] = literal
            end += not s.marked[literal]
    start[0], start[1] = digest >> 32, NONE
    stack.size = end - stack.data
