"""Recovers XORs: each is all the clauses over its variables with one parity of negations."""

import cython
from cython.cimports.engines.contract import Engine
from cython.cimports.engines.native import (
    NONE,
    count_bits,
    i64,
    is_negative,
    positive,
    u8,
    u32,
    u64,
    variable_of,
)
from cython.cimports.engines.structures.gates import (
    FALSE_OUTPUT,
    TRUE_OUTPUT,
    XOR_GATE,
    GatesRef,
    add_input,
    begin_gate,
)
from cython.cimports.engines.structures.memory import (
    Stack,
    StackRef,
    allocate,
    push,
    release,
    release_stack,
    run_out_of_memory,
)
from cython.cimports.engines.structures.sorting import (
    Keys,
    item_at,
    push_key,
    rank_at,
    release_keys,
    sort_keys,
)
from cython.cimports.engines.xor.recover import MAX_XOR_SIZE
from cython.cimports.libc.string import memcmp, memset


@cython.cfunc
def recover_xors(engine: Engine, xors: GatesRef) -> i64:
    """Adds each XOR with positive, ascending inputs. Returns how many clauses are in no XOR."""
    others: i64 = 0
    # Each clause as its size, a bit for each negation, and its variables in order.
    records = cython.declare(Stack[1])
    memset(records, 0, cython.sizeof(Stack))
    by_variables = cython.declare(Keys[1])
    memset(by_variables, 0, cython.sizeof(Keys))
    while engine.read_clause():
        if engine.input_clause.size > MAX_XOR_SIZE:
            others += 1
            continue
        offset = records.size
        push_key(by_variables, record_clause(engine.input_clause, records), offset)
    sort_keys(by_variables)
    engine.count.ticks += records.size
    members = cython.declare(Stack[1])
    memset(members, 0, cython.sizeof(Stack))
    seen = cython.declare(Stack[1])
    memset(seen, 0, cython.sizeof(Stack))
    for first in range(by_variables.size):
        leader = records.data + item_at(by_variables, first)
        if leader[0] == NONE:
            continue
        size = leader[0]
        members.size = seen.size = 0
        for variable in leader[2 : size + 2]:
            push(members, variable)
        index = first
        while index < by_variables.size and rank_at(by_variables, index) == rank_at(
            by_variables, first
        ):
            record = records.data + item_at(by_variables, index)
            index += 1
            if record[0] == size and not memcmp(record + 2, leader + 2, 4 * size):
                push(seen, record[1])
                record[0] = NONE
        for parity in range(2):
            others += add_if_whole(xors, members, seen, parity)
    release_stack(records)
    release_stack(seen)
    release_stack(members)
    release_keys(by_variables)
    return others


@cython.cfunc
def record_clause(clause: StackRef, records: StackRef) -> u32:
    """Sorts the clause and appends its record. Returns a hash of its variables."""
    literals = clause.data
    for start in range(1, clause.size):
        place = start
        while place and literals[place - 1] > literals[place]:
            literals[place - 1], literals[place] = literals[place], literals[place - 1]
            place -= 1
    signs: u32 = 0
    mixed: u64 = 0
    for literal in literals[: clause.size]:
        signs = 2 * signs + is_negative(literal)
        mixed = (mixed + variable_of(literal) + 1) * 0x7FEB352D
        mixed ^= mixed >> 29
    if records.size + clause.size + 2 >= NONE:
        run_out_of_memory()
    push(records, clause.size)
    push(records, signs)
    for literal in literals[: clause.size]:
        push(records, variable_of(literal))
    return mixed


@cython.cfunc
def add_if_whole(xors: GatesRef, variables: StackRef, signs: StackRef, parity: u32) -> i64:
    """Returns how many clauses of that parity are left over, which is none if they form an XOR.

    A clause forbids the assignment that makes just its negated variables true.
    """
    needed: i64 = (1 << variables.size) >> 1
    clauses: i64 = 0
    for pattern in signs.data[: signs.size]:
        clauses += count_bits(pattern) % 2 == parity
    distinct: i64 = 0
    if clauses and clauses >= needed:
        met = cython.cast(cython.pointer[u8], allocate(1 << variables.size, 1))
        for pattern in signs.data[: signs.size]:
            distinct += count_bits(pattern) % 2 == parity and not met[pattern]
            met[pattern] = True
        release(met)
    if not distinct or distinct < needed:
        return clauses
    begin_gate(xors, XOR_GATE, FALSE_OUTPUT if parity else TRUE_OUTPUT)
    for variable in variables.data[: variables.size]:
        add_input(xors, positive(variable))
    return 0
