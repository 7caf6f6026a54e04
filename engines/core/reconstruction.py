"""Gives removed variables their values once the rest of the formula has a model.

Going backwards through the removed clauses, the witness of each falsified one is made true.
"""

from __future__ import annotations

import cython
from cython.cimports.engines.core.numbering import NumberingRef, outer_literal, outer_variable
from cython.cimports.engines.core.reconstruction import ReconstructionRef
from cython.cimports.engines.native import (
    Literal,
    Literals,
    Value,
    i64,
    is_negative,
    positive,
    u32,
    variable_of,
)
from cython.cimports.engines.structures.memory import pop, push


@cython.cfunc
def save_clause(
    back: ReconstructionRef,
    numbering: NumberingRef,
    witness: Literal,
    literals: Literals,
    size: i64,
) -> cython.void:
    for literal in literals[:size]:
        push(back.steps, outer_literal(numbering, literal))
    push(back.steps, outer_literal(numbering, witness))
    push(back.steps, size)


@cython.cfunc
def reconstruct_model(
    back: ReconstructionRef, numbering: NumberingRef, values: cython.pointer[Value], variables: u32
) -> cython.void:
    """`values` is the model of the inner variables. Uses up the steps."""
    is_true = back.values.data
    for variable in range(variables):
        is_true[outer_variable(numbering, variable)] = values[positive(variable)] > 0
    while back.steps.size:
        size = pop(back.steps)
        witness = pop(back.steps)
        satisfied: cython.bint = False
        for _ in range(size):
            literal = pop(back.steps)
            satisfied |= is_true[variable_of(literal)] != is_negative(literal)
        if not satisfied:
            is_true[variable_of(witness)] = not is_negative(witness)
