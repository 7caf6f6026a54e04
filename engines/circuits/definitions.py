"""Whether some clauses give a variable exactly one value, whatever the others have.

Up to six inputs, a truth table tells, so the encoding does not matter. A wider gate must be an AND.
"""

from __future__ import annotations

import cython
from cython.cimports.engines.circuits.definitions import (
    GATE,
    MOST_TABLE_CLAUSES,
    NO_GATE,
    PARITY,
    Verdict,
)
from cython.cimports.engines.circuits.tables import (
    ALL_BITS,
    MOST_TABLE_INPUTS,
    Columns,
    where_false,
)
from cython.cimports.engines.circuits.uses import Use, clause_of, length_of
from cython.cimports.engines.contract import Engine
from cython.cimports.engines.formula import engine_literal
from cython.cimports.engines.native import Variable, negate, positive, u32, u64, variable_of


@cython.cfunc
def judge_definition(
    s: Engine, output: Variable, entries: cython.pointer[Use], count: u32
) -> Verdict:
    if count > MOST_TABLE_INPUTS + 1 and is_conjunction(s, output, entries, count):
        return GATE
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
        forced[use & 1] |= cube
        if not cube or forced[0] & forced[1]:
            return NO_GATE
    if forced[0] | forced[1] != ALL_BITS:
        return NO_GATE
    return PARITY if count == 1 << columns.count and literals == count * columns.count else GATE


@cython.cfunc
def is_conjunction(
    s: Engine, output: Variable, entries: cython.pointer[Use], count: u32
) -> cython.bint:
    """One long clause, and for each of its inputs a binary one with both signs turned."""
    negated: u32 = 0
    for use in entries[:count]:
        negated += use & 1
    if negated != 1 and negated != count - 1:
        return False
    sign: u32 = negated == 1
    place: u32 = 0
    while entries[place] & 1 != sign:
        place += 1
    base = clause_of(s.formula, entries[place])
    if length_of(base) != count:
        return False
    s.count.ticks += count
    for index in range(count):
        s.marked[engine_literal(s.formula, base[index])] = True
    matched: u32 = 0
    for use in entries[:count]:
        clause = clause_of(s.formula, use)
        if use & 1 != sign and not clause[2]:
            both = engine_literal(s.formula, clause[0]) ^ engine_literal(s.formula, clause[1])
            wanted = negate(both ^ positive(output) ^ (use & 1))
            matched += s.marked[wanted]
            s.marked[wanted] = False
    for index in range(count):
        s.marked[engine_literal(s.formula, base[index])] = False
    return matched == count - 1
