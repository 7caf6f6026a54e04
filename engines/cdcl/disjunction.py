"""Finds the one big OR that a miter or an unrolled circuit asserts.

It may be a plain clause, an OR gate whose output is a unit, or a tree of such gates. The result
only guides decisions, so a wrong guess costs no more than time.
"""

import cython
from cython.cimports.engines.core.arena import (
    BINARY,
    ClauseRef,
    clause_at,
    first_clause,
    literals_in,
    next_clause,
)
from cython.cimports.engines.core.lists import WatchListRef, watches_of
from cython.cimports.engines.core.state import Core
from cython.cimports.engines.native import WIDE_CLAUSE, Literal, i64, negate, u32
from cython.cimports.engines.structures.memory import Stack, StackRef, push, release_stack
from cython.cimports.engines.structures.sorting import (
    Keys,
    item_at,
    push_key,
    release_keys,
    sort_keys,
)
from cython.cimports.libc.string import memset

LEAST_DISJUNCTS = cython.declare(i64, 4)
# A shorter clause is more likely part of a gate, unless a unit has falsified one of its literals.
LEAST_PLAIN_SIZE = cython.declare(u32, 8)
MOST_INPUTS = cython.declare(u32, 16)
TICKS_A_WORD = cython.declare(i64, 1)


@cython.cfunc
def find_big_or(s: Core, disjuncts: StackRef) -> cython.void:
    """Needs the input's clauses, propagated but not yet cleaned.

    Fills `disjuncts` in ascending order, or leaves it empty if no OR stands out from the rest.
    """
    leaves = cython.declare(Stack[1])
    memset(leaves, 0, cython.sizeof(Stack))
    runner_up: i64 = 0
    tick_limit = s.count.ticks + TICKS_A_WORD * s.formula.size
    clause = first_clause(s.arena)
    while clause and s.count.ticks <= tick_limit:
        if is_asserted(s, clause, leaves):
            open_nested_gates(s, leaves)
            if leaves.size > disjuncts.size:
                leaves[0], disjuncts[0] = disjuncts[0], leaves[0]
            runner_up = max(runner_up, leaves.size)
        clause = next_clause(s.arena, clause)
    release_stack(leaves)
    if clause or disjuncts.size < max(LEAST_DISJUNCTS, runner_up + runner_up // 2 + 1):
        disjuncts.size = 0
    sort_literals(disjuncts)


@cython.cfunc
def is_asserted(s: Core, clause: ClauseRef, free: StackRef) -> cython.bint:
    """Returns whether the clause is a constraint, not a gate, and lists its free literals if so."""
    free.size = 0
    for literal in literals_in(clause)[: clause.size]:
        if s.trail.values[literal] > 0:
            return False
        if not s.trail.values[literal]:
            push(free, literal)
    if free.size == clause.size and clause.size < LEAST_PLAIN_SIZE:
        return False
    for literal in free.data[: free.size]:
        s.marked[literal] = True
    defines: cython.bint = False
    for literal in free.data[: free.size]:
        defines = defines or excludes_marked(s, literal, free.size - 1)
    for literal in free.data[: free.size]:
        s.marked[literal] = False
    return not defines


@cython.cfunc
def excludes_marked(s: Core, literal: Literal, wanted: i64) -> cython.bint:
    """Returns whether binary clauses make `literal` exclude at least `wanted` marked literals."""
    watches = watches_of(s.lists, negate(literal))
    s.count.ticks += 1
    if watches.size < wanted:
        return False
    s.count.ticks += watches.size // 8
    for current in watches.data[: watches.size]:
        if current.clause == BINARY:
            wanted -= s.marked[negate(current.blocker)]
    return wanted <= 0


@cython.cfunc
def open_nested_gates(s: Core, leaves: StackRef) -> cython.void:
    """Replaces each output of an OR gate by its inputs, if nothing else uses it."""
    place: i64 = 0
    # The loop is bounded because definitions may be cyclic.
    for _ in range(s.variables):
        gate: ClauseRef = cython.NULL
        while not gate and place < leaves.size:
            gate = or_gate_of(s, leaves.data[place])
            place += not gate
        if not gate:
            return
        output = leaves.data[place]
        leaves.data[place] = leaves.data[leaves.size - 1]
        leaves.size -= 1
        for literal in literals_in(gate)[: gate.size]:
            if literal != negate(output) and not s.trail.values[literal]:
                push(leaves, literal)
        if leaves.size >= s.variables:
            return


@cython.cfunc
def or_gate_of(s: Core, output: Literal) -> ClauseRef:
    """Returns the long clause of the OR gate that defines `output`, or NULL."""
    implying, implied = watches_of(s.lists, output), watches_of(s.lists, negate(output))
    s.count.ticks += 2
    if implying.size > MOST_INPUTS or implied.size > MOST_INPUTS:
        return cython.NULL
    uses: u32 = 0
    for current in implied.data[: implied.size]:
        uses += current.clause == BINARY
    if uses > 1:
        return cython.NULL
    mark_inputs(s, implying, True)
    gate = find_definition(s, negate(output), output)
    # The clause may be watched by two of the inputs instead.
    for current in implying.data[: implying.size]:
        if not gate and current.clause == BINARY:
            gate = find_definition(s, negate(current.blocker), output)
    mark_inputs(s, implying, False)
    return gate


@cython.cfunc
def mark_inputs(s: Core, implying: WatchListRef, marked: cython.bint) -> cython.void:
    for current in implying.data[: implying.size]:
        if current.clause == BINARY:
            s.marked[negate(current.blocker)] = marked


@cython.cfunc
def find_definition(s: Core, watched: Literal, output: Literal) -> ClauseRef:
    watches = watches_of(s.lists, watched)
    for current in watches.data[: min(watches.size, MOST_INPUTS)]:
        if current.clause != BINARY:
            clause = clause_at(s.arena, current.clause)
            s.count.ticks += 1
            if clause.size > WIDE_CLAUSE:
                continue
            s.count.hidden_ticks += clause.size // 16
            strangers: u32 = 0
            has_output: cython.bint = False
            for literal in literals_in(clause)[: clause.size]:
                has_output |= literal == negate(output)
                strangers += not s.marked[literal] and s.trail.values[literal] >= 0
            if has_output and strangers == 1:
                return clause
    return cython.NULL


@cython.cfunc
def sort_literals(literals: StackRef) -> cython.void:
    keys = cython.declare(Keys[1])
    memset(keys, 0, cython.sizeof(Keys))
    for literal in literals.data[: literals.size]:
        push_key(keys, literal, literal)
    sort_keys(keys)
    for index in range(keys.size):
        literals.data[index] = item_at(keys, index)
    release_keys(keys)
