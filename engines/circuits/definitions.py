"""Tests whether some clauses give a variable exactly one value under every value of the others.

Up to six inputs a truth table decides, so the encoding does not matter. Wider gates must be ANDs.
"""

import cython
from cython.cimports.engines.circuits.definitions import MOST_TABLE_CLAUSES
from cython.cimports.engines.circuits.tables import (
    ALL_BITS,
    MOST_TABLE_INPUTS,
    Columns,
    where_false,
)
from cython.cimports.engines.circuits.uses import Use, clause_of, is_negated, length_up_to
from cython.cimports.engines.contract import Engine
from cython.cimports.engines.formula import engine_literal
from cython.cimports.engines.native import Variable, negate, positive, u32, u64, variable_of
from cython.cimports.engines.structures.gates import (
    AND_GATE,
    NO_GATE,
    TABLE_GATE,
    XOR_GATE,
    GateKind,
)


@cython.cfunc
def kind_of_gate(s: Engine, output: Variable, entries: cython.pointer[Use], count: u32) -> GateKind:
    if count > MOST_TABLE_INPUTS + 1 and is_conjunction(s, output, entries, count):
        return AND_GATE
    if count > MOST_TABLE_CLAUSES:
        return NO_GATE
    columns = cython.declare(Columns[1])
    columns.count = 0
    forced = cython.declare(u64[2])
    forced[0] = forced[1] = 0
    literals: u32 = 0
    for use in entries[:count]:
        s.count.ticks += 1
        cube: u64 = ALL_BITS
        clause = clause_of(s.formula, use)
        while clause[0] and cube:
            literal = engine_literal(s.formula, clause[0])
            if variable_of(literal) != output:
                cube &= where_false(columns, literal)
                literals += 1
            clause += 1
        forced[is_negated(use)] |= cube
        if not cube or forced[0] & forced[1]:
            return NO_GATE
    if forced[0] | forced[1] != ALL_BITS:
        return NO_GATE
    is_xor: cython.bint = count == 1 << columns.count and literals == count * columns.count
    return XOR_GATE if is_xor else TABLE_GATE


@cython.cfunc
def is_conjunction(
    s: Engine, output: Variable, entries: cython.pointer[Use], count: u32
) -> cython.bint:
    """An AND has one long clause, and for each input a binary clause with both signs flipped."""
    negated: u32 = 0
    for use in entries[:count]:
        negated += is_negated(use)
    if negated != 1 and negated != count - 1:
        return False
    sign: u32 = negated == 1
    place: u32 = 0
    while is_negated(entries[place]) != sign:
        place += 1
    base = clause_of(s.formula, entries[place])
    if length_up_to(base, count + 1) != count:
        return False
    s.count.ticks += count
    for index in range(count):
        s.marked[engine_literal(s.formula, base[index])] = True
    matched: u32 = 0
    for use in entries[:count]:
        clause = clause_of(s.formula, use)
        if is_negated(use) != sign and not clause[2]:
            both = engine_literal(s.formula, clause[0]) ^ engine_literal(s.formula, clause[1])
            wanted = negate(both ^ positive(output) ^ is_negated(use))
            matched += s.marked[wanted]
            s.marked[wanted] = False
    for index in range(count):
        s.marked[engine_literal(s.formula, base[index])] = False
    return matched == count - 1
