"""Divides a formula's clauses into gates and constraints, from the outputs down.

A variable that no remaining gate uses is left with just its definition. Removing that frees its
inputs in turn, so the gates can form no cycle. If no variable is free, some clause is taken to be
a constraint. A wrong guess loses gates, and nothing else.
"""

import cython
from cython.cimports.engines.circuits.definitions import MOST_TABLE_CLAUSES, kind_of_gate
from cython.cimports.engines.circuits.peel import PEELED, QUEUED, PeelingRef
from cython.cimports.engines.circuits.uses import (
    Use,
    UsesRef,
    clause_of,
    is_in,
    is_negated,
    is_taken,
    length_of,
    length_up_to,
    list_uses,
    live_count,
    live_uses,
    mark_taken,
    place_of,
    release_uses,
)
from cython.cimports.engines.contract import Engine
from cython.cimports.engines.core.pacing import announce_work
from cython.cimports.engines.formula import engine_literal
from cython.cimports.engines.native import (
    WIDE_CLAUSE,
    Variable,
    i64,
    is_negative,
    name_of,
    negate,
    u8,
    u32,
    variable_of,
)
from cython.cimports.engines.structures.gates import NO_GATE, XOR_GATE, GateKind
from cython.cimports.engines.structures.memory import allocate, pop, push, release, release_stack

SAMPLES = cython.declare(i64, 200)


@cython.cfunc
def peel_gates(s: Engine, peeling: PeelingRef) -> cython.bint:
    """`peeling` must be zeroed. Returns False if there is no gate, or mostly constraints."""
    announce_work(s, s.formula.size)
    list_uses(s, peeling.uses, peeling.constraints)
    peeling.flags = cython.cast(cython.pointer[u8], allocate(s.variables, 1))
    peeling.outputs_high = count_in_order(s, peeling, True) >= count_in_order(s, peeling, False)
    for step in range(s.variables):
        queue(peeling, from_top(s, peeling, step))
    peel_due(s, peeling)
    if not set_lonely_aside(s, peeling):
        return False
    for step in range(s.variables):
        top = from_top(s, peeling, step)
        while live_count(peeling.uses, top) and not peeling.flags[top] & PEELED:
            if is_hopeless(s, peeling):
                return False
            unstick(s, peeling, top)
            peel_due(s, peeling)
    return peeling.gates > 0


@cython.cfunc
def release_peeling(peeling: PeelingRef) -> cython.void:
    release_uses(peeling.uses)
    release(peeling.flags)
    release_stack(peeling.due)
    release_stack(peeling.in_hand)
    release_stack(peeling.put_off)
    release_stack(peeling.constraints)


@cython.cfunc
@cython.inline
def from_top(s: Engine, peeling: PeelingRef, step: u32) -> Variable:
    return s.variables - 1 - step if peeling.outputs_high else step


@cython.cfunc
@cython.inline
def is_hopeless(s: Engine, peeling: PeelingRef) -> cython.bint:
    return 2 * peeling.constraints.size > s.formula.clauses


@cython.cfunc
@cython.inline
def queue(peeling: PeelingRef, variable: Variable) -> cython.void:
    if not peeling.flags[variable]:
        peeling.flags[variable] = QUEUED
        push(peeling.due, variable)


@cython.cfunc
def is_extreme(s: Engine, variable: Variable, use: Use, highest: cython.bint) -> cython.bint:
    clause, name = clause_of(s.formula, use), s.formula.names[variable]
    read = length_up_to(clause, WIDE_CLAUSE)
    for other in clause[:read]:
        if name_of(other) > name if highest else name_of(other) < name:
            return False
    return not clause[read]


@cython.cfunc
def count_in_order(s: Engine, peeling: PeelingRef, highest: cython.bint) -> i64:
    """Counts sampled variables defined by the clauses in which they are highest (or lowest)."""
    chosen = cython.declare(Use[64])
    defined: i64 = 0
    variable: i64 = 0
    while variable < s.variables:
        listed, count = live_count(peeling.uses, variable), 0
        for use in live_uses(peeling.uses, variable)[: listed * (listed <= MOST_TABLE_CLAUSES)]:
            chosen[count] = use
            count += is_extreme(s, variable, use, highest)
        defined += kind_of_gate(s, variable, chosen, count) != NO_GATE
        variable += 1 + s.variables // SAMPLES
    return defined


@cython.cfunc
def kind_defining(s: Engine, uses: UsesRef, variable: Variable) -> GateKind:
    s.count.ticks += 1
    fewer = min(uses.lists[variable].live[0], uses.lists[variable].live[1])
    count = live_count(uses, variable)
    if not fewer or (fewer > 1 and count > MOST_TABLE_CLAUSES):
        return NO_GATE
    # A wide AND has a clause for each literal of its base. Testing that first spares a pass over a
    # hub's list each time that it loses a clause.
    if count > MOST_TABLE_CLAUSES and count != base_length(s, uses, variable):
        return NO_GATE
    s.count.ticks += uses.lists[variable].size // 16
    return kind_of_gate(s, variable, live_uses(uses, variable), count)


