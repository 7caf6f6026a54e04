"""Bounded variable elimination (Eén and Biere), on connected clauses.

A variable's clauses give way to their resolvents, if those are at most `elimination_slack` more.
Where some of them define it as a gate, only gate with non-gate clauses need resolving.
"""

from __future__ import annotations

import cython
from cython.cimports.engines.cdcl.clauses import discard_clause
from cython.cimports.engines.cdcl.solver import (
    CHOSEN,
    ELIMINATE_DUE,
    ClauseRef,
    Solver,
    clause_at,
    is_active,
    literals_in,
)
from cython.cimports.engines.cdcl.tracing import trace_literal
from cython.cimports.engines.native import (
    NONE,
    Literal,
    Variable,
    i64,
    negate,
    positive,
    u32,
    variable_of,
)
from cython.cimports.engines.records.events import ELIMINATED
from cython.cimports.engines.simplify.connect import (
    derive_clause,
    flush_occurrences,
    propagate_connected,
)
from cython.cimports.engines.simplify.eliminate import Elimination, EliminationRef
from cython.cimports.engines.simplify.gates import find_gates, release_gate_search
from cython.cimports.engines.simplify.reconstruct import remove_variable, save_clause
from cython.cimports.engines.structures.heap import (
    in_heap,
    insert,
    lower_top_key,
    raise_key,
    release_heap,
    remove_top,
    reset_heap,
)
from cython.cimports.engines.structures.memory import (
    allocate_words,
    push,
    release,
    release_stack,
    reserve,
)
from cython.cimports.libc.string import memset


@cython.cfunc
def eliminate_variables(s: Solver, tick_limit: i64) -> cython.bint:
    """Tries the cheapest variables first. Returns whether it got to all that were due."""
    work = cython.declare(Elimination[1])
    memset(work, 0, cython.sizeof(Elimination))
    work.frequencies = allocate_words(2 * s.variables)
    reset_heap(work.candidates, s.variables)
    for variable in range(s.variables):
        for literal in range(positive(variable), positive(variable) + 2):
            work.frequencies[literal] = flush_occurrences(s, literal)
        if s.profiles[variable].flags & ELIMINATE_DUE:
            schedule(s, work, variable)
    while work.candidates.size and s.count.ticks < tick_limit and not s.refuted:
        variable = work.candidates.entries[0].item
        if work.candidates.entries[0].key > cheapness(work, variable):
            lower_top_key(work.candidates, cheapness(work, variable))
            continue
        remove_top(work.candidates)
        s.profiles[variable].flags &= ~ELIMINATE_DUE
        if is_active(s, variable) and collect_resolvents(s, work, positive(variable)):
            replace_by_resolvents(s, work, positive(variable))
            propagate_connected(s)
    finished = not work.candidates.size
    release_heap(work.candidates)
    release(work.frequencies)
    release_gate_search(work.gate)
    release_stack(work.resolvents)
    return finished


@cython.cfunc
def widen_elimination(s: Solver) -> cython.void:
    """Lets each variable be tried again, with twice the slack."""
    s.elimination_slack = 2 * s.elimination_slack or 1
    for variable in range(s.variables):
        s.profiles[variable].flags |= ELIMINATE_DUE


@cython.cfunc
@cython.inline
def cheapness(work: EliminationRef, variable: Variable) -> cython.double:
    plain: cython.double = work.frequencies[positive(variable)]
    negated: cython.double = work.frequencies[positive(variable) + 1]
    return -(plain * negated + plain + negated)


@cython.cfunc
def schedule(s: Solver, work: EliminationRef, variable: Variable) -> cython.void:
    if in_heap(work.candidates, variable):
        raise_key(work.candidates, variable, cheapness(work, variable))
    elif is_active(s, variable):
        insert(work.candidates, variable, cheapness(work, variable), variable)


