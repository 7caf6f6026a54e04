"""Gives removed variables their values once the rest of the formula has a model.

The stack holds removed clauses in outer numbering: the literals, a witness among them, and their
count. Going backwards, the witness of each falsified clause is made true.
"""

from __future__ import annotations

import cython
from cython.cimports.engines.cdcl.solver import (
    REMOVED,
    Solver,
    is_active,
    outer_literal,
    profile_of,
)
from cython.cimports.engines.native import (
    Literal,
    Literals,
    i64,
    is_negative,
    positive,
    require,
    variable_of,
)
from cython.cimports.engines.structures.memory import pop, push


@cython.cfunc
def save_clause(s: Solver, witness: Literal, literals: Literals, size: i64) -> cython.void:
    for literal in literals[:size]:
        push(s.reconstruction, outer_literal(s, literal))
    push(s.reconstruction, outer_literal(s, witness))
    push(s.reconstruction, size)


@cython.cfunc
def remove_variable(s: Solver, default: Literal) -> cython.void:
    """`default` will be true, unless a clause saved just before needs its negation."""
    require(is_active(s, variable_of(default)))
    save_clause(s, default, cython.NULL, 0)
    profile_of(s, default).flags |= REMOVED
    s.removed += 1


@cython.cfunc
def reconstruct_model(s: Solver) -> cython.void:
    is_true = s.outer_values.data
    for variable in range(s.variables):
        is_true[s.profiles[variable].outer] = s.values[positive(variable)] > 0
    while s.reconstruction.size:
        size = pop(s.reconstruction)
        witness = pop(s.reconstruction)
        satisfied: cython.bint = False
        for _ in range(size):
            literal = pop(s.reconstruction)
            satisfied |= is_true[variable_of(literal)] != is_negative(literal)
        if not satisfied:
            is_true[variable_of(witness)] = not is_negative(witness)
