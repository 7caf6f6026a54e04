"""Congruence closure (Biere, Fazekas, Fleury, Froleyks): equal gates have equal outputs.

Works on connected clauses, and leaves each equivalence as two binary clauses for substitution.
The gates themselves are never rewritten: each is read through the equivalences known so far, and
looked at again when one of its inputs changes.
"""

import cython
from cython.cimports.engines.core.clauses import normalise
from cython.cimports.engines.core.pacing import has_budget
from cython.cimports.engines.core.proving import log_added
from cython.cimports.engines.core.state import GATES_DUE, Core
from cython.cimports.engines.core.variables import renew_pass
from cython.cimports.engines.native import (
    NONE,
    WIDE_CLAUSE,
    Literal,
    Literals,
    Value,
    Variable,
    i64,
    negate,
    positive,
    u32,
    u64,
    variable_of,
)
from cython.cimports.engines.simplify.congruence import Closure, ClosureRef
from cython.cimports.engines.simplify.connect import derive_clause, propagate_connected
from cython.cimports.engines.simplify.gates import find_gates, release_gate_search
from cython.cimports.engines.simplify.normal_form import NormalFormRef, bring_to_normal_form
from cython.cimports.engines.structures.clause_table import clauses_with, frequency, index_clauses
from cython.cimports.engines.structures.gates import AND_GATE, XOR_GATE, GateKind, inputs_of
from cython.cimports.engines.structures.memory import (
    StackRef,
    allocate_words,
    push,
    release,
    release_stack,
)
from cython.cimports.engines.structures.sorting import release_keys
from cython.cimports.libc.string import memcmp, memset

from engines.statistics import slot_of

CONGRUENT_GATES = cython.declare(cython.int, slot_of("congruent_gates"))
TICKS_A_CLAUSE = cython.declare(i64, 12)


@cython.cfunc
def close_congruences(s: Core, tick_limit: i64) -> cython.void:
    closure = cython.declare(Closure[1])
    memset(closure, 0, cython.sizeof(Closure))
    extract_gates(s, closure, tick_limit)
    prepare(s, closure)
    done: i64 = 0
    units = s.trail.size
    while done < closure.queue.size and not s.refuted:
        gate = closure.queue.data[done]
        done += 1
        # A wide gate is examined only once, or a chain of merges would read it for each link.
        closure.queued[gate] = inputs_of(closure.gates, gate).size > WIDE_CLAUSE
        examine(s, closure, gate)
        for unit in s.trail.literals[units : s.trail.size]:
            queue_users(s, closure, variable_of(unit))
        units = s.trail.size
    release_closure(closure)
    propagate_connected(s)


@cython.cfunc
def extract_gates(s: Core, closure: ClosureRef, tick_limit: i64) -> cython.void:
    """Starts where the last call ran out of budget. Each gate found adds to the budget."""
    gates = closure.gates = closure.found.gates
    closure.found.exhaustive = True
    renew_pass(s, GATES_DUE)
    variable: Variable = 0
    while variable < s.variables and not s.roster.flags[variable] & GATES_DUE:
        variable += 1
    for _ in range(s.variables):
        if not has_budget(s, tick_limit):
            break
        if variable == s.variables:
            variable = 0
            renew_pass(s, GATES_DUE)
        s.roster.flags[variable] &= ~GATES_DUE
        known = gates.kinds.size
        find_gates(s, closure.found, variable)
        variable += 1
        for gate in range(known, gates.kinds.size):
            size = inputs_of(gates, gate).size
            is_xor: cython.bint = gates.kinds.data[gate] == XOR_GATE
            tick_limit += TICKS_A_CLAUSE * (1 << size if is_xor else size + 1)
    index_clauses(gates.inputs, s.variables)


@cython.cfunc
def prepare(s: Core, closure: ClosureRef) -> cython.void:
    closure.representatives = allocate_words(2 * s.variables)
    closure.rings = allocate_words(s.variables)
    closure.ring_sizes = allocate_words(s.variables)
    for literal in range(2 * s.variables):
        closure.representatives[literal] = literal
        closure.rings[variable_of(literal)] = variable_of(literal)
        closure.ring_sizes[variable_of(literal)] = 1
    closure.bucket_count = closure.gates.inputs.clauses + 1
    closure.buckets = allocate_words(closure.bucket_count)
    closure.queued = allocate_words(closure.gates.inputs.clauses)
    push(closure.entries, 0)
    for gate in range(closure.gates.inputs.clauses):
        closure.queued[gate] = True
        push(closure.queue, gate)


@cython.cfunc
def release_closure(closure: ClosureRef) -> cython.void:
    release_gate_search(closure.found)
    release_stack(closure.queue)
    release_stack(closure.entries)
    release_stack(closure.form.inputs)
    release_stack(closure.other_form.inputs)
    release_keys(closure.keys)
    release_stack(closure.clause)
    release_stack(closure.cases)
    release(closure.representatives)
    release(closure.rings)
    release(closure.ring_sizes)
    release(closure.queued)
    release(closure.buckets)


