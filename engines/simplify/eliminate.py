"""Bounded variable elimination (Eén and Biere), on connected clauses.

A variable's clauses are replaced by their resolvents, if that adds at most `Bounds.slack` clauses.
If some of them define it as a gate, gate clauses need only be resolved with non-gate clauses.
"""

import cython
from cython.cimports.engines.core.arena import CHOSEN, ClauseRef, clause_at, literals_in
from cython.cimports.engines.core.clauses import discard_clause
from cython.cimports.engines.core.lists import occurrence_count, occurrences_of
from cython.cimports.engines.core.numbering import image_of, is_present
from cython.cimports.engines.core.pacing import has_budget
from cython.cimports.engines.core.reconstruction import save_clause
from cython.cimports.engines.core.state import ELIMINATE_DUE, FROZEN, Core, is_active
from cython.cimports.engines.core.tracing import trace_literal
from cython.cimports.engines.core.variables import remove_variable
from cython.cimports.engines.native import (
    NONE,
    Literal,
    Variable,
    i64,
    negate,
    positive,
    u8,
    u32,
    variable_of,
)
from cython.cimports.engines.records.events import ELIMINATED
from cython.cimports.engines.simplify.archive import archive_clauses
from cython.cimports.engines.simplify.connect import (
    connect_clauses,
    derive_clause,
    flush_occurrences,
    propagate_connected,
    words_in_use,
)
from cython.cimports.engines.simplify.eliminate import BoundsRef, Elimination, EliminationRef
from cython.cimports.engines.simplify.gates import find_gates, release_gate_search
from cython.cimports.engines.simplify.replaced import make_room, mark_replaced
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
    allocate,
    allocate_words,
    push,
    release,
    release_stack,
    reserve,
)
from cython.cimports.libc.string import memset

from engines.statistics import slot_of

ELIMINATED_VARIABLES = cython.declare(cython.int, slot_of("eliminated_variables"))
ELIMINATED_GATES = cython.declare(cython.int, slot_of("eliminated_gates"))
RECONNECTIONS = cython.declare(cython.int, slot_of("reconnections"))


@cython.cfunc
def eliminate_variables(s: Core, bounds: BoundsRef, tick_limit: i64) -> cython.bint:
    """Tries the cheapest variables first. Returns whether it got to all that were due."""
    work = cython.declare(Elimination[1])
    memset(work, 0, cython.sizeof(Elimination))
    work.bounds = bounds[0]
    work.frequencies = allocate_words(2 * s.variables)
    reset_heap(work.candidates, s.variables)
    work.spared = cython.cast(cython.pointer[u8], allocate(s.variables, 1))
    spare_needed(s, work.spared)
    for variable in range(s.variables):
        for literal in range(positive(variable), positive(variable) + 2):
            work.frequencies[literal] = flush_occurrences(s, literal)
        if s.roster.flags[variable] & ELIMINATE_DUE:
            queue_candidate(s, work, variable)
    needed = words_in_use(s)
    while work.candidates.size and has_budget(s, tick_limit) and not s.refuted:
        variable = work.candidates.entries[0].item
        if work.candidates.entries[0].key > cheapness(work, variable):
            lower_top_key(work.candidates, cheapness(work, variable))
            continue
        remove_top(work.candidates)
        s.roster.flags[variable] &= ~ELIMINATE_DUE
        if is_active(s, variable) and collect_resolvents(s, work, positive(variable)):
            s.count.hidden_ticks += 2 * work.resolvents.size
            replace_by_resolvents(s, work, positive(variable))
            propagate_connected(s)
        if words_in_use(s) > needed + needed // 3 + bounds.spare_words and not s.refuted:
            tick_limit -= s.count.ticks
            connect_clauses(s)
            s.statistics[RECONNECTIONS] += 1
            tick_limit += s.count.ticks
            needed, work.replaced.size = words_in_use(s), 0
    finished = not work.candidates.size
    release_heap(work.candidates)
    release(work.frequencies)
    release(work.spared)
    release_gate_search(work.gate)
    release_stack(work.resolvents)
    release_stack(work.resolvent)
    release_stack(work.replaced)
    return finished


@cython.cfunc
def spare_needed(s: Core, spared: cython.pointer[u8]) -> cython.void:
    for variable in range(s.variables):
        spared[variable] = s.roster.flags[variable] & FROZEN or s.phases.wanted[variable] != 0
    assumed = s.assumptions.literals
    for outer in assumed.data[: assumed.size]:
        literal: u32 = image_of(s.numbering, outer)
        if is_present(literal):
            spared[variable_of(literal)] = True


@cython.cfunc
def widen_elimination(s: Core, bounds: BoundsRef) -> cython.void:
    bounds.slack = 2 * bounds.slack or 1
    for variable in range(s.variables):
        s.roster.flags[variable] |= ELIMINATE_DUE


@cython.cfunc
@cython.inline
def cheapness(work: EliminationRef, variable: Variable) -> cython.double:
    plain: cython.double = work.frequencies[positive(variable)]
    negated: cython.double = work.frequencies[positive(variable) + 1]
    return -(plain * negated + plain + negated)


