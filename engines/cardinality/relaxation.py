"""Looks for a weighted sum of rows that asks for more than any assignment can give.

By Farkas's lemma there is one just if no fractional assignment meets all rows. Accelerated descent
on the squared shortfalls finds it: the shortfalls that remain are the weights. Floating point only
proposes them; the sum is checked in integers.
"""

import cython
from cython.cimports.engines.cardinality.relaxation import (
    FEASIBLE,
    INFEASIBLE,
    UNDECIDED,
    Finding,
    RelaxationRef,
    whole_weight,
)
from cython.cimports.engines.cardinality.rows import RowsRef
from cython.cimports.engines.native import (
    Value,
    i64,
    positive,
    require,
    u32,
    variable_of,
    with_sign,
)
from cython.cimports.engines.structures.clause_table import literals_of, size_of
from cython.cimports.engines.structures.memory import allocate, push
from cython.cimports.libc.string import memset

GREATEST_WEIGHT = cython.declare(cython.double, 1 << 24)
NEGLIGIBLE = cython.declare(cython.double, 1e-9)


@cython.cfunc
def doubles(count: i64) -> cython.p_double:
    return cython.cast(cython.p_double, allocate(count, 8))


@cython.cfunc
def start_relaxation(
    relaxation: RelaxationRef, rows: RowsRef, variables: u32, values: cython.pointer[Value]
) -> cython.void:
    """Variables that have a value keep it."""
    push(rows.table.starts, rows.table.literals.size)
    relaxation.variables = variables
    relaxation.truth, relaxation.steps = doubles(variables), doubles(variables)
    relaxation.ahead, relaxation.pull = doubles(2 * variables), doubles(2 * variables)
    relaxation.weights = doubles(rows.table.clauses)
    relaxation.exact_pull = cython.cast(cython.pointer[i64], allocate(2 * variables, 8))
    for literal in rows.table.literals.data[: rows.table.literals.size]:
        relaxation.steps[variable_of(literal)] += 1
    for variable in range(variables):
        value = values[positive(variable)]
        relaxation.steps[variable] = 0 if value else 1 / max(relaxation.steps[variable], 1)
        relaxation.truth[variable] = relaxation.ahead[positive(variable)] = (1 + value) / 2.0
        relaxation.ahead[positive(variable) + 1] = (1 - value) / 2.0


@cython.cfunc
def relax(
    relaxation: RelaxationRef, rows: RowsRef, values: cython.pointer[Value], judging: cython.bint
) -> Finding:
    table = rows.table
    heaviest: cython.double = 0
    memset(relaxation.pull, 0, 16 * cython.cast(i64, relaxation.variables))
    for row in range(table.clauses):
        shortfall: cython.double = rows.at_least.data[row]
        for literal in literals_of(table, row)[: size_of(table, row)]:
            shortfall -= relaxation.ahead[literal]
        weight = max(shortfall, 0) / size_of(table, row)
        relaxation.weights[row] = weight
        if weight > 0:
            heaviest = max(heaviest, weight)
            for literal in literals_of(table, row)[: size_of(table, row)]:
                relaxation.pull[literal] += weight
    if heaviest < NEGLIGIBLE:
        return FEASIBLE
    relaxation.scale = GREATEST_WEIGHT / heaviest
    if judging and asks_too_much(relaxation, rows, values):
        return INFEASIBLE
    move(relaxation)
    return UNDECIDED


@cython.cfunc
def move(relaxation: RelaxationRef) -> cython.void:
    momentum = relaxation.momentum_age / (relaxation.momentum_age + 3.0)
    agreement: cython.double = 0
    for variable in range(relaxation.variables):
        literal = positive(variable)
        force = relaxation.pull[literal] - relaxation.pull[literal + 1]
        truth = min(max(relaxation.ahead[literal] + relaxation.steps[variable] * force, 0), 1)
        change = truth - relaxation.truth[variable]
        agreement += (truth - relaxation.ahead[literal]) * change
        relaxation.truth[variable] = truth
        relaxation.ahead[literal] = min(max(truth + momentum * change, 0), 1)
        relaxation.ahead[literal + 1] = 1 - relaxation.ahead[literal]
    # Momentum that has overshot is dropped (O'Donoghue and Candès).
    relaxation.momentum_age = relaxation.momentum_age + 1 if agreement >= 0 else 0


@cython.cfunc
def asks_too_much(
    relaxation: RelaxationRef, rows: RowsRef, values: cython.pointer[Value]
) -> cython.bint:
    """Checks the sum exactly. Under 2^31 literals with weights up to 2^24 cannot overflow it."""
    table, pull = rows.table, relaxation.exact_pull
    memset(pull, 0, 16 * cython.cast(i64, relaxation.variables))
    asked: i64 = 0
    for row in range(table.clauses):
        weight = whole_weight(relaxation, row)
        require(0 <= weight <= GREATEST_WEIGHT)
        asked += weight * rows.at_least.data[row]
        for literal in literals_of(table, row)[: size_of(table, row) if weight else 0]:
            pull[literal] += weight
    given: i64 = 0
    for variable in range(relaxation.variables):
        literal = positive(variable)
        if values[literal]:
            given += pull[with_sign(variable, values[literal])]
        else:
            given += max(pull[literal], pull[literal + 1])
    return asked > given