@cython.cfunc
def base_length(s: Engine, uses: UsesRef, variable: Variable) -> u32:
    """Needs a variable with just one clause of its rarer sign. A base too long to fit is capped."""
    own, count = uses.lists + variable, live_count(uses, variable)
    if not own.base_length:
        for use in live_uses(uses, variable)[:count]:
            if own.live[is_negated(use)] == 1:
                own.base_length = length_up_to(clause_of(s.formula, use), count + 1)
    return own.base_length


@cython.cfunc
def peel_due(s: Engine, peeling: PeelingRef) -> cython.void:
    """Works in rounds, so that a variable that feeds many gates is not retested after each."""
    uses, in_hand = peeling.uses, peeling.in_hand
    while peeling.due.size:
        in_hand[0], peeling.due[0] = peeling.due[0], in_hand[0]
        for variable in in_hand.data[: in_hand.size]:
            peeling.flags[variable] &= ~QUEUED
            kind = kind_defining(s, uses, variable)
            if kind == XOR_GATE and not is_extreme(
                s, variable, live_uses(uses, variable)[0], peeling.outputs_high
            ):
                push(peeling.put_off, variable)
            elif kind != NO_GATE:
                peel(s, peeling, variable)
        in_hand.size = 0


@cython.cfunc
def peel(s: Engine, peeling: PeelingRef, output: Variable) -> cython.void:
    peeling.flags[output] |= PEELED
    peeling.gates += 1
    count = live_count(peeling.uses, output)
    for use in live_uses(peeling.uses, output)[:count]:
        take_clause(s, peeling, place_of(use))


@cython.cfunc
def take_clause(s: Engine, peeling: PeelingRef, place: u32) -> cython.void:
    s.count.ticks += 1
    mark_taken(peeling.uses, place)
    clause = s.formula.literals + place
    while clause[0]:
        literal = engine_literal(s.formula, clause[0])
        peeling.uses.lists[variable_of(literal)].live[is_negative(literal)] -= 1
        queue(peeling, variable_of(literal))
        clause += 1


@cython.cfunc
def set_aside(s: Engine, peeling: PeelingRef, place: u32) -> cython.void:
    push(peeling.constraints, place)
    take_clause(s, peeling, place)


@cython.cfunc
def unstick(s: Engine, peeling: PeelingRef, top: Variable) -> cython.void:
    """Peels a deferred gate if it can, or else sets clauses of `top` aside as constraints."""
    uses = peeling.uses
    while peeling.put_off.size:
        variable = pop(peeling.put_off)
        if not peeling.flags[variable] and kind_defining(s, uses, variable) != NO_GATE:
            peel(s, peeling, variable)
            return
    count = live_count(uses, top)
    entries = live_uses(uses, top)
    # Prefer the last clause: encoders write a constraint after the definitions of its variables.
    for index in range(count - 1 if count <= 2 * MOST_TABLE_CLAUSES else 0, count):
        set_aside(s, peeling, place_of(entries[index]))


@cython.cfunc
def set_lonely_aside(s: Engine, peeling: PeelingRef) -> cython.bint:
    """Sets aside as constraints the clauses that fit no gate. Returns False if most are such."""
    place: i64 = 0
    while place < s.formula.size:
        length = length_of(s.formula.literals + place)
        if not is_taken(peeling.uses, place) and is_lonely(s, peeling.uses, place, length):
            set_aside(s, peeling, place)
            if is_hopeless(s, peeling):
                return False
        place += length + 1
    peel_due(s, peeling)
    return True


@cython.cfunc
def is_lonely(s: Engine, uses: UsesRef, place: u32, length: u32) -> cython.bint:
    """Whether no clause clashes with this one on two variables, as another of its gate would."""
    clause = s.formula.literals + place
    for index in range(length):
        s.marked[engine_literal(s.formula, clause[index])] = True
    skipped: u32 = 0
    found: cython.bint = False
    for index in range(length):
        literal = engine_literal(s.formula, clause[index])
        if live_count(uses, variable_of(literal)) > MOST_TABLE_CLAUSES:
            skipped += 1
        elif not found:
            found = has_double_clash(s, uses, place, length, literal)
    for index in range(length):
        s.marked[engine_literal(s.formula, clause[index])] = False
    # Long lists are not searched. If two were skipped, a clash may have been missed.
    return not found and skipped < 2


@cython.cfunc
def has_double_clash(
    s: Engine, uses: UsesRef, place: u32, length: u32, literal: u32
) -> cython.bint:
    """Whether a clause with the literal's negation also clashes with another marked literal.

    The marked literals are those of the clause at `place`. Two wide clauses are taken to clash.
    """
    count = live_count(uses, variable_of(literal))
    for use in live_uses(uses, variable_of(literal))[:count]:
        if is_negated(use) != is_negative(literal):
            clashes: u32 = 0
            clause = clause_of(s.formula, use)
            read = length_up_to(clause, WIDE_CLAUSE + 1)
            if read <= WIDE_CLAUSE:
                for other in clause[:read]:
                    clashes += s.marked[negate(engine_literal(s.formula, other))]
            elif length <= WIDE_CLAUSE:
                for own in (s.formula.literals + place)[:length]:
                    clashes += is_in(uses, engine_literal(s.formula, -own), place_of(use))
            else:
                clashes = 2
            s.count.ticks += 1 + read // 8
            if clashes > 1:
                return True
    return False
