"""Gives removed variables their values once the rest of the formula has a model.

Going backwards through the removed clauses, the witness of each falsified one is made true.
"""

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
from cython.cimports.engines.structures.memory import push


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
    """`values` is the model of the inner variables."""
    is_true = back.values.data
    for variable in range(variables):
        is_true[outer_variable(numbering, variable)] = values[positive(variable)] > 0
    undo_steps(is_true, back.steps.data, back.steps.size)
    undo_steps(is_true, back.borrowed, back.borrowed_size)


@cython.cfunc
def undo_steps(is_true: cython.pointer[u32], steps: cython.pointer[u32], end: i64) -> cython.void:
    while end:
        witness, start = steps[end - 2], end - 2 - steps[end - 1]
        for literal in steps[start : end - 2]:
            if is_true[variable_of(literal)] != is_negative(literal):
                break
        else:
            is_true[variable_of(witness)] = not is_negative(witness)
        end = start
