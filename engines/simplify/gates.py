"""Finds the AND, XOR and if-then-else gates that connected clauses spell out."""

import cython
from cython.cimports.engines.core.arena import ClauseRef, literals_in
from cython.cimports.engines.core.lists import occurrence_count, occurrences_of
from cython.cimports.engines.core.state import Core
from cython.cimports.engines.native import (
    NONE,
    Literal,
    Variable,
    count_bits,
    i64,
    is_negative,
    negate,
    positive,
    u32,
    variable_of,
)
from cython.cimports.engines.simplify.connect import find_clause, live_clause
from cython.cimports.engines.simplify.gates import MAX_XOR_INPUTS, GateSearchRef
from cython.cimports.engines.structures.gates import (
    AND_GATE,
    ITE_GATE,
    XOR_GATE,
    add_input,
    begin_gate,
    clear_gates,
    release_gates,
)
from cython.cimports.engines.structures.memory import push, release_stack

# Each clause of an output may need a search among the others, which is quadratic for a hub.
MOST_TICKS_AN_OUTPUT = cython.declare(i64, 1_000_000)


@cython.cfunc
def find_gates(s: Core, search: GateSearchRef, output: Variable) -> cython.void:
    """An exhaustive search adds to the gates that it has found before."""
    search.clauses.size = 0
    if not search.exhaustive:
        clear_gates(search.gates)
    for sign in range(2):
        if not occurrence_count(s.lists, positive(output) + sign):
            return
    search.tick_limit = s.count.ticks + MOST_TICKS_AN_OUTPUT
    find_ands(s, search, positive(output))
    if goes_on(search):
        find_ands(s, search, negate(positive(output)))
    if goes_on(search):
        find_ites(s, search, positive(output))
    if goes_on(search):
        find_xors(s, search, positive(output))


@cython.cfunc
def release_gate_search(search: GateSearchRef) -> cython.void:
    release_gates(search.gates)
    release_stack(search.clauses)
    release_stack(search.branches)


@cython.cfunc
@cython.inline
def goes_on(search: GateSearchRef) -> cython.bint:
    return search.exhaustive or not search.gates.kinds.size


@cython.cfunc
def mark_implied(s: Core, output: Literal, mark: cython.bint) -> u32:
    """Marks the literals that `output` implies through a binary clause, and counts them."""
    occurrences = occurrences_of(s.lists, negate(output))
    s.count.ticks += 1 + occurrences.size // 4
    count: u32 = 0
    for occurrence in occurrences.data[: occurrences.size]:
        clause = live_clause(s.arena, occurrence)
        if clause and clause.size == 2:
            s.marked[literals_in(clause)[0] ^ literals_in(clause)[1] ^ negate(output)] = mark
            count += 1
    return count


@cython.cfunc
def find_ands(s: Core, search: GateSearchRef, output: Literal) -> cython.void:
    """The gate output = a & b has the clauses (-output a), (-output b) and (output -a -b)."""
    implied = mark_implied(s, output, True)
    if not implied:
        return
    pair = cython.declare(Literal[2])
    occurrences = occurrences_of(s.lists, output)
    s.count.ticks += occurrences.size // 2
    for occurrence in occurrences.data[: occurrences.size]:
        base = live_clause(s.arena, occurrence)
        if not base or base.size > implied + 1:
            continue
        inputs: u32 = 0
        for literal in literals_in(base)[: base.size]:
            inputs += s.marked[negate(literal)]
        if inputs + 1 != base.size:
            continue
        begin_gate(search.gates, AND_GATE, output)
        for literal in literals_in(base)[: base.size]:
            if literal != output:
                add_input(search.gates, negate(literal))
                if not search.exhaustive:
                    pair[0], pair[1] = negate(output), negate(literal)
                    push(search.clauses, find_clause(s, pair, 2))
        if not search.exhaustive:
            push(search.clauses, occurrence.clause)
            break
    mark_implied(s, output, False)


@cython.cfunc
def find_ites(s: Core, search: GateSearchRef, output: Literal) -> cython.void:
    """Pairs a branch c -> (output = t), or (-c output -t) (-c -output t), with a branch on -c."""
    branches = search.branches
    branches.size = 0
    partner = cython.declare(Literal[3])
    occurrences = occurrences_of(s.lists, output)
    s.count.ticks += occurrences.size // 2
    for occurrence in occurrences.data[: occurrences.size]:
        clause = live_clause(s.arena, occurrence)
        if not clause or clause.size != 3 or s.count.ticks > search.tick_limit:
            continue
        literals = literals_in(clause)
        for guard in literals[:3]:
            if guard == output or not goes_on(search):
                continue
            value = negate(literals[0] ^ literals[1] ^ literals[2] ^ output ^ guard)
            partner[0], partner[1], partner[2] = guard, negate(output), value
            offset = find_clause(s, partner, 3)
            if offset == NONE:
                continue
            push(branches, guard)
            push(branches, value)
            push(branches, occurrence.clause)
            push(branches, offset)
            s.marked[guard] = True
            if s.marked[negate(guard)]:
                pair_last_branch(s, search, output)
    for index in range(0, branches.size, 4):
        s.marked[branches.data[index]] = False


@cython.cfunc
def pair_last_branch(s: Core, search: GateSearchRef, output: Literal) -> cython.void:
    last = search.branches.data + search.branches.size - 4
    other = last
    while other[0] != negate(last[0]):
        other -= 4
    s.count.ticks += (last - other) // 16
    if variable_of(other[1]) != variable_of(last[1]):
        begin_gate(search.gates, ITE_GATE, output)
        add_input(search.gates, other[0])
        add_input(search.gates, last[1])
        add_input(search.gates, other[1])
        for index in range(2, 4):
            push(search.clauses, last[index])
            push(search.clauses, other[index])


@cython.cfunc
def find_xors(s: Core, search: GateSearchRef, output: Literal) -> cython.void:
    """An XOR is all the clauses over its variables that have the same parity of negations."""
    occurrences = occurrences_of(s.lists, output)
    s.count.ticks += occurrences.size // 2
    for occurrence in occurrences.data[: occurrences.size]:
        base = live_clause(s.arena, occurrence)
        if not base or not 3 <= base.size <= MAX_XOR_INPUTS + 1:
            continue
        if not is_first_of_parity(base, output) or s.count.ticks > search.tick_limit:
            continue
        if not has_all_of_parity(s, search, base):
            search.clauses.size = 0
            continue
        begin_gate(search.gates, XOR_GATE, negate(output))
        for literal in literals_in(base)[: base.size]:
            if literal != output:
                add_input(search.gates, literal)
        if not search.exhaustive:
            push(search.clauses, occurrence.clause)
            return


@cython.cfunc
def is_first_of_parity(clause: ClauseRef, output: Literal) -> cython.bint:
    """Picks one clause of each XOR: the one in which no input but the lowest is negated."""
    lowest: Literal = NONE
    negated: u32 = 0
    for literal in literals_in(clause)[: clause.size]:
        if literal != output:
            lowest = min(lowest, literal)
            negated += is_negative(literal)
    return negated == is_negative(lowest)


@cython.cfunc
def has_all_of_parity(s: Core, search: GateSearchRef, base: ClauseRef) -> cython.bint:
    wanted = cython.declare(Literal[8])
    for flips in range(3, 1 << base.size):
        if count_bits(flips) & 1:
            continue
        for index in range(base.size):
            wanted[index] = literals_in(base)[index] ^ ((flips >> index) & 1)
        offset = find_clause(s, wanted, base.size)
        if offset == NONE:
            return False
        push(search.clauses, offset)
    return True