@cython.cfunc
def read_gate(s: Core, closure: ClosureRef, gate: u32, form: NormalFormRef) -> cython.void:
    form.kind = cython.cast(GateKind, closure.gates.kinds.data[gate])
    form.output = closure.representatives[closure.gates.outputs.data[gate]]
    form.inputs.size = 0
    inputs = inputs_of(closure.gates, gate)
    for literal in inputs.data[: inputs.size]:
        push(form.inputs, closure.representatives[literal])
    s.count.ticks += 1 + form.inputs.size // 2
    bring_to_normal_form(form, s.trail.values, closure.keys)


@cython.cfunc
def examine(s: Core, closure: ClosureRef, gate: u32) -> cython.void:
    form, other_form = closure.form, closure.other_form
    read_gate(s, closure, gate, form)
    size = form.inputs.size
    if size < 2:
        equate(s, closure, form.output, form.inputs.data[0] if size else NONE, gate, gate)
        return
    mixed: u64 = form.kind
    for literal in form.inputs.data[:size]:
        mixed = (mixed + literal + 1) * 0x7FEB352D
    digest = cython.cast(u32, mixed ^ (mixed >> 29))
    bucket = closure.buckets + digest % closure.bucket_count
    entry = bucket[0]
    while entry:
        other = closure.entries.data[entry + 1]
        if closure.entries.data[entry] == digest and other != gate:
            read_gate(s, closure, other, other_form)
            if (
                other_form.kind == form.kind
                and other_form.inputs.size == size
                and not memcmp(other_form.inputs.data, form.inputs.data, 4 * size)
            ):
                equate(s, closure, form.output, other_form.output, gate, other)
                return
        entry = closure.entries.data[entry + 2]
    push(closure.entries, digest)
    push(closure.entries, gate)
    push(closure.entries, bucket[0])
    bucket[0] = closure.entries.size - 3


@cython.cfunc
def equate(
    s: Core, closure: ClosureRef, first: Literal, second: Literal, gate: u32, other_gate: u32
) -> cython.void:
    """Derives from the two gates that `first` equals `second`, or is true if `second` is NONE."""
    second_value: Value = 1 if second == NONE else s.trail.values[second]
    if first == second or (second_value and s.trail.values[first] == second_value):
        return
    s.statistics[CONGRUENT_GATES] += 1
    closure.cases.size = 0
    if s.proof:
        add_cases(s, closure, gate)
        add_cases(s, closure, other_gate)
    if second == NONE:
        derive_by_cases(s, closure, first, first)
        return
    derive_by_cases(s, closure, first, negate(second))
    derive_by_cases(s, closure, negate(first), second)
    if not s.refuted and not s.trail.values[first] and not s.trail.values[second]:
        merge(s, closure, first, second)


@cython.cfunc
def add_cases(s: Core, closure: ClosureRef, gate: u32) -> cython.void:
    """Lists the inputs on which the proof must split. An AND gate needs only propagation."""
    if closure.gates.kinds.data[gate] == AND_GATE:
        return
    inputs = inputs_of(closure.gates, gate)
    for literal in inputs.data[: inputs.size]:
        case = positive(variable_of(closure.representatives[literal]))
        known: cython.bint = s.trail.values[case] != 0
        for other in closure.cases.data[: closure.cases.size]:
            known |= other == case
        if not known:
            push(closure.cases, case)


@cython.cfunc
def derive_by_cases(s: Core, closure: ClosureRef, first: Literal, second: Literal) -> cython.void:
    clause = closure.clause
    clause.size = 0
    push(clause, first)
    push(clause, second)
    if not s.refuted and normalise(s, clause):
        log_cases(s, clause, closure.cases.data, closure.cases.size)
        derive_clause(s, clause)


@cython.cfunc
def log_cases(s: Core, clause: StackRef, cases: Literals, count: i64) -> cython.void:
    """Logs the clause extended by both signs of each case, so that it follows by propagation."""
    if not count:
        return
    for literal in clause.data[: clause.size]:
        if variable_of(literal) == variable_of(cases[0]):
            log_cases(s, clause, cases + 1, count - 1)
            return
    for sign in range(2):
        push(clause, cases[0] ^ sign)
        log_cases(s, clause, cases + 1, count - 1)
        log_added(s, clause.data, clause.size)
        clause.size -= 1


@cython.cfunc
def merge(s: Core, closure: ClosureRef, first: Literal, second: Literal) -> cython.void:
    if closure.ring_sizes[variable_of(first)] > closure.ring_sizes[variable_of(second)]:
        first, second = second, first
    leaving, staying = variable_of(first), variable_of(second)
    queue_users(s, closure, leaving)
    member = leaving
    for _ in range(closure.ring_sizes[leaving]):
        for literal in range(positive(member), positive(member) + 2):
            closure.representatives[literal] ^= first ^ second
        member = closure.rings[member]
    closure.ring_sizes[staying] += closure.ring_sizes[leaving]
    closure.rings[leaving], closure.rings[staying] = closure.rings[staying], closure.rings[leaving]


@cython.cfunc
def queue_users(s: Core, closure: ClosureRef, representative: Variable) -> cython.void:
    member, inputs = representative, closure.gates.inputs
    for _ in range(closure.ring_sizes[representative]):
        for literal in range(positive(member), positive(member) + 2):
            for gate in clauses_with(inputs, literal)[: frequency(inputs, literal)]:
                if not closure.queued[gate]:
                    closure.queued[gate] = True
                    push(closure.queue, gate)
        member = closure.rings[member]