@cython.cfunc
def queue_candidate(s: Core, work: EliminationRef, variable: Variable) -> cython.void:
    if in_heap(work.candidates, variable):
        raise_key(work.candidates, variable, cheapness(work, variable))
    elif is_active(s, variable) and not work.spared[variable]:
        insert(work.candidates, variable, cheapness(work, variable), variable)


@cython.cfunc
def collect_resolvents(s: Core, work: EliminationRef, pivot: Literal) -> cython.bint:
    """Returns False if the resolvents are too many or too long."""
    work.resolvents.size = work.gate.clauses.size = 0
    plain: i64 = work.frequencies[pivot]
    negated: i64 = work.frequencies[negate(pivot)]
    if plain and negated and plain + negated > work.bounds.most_occurrences:
        return False
    allowed: i64 = work.bounds.slack + flush_occurrences(s, pivot)
    allowed += flush_occurrences(s, negate(pivot))
    if work.bounds.gates:
        find_gates(s, work.gate, variable_of(pivot))
    gate = work.gate.clauses
    for offset in gate.data[: gate.size]:
        clause_at(s.arena, offset).flags |= CHOSEN
    occurrences = occurrences_of(s.lists, pivot)
    for occurrence in occurrences.data[: occurrences.size]:
        allowed = resolve_with_all(s, work, clause_at(s.arena, occurrence.clause), pivot, allowed)
        if allowed < 0:
            break
    for offset in gate.data[: gate.size]:
        clause_at(s.arena, offset).flags &= ~CHOSEN
    return allowed >= 0


@cython.cfunc
def resolve_with_all(
    s: Core, work: EliminationRef, clause: ClauseRef, pivot: Literal, allowed: i64
) -> i64:
    """Returns how many more resolvents are allowed, or a negative number if a bound is exceeded."""
    partners = occurrences_of(s.lists, negate(pivot))
    if clause.size > work.bounds.longest_resolvent:
        return -1 if partners.size else allowed
    resolvents = work.resolvents
    for literal in literals_in(clause)[: clause.size]:
        s.marked[literal] = literal != pivot
    for occurrence in partners.data[: partners.size]:
        partner = clause_at(s.arena, occurrence.clause)
        if work.gate.clauses.size and not (partner.flags ^ clause.flags) & CHOSEN:
            continue
        s.count.ticks += 1 + partner.size // 8
        start = resolvents.size
        reserve(resolvents, clause.size + partner.size)
        for literal in literals_in(partner)[: partner.size]:
            if s.marked[negate(literal)]:
                resolvents.size = start
                break
            if not s.marked[literal] and literal != negate(pivot):
                push(resolvents, literal)
        else:
            for literal in literals_in(clause)[: clause.size]:
                if literal != pivot:
                    push(resolvents, literal)
            too_long: cython.bint = resolvents.size - start > work.bounds.longest_resolvent
            allowed = -1 if too_long else allowed - 1
            push(resolvents, NONE)
            if allowed < 0 or resolvents.size > work.bounds.resolvent_room:
                allowed = -1
                break
    for literal in literals_in(clause)[: clause.size]:
        s.marked[literal] = False
    return allowed


@cython.cfunc
def replace_by_resolvents(s: Core, work: EliminationRef, pivot: Literal) -> cython.void:
    if s.events:
        resolvents: u32 = 0
        for word in work.resolvents.data[: work.resolvents.size]:
            resolvents += word == NONE
        trace_literal(s, ELIMINATED, resolvents, pivot)
    work.resolvent.size = 0
    mark_replaced(s, work.replaced, pivot)
    for word in work.resolvents.data[: work.resolvents.size]:
        if word != NONE:
            push(work.resolvent, word)
            make_room(s, work.replaced, word)
            continue
        if derive_clause(s, work.resolvent) != NONE:
            for literal in work.resolvent.data[: work.resolvent.size]:
                work.frequencies[literal] += 1
        work.resolvent.size = 0
    rarer: Literal = pivot
    if occurrence_count(s.lists, negate(pivot)) < occurrence_count(s.lists, pivot):
        rarer = negate(pivot)
    occurrences = occurrences_of(s.lists, rarer)
    for occurrence in occurrences.data[: occurrences.size]:
        clause = clause_at(s.arena, occurrence.clause)
        save_clause(s.reconstruction, s.numbering, rarer, literals_in(clause), clause.size)
    remove_variable(s, negate(rarer))
    if s.reconstruction.archives:
        archive_clauses(s, variable_of(pivot))
    for sign in range(2):
        occurrences = occurrences_of(s.lists, pivot ^ sign)
        for occurrence in occurrences.data[: occurrences.size]:
            clause = clause_at(s.arena, occurrence.clause)
            discard_clause(s, clause)
            s.count.ticks += clause.size
            for literal in literals_in(clause)[: clause.size]:
                work.frequencies[literal] -= 1
                queue_candidate(s, work, variable_of(literal))
        occurrences.size = 0
    s.statistics[ELIMINATED_VARIABLES] += 1
    s.statistics[ELIMINATED_GATES] += work.gate.clauses.size > 0
