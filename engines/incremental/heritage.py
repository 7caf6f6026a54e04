"""What a search hands to one that starts over from the same clauses.

A heritage is records, each a mark, the caller's literals, and 0. The mark is a lemma's glue, or
tells a phase.
"""

from __future__ import annotations

import cython
from cython.cimports.engines.cdcl.search import Search
from cython.cimports.engines.core.arena import (
    clause_at,
    first_clause,
    literals_in,
    next_clause,
    store_clause,
)
from cython.cimports.engines.core.clauses import add_clause, list_binaries, watch_clause
from cython.cimports.engines.core.numbering import ALWAYS, GONE, fate_of, outer_variable
from cython.cimports.engines.formula import engine_literal, occurs_in
from cython.cimports.engines.incremental.intake import IntakeRef, Words
from cython.cimports.engines.native import (
    Literal,
    Literals,
    i32,
    i64,
    name_of,
    positive,
    sign_of,
    u32,
    variable_of,
)
from cython.cimports.engines.structures.clause_table import ClauseTable, literals_of, release_table
from cython.cimports.engines.structures.memory import StackRef, push
from cython.cimports.libc.string import memset

SAVED_PHASE = cython.declare(i32, -1)
WANTED_PHASE = cython.declare(i32, -2)
# Learned binary clauses cannot be told from the caller's, which would all come twice. So they are
# handed on only after a conflict for every so many variables.
VARIABLES_A_CONFLICT_FOR_BINARIES = cython.declare(i64, 20)


@cython.cfunc
def bequeath(s: Search, intake: IntakeRef, heritage: StackRef) -> cython.void:
    """Units, phases, and the lemmas of the kept tiers. Needs level 0."""
    for outer in range(intake.names.size):
        if intake.names.data[outer]:
            bequeath_variable(s, heritage, intake.names.data[outer], positive(outer))
    clause = first_clause(s.arena)
    while clause:
        if clause.redundant and clause.glue <= s.analysis.tiers.useful:
            bequeath_lemma(s, intake, heritage, literals_in(clause), clause.size, clause.glue)
        clause = next_clause(s.arena, clause)
    if s.count.conflicts * VARIABLES_A_CONFLICT_FOR_BINARIES < s.variables:
        return
    binaries = cython.declare(ClauseTable[1])
    memset(binaries, 0, cython.sizeof(ClauseTable))
    list_binaries(s, binaries)
    for binary in range(binaries.clauses):
        bequeath_lemma(s, intake, heritage, literals_of(binaries, binary), 2, 1)
    release_table(binaries)


@cython.cfunc
def bequeath_variable(s: Search, heritage: StackRef, name: i32, outer: Literal) -> cython.void:
    literal: u32 = fate_of(s.numbering, outer)
    if literal >= GONE:
        return
    mark: i32 = 0
    sign: i32 = sign_of(literal) if literal >= ALWAYS else s.trail.values[literal]
    if not sign:
        wanted = s.phases.wanted[variable_of(literal)]
        mark = WANTED_PHASE if wanted else SAVED_PHASE
        sign = sign_of(literal) * (wanted or s.phases.saved[variable_of(literal)])
    push(heritage, mark)
    push(heritage, sign * name)
    push(heritage, 0)


@cython.cfunc
def bequeath_lemma(
    s: Search, intake: IntakeRef, heritage: StackRef, literals: Literals, size: u32, glue: u32
) -> cython.void:
    """Unless it has a variable that the search has added."""
    start = heritage.size
    push(heritage, glue)
    for literal in literals[:size]:
        outer = outer_variable(s.numbering, variable_of(literal))
        name: i32 = intake.names.data[outer] if outer < intake.names.size else 0
        if not name:
            heritage.size = start
            return
        push(heritage, sign_of(literal) * name)
    push(heritage, 0)


@cython.cfunc
def inherit(s: Search, intake: IntakeRef, heritage: Words, size: i64) -> cython.void:
    """Straight after the formula's own clauses, before any is propagated."""
    clause = intake.clause
    place: i64 = 0
    while place < size and not s.refuted:
        mark, known = heritage[place], True
        place += 1
        while heritage[place]:
            known = known and occurs_in(s.formula, name_of(heritage[place]))
            push(clause, engine_literal(s.formula, heritage[place]) if known else 0)
            place += 1
        place += 1
        if known and mark < 0:
            variable, sign = variable_of(clause.data[0]), sign_of(clause.data[0])
            s.phases.saved[variable] = sign
            s.phases.wanted[variable] = sign if mark == WANTED_PHASE else 0
        elif known and clause.size > 2:
            offset = store_clause(s.arena, clause.data, clause.size, True, mark)
            watch_clause(s, clause_at(s.arena, offset))
        elif known:
            add_clause(s, clause)
        clause.size = 0