@cython.cfunc
def collect_resolvents(s: Solver, work: EliminationRef, pivot: Literal) -> cython.bint:
    """Returns False if they are too many or too long."""
    work.resolvents.size = work.gate.clauses.size = 0
    plain: i64 = work.frequencies[pivot]
    negated: i64 = work.frequencies[negate(pivot)]
    if plain and negated and plain + negated > s.most_occurrences:
        return False
    allowed: i64 = s.elimination_slack + flush_occurrences(s, pivot)
    allowed += flush_occurrences(s, negate(pivot))
    if s.settings.gates:
        find_gates(s, work.gate, variable_of(pivot))
    gate = work.gate.clauses
    for offset in gate.data[: gate.size]:
        clause_at(s, offset).flags |= CHOSEN
    for occurrence in s.watches[pivot].data[: s.watches[pivot].size]:
        allowed = resolve_with_all(s, work, clause_at(s, occurrence.clause), pivot, allowed)
        if allowed < 0:
            break
    for offset in gate.data[: gate.size]:
        clause_at(s, offset).flags &= ~CHOSEN
    return allowed >= 0


@cython.cfunc
def resolve_with_all(
    s: Solver, work: EliminationRef, clause: ClauseRef, pivot: Literal, allowed: i64
) -> i64:
    """Returns how many more resolvents are allowed; less than 0 is failure."""
    partners = s.watches + negate(pivot)
    if clause.size > s.longest_resolvent:
        return -1 if partners.size else allowed
    resolvents = work.resolvents
    for literal in literals_in(clause)[: clause.size]:
        s.in_clause[literal] = literal != pivot
    for occurrence in partners.data[: partners.size]:
        partner = clause_at(s, occurrence.clause)
        if work.gate.clauses.size and not (partner.flags ^ clause.flags) & CHOSEN:
            continue
        s.count.ticks += 1 + partner.size // 8
        start = resolvents.size
        reserve(resolvents, clause.size + partner.size)
        for literal in literals_in(partner)[: partner.size]:
            if s.in_clause[negate(literal)]:
                resolvents.size = start
                break
            if not s.in_clause[literal] and literal != negate(pivot):
                push(resolvents, literal)
        else:
            for literal in literals_in(clause)[: clause.size]:
                if literal != pivot:
                    push(resolvents, literal)
            allowed = -1 if resolvents.size - start > s.longest_resolvent else allowed - 1
            push(resolvents, NONE)
            if allowed < 0 or resolvents.size > s.resolvent_room:
                allowed = -1
                break
    for literal in literals_in(clause)[: clause.size]:
        s.in_clause[literal] = False
    return allowed


@cython.cfunc
def replace_by_resolvents(s: Solver, work: EliminationRef, pivot: Literal) -> cython.void:
    if s.events:
        resolvents: u32 = 0
        for word in work.resolvents.data[: work.resolvents.size]:
            resolvents += word == NONE
        trace_literal(s, ELIMINATED, resolvents, pivot)
    s.clause.size = 0
    for word in work.resolvents.data[: work.resolvents.size]:
        if word != NONE:
            push(s.clause, word)
            continue
        if derive_clause(s) != NONE:
            for literal in s.clause.data[: s.clause.size]:
                work.frequencies[literal] += 1
        s.clause.size = 0
    rarer = pivot if s.watches[pivot].size <= s.watches[negate(pivot)].size else negate(pivot)
    for occurrence in s.watches[rarer].data[: s.watches[rarer].size]:
        clause = clause_at(s, occurrence.clause)
        save_clause(s, rarer, literals_in(clause), clause.size)
    remove_variable(s, negate(rarer))
    for sign in range(2):
        occurrences = s.watches + (pivot ^ sign)
        for occurrence in occurrences.data[: occurrences.size]:
            clause = clause_at(s, occurrence.clause)
            discard_clause(s, clause)
            s.count.ticks += clause.size
            for literal in literals_in(clause)[: clause.size]:
                work.frequencies[literal] -= 1
                schedule(s, work, variable_of(literal))
        occurrences.size = 0
    s.count.eliminated_variables += 1
    s.count.eliminated_gates += work.gate.clauses.size > 0
