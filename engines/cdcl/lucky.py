"""Some formulas yield to one sign for all variables, taken in order, with propagation."""

from __future__ import annotations

import cython
from cython.cimports.engines.cdcl.backtrack import backtrack
from cython.cimports.engines.cdcl.propagate import propagate
from cython.cimports.engines.cdcl.solver import Solver, decide
from cython.cimports.engines.native import Value, negate, with_sign


@cython.cfunc
def try_lucky_phases(s: Solver) -> cython.void:
    """Needs level 0, fully propagated. With luck, leaves a model on the trail."""
    s.simplifying = True
    for attempt in range(4):
        s.count.lucky_tries += 1
        if assign_all(s, -1 if attempt & 1 else 1, attempt >= 2):
            break
        backtrack(s, 0)
    s.simplifying = False


@cython.cfunc
def assign_all(s: Solver, sign: Value, backwards: cython.bint) -> cython.bint:
    """A decision that fails at once is taken the other way; a second failure is the end."""
    for step in range(s.variables):
        literal = with_sign(s.variables - 1 - step if backwards else step, sign)
        if s.values[literal]:
            continue
        decide(s, literal)
        if propagate(s):
            backtrack(s, s.level - 1)
            decide(s, negate(literal))
            if propagate(s):
                return False
    return True
