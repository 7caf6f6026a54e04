"""Adding, shortening and discarding single clauses."""

from __future__ import annotations

import cython
from cython.cimports.engines.cdcl.solver import (
    BINARY,
    FULL_LIFETIME,
    GARBAGE,
    HEADER_WORDS,
    MAX_GLUE,
    ClauseRef,
    Solver,
    clause_at,
    literals_in,
    offset_of,
    watch,
)
from cython.cimports.engines.memory import StackRef, reserve, run_out_of_memory
from cython.cimports.engines.native import NONE, Literal, require, u32
from cython.cimports.libc.string import memcpy, memset


@cython.cfunc
def add_binary(s: Solver, first: Literal, second: Literal) -> cython.void:
    watch(s, first, second, BINARY)
    watch(s, second, first, BINARY)


@cython.cfunc
def store_clause(s: Solver, literals: StackRef, redundant: cython.bint, glue: u32) -> u32:
    """Returns the new, unwatched clause's offset. The arena may move: pointers into it go stale."""
    require(literals.size > 2)
    offset = s.arena.size
    if offset + HEADER_WORDS + literals.size >= NONE:
        run_out_of_memory()
    reserve(s.arena, HEADER_WORDS + literals.size)
    s.arena.size += HEADER_WORDS + literals.size
    clause = clause_at(s, offset)
    clause.size = literals.size
    clause.resume = 2
    clause.glue = min(glue, MAX_GLUE)
    clause.lifetime = FULL_LIFETIME
    clause.redundant = redundant
    clause.flags = 0
    memcpy(literals_in(clause), literals.data, 4 * literals.size)
    return offset


@cython.cfunc
def watch_clause(s: Solver, clause: ClauseRef) -> cython.void:
    literals = literals_in(clause)
    watch(s, literals[0], literals[1], offset_of(s, clause))
    watch(s, literals[1], literals[0], offset_of(s, clause))


@cython.cfunc
def discard_clause(s: Solver, clause: ClauseRef) -> cython.void:
    """The clause keeps its watches and its space until the next collection."""
    clause.flags |= GARBAGE


@cython.cfunc
def truncate_clause(clause: ClauseRef, size: u32) -> cython.void:
    require(2 < size <= clause.size)
    memset(literals_in(clause) + size, 0, 4 * (clause.size - size))
    clause.size = size
    clause.resume = 2
    clause.glue = min(clause.glue, size - 1)
