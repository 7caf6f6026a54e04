"""Undoing assignments."""

from __future__ import annotations

import cython
from cython.cimports.engines.cdcl.solver import Solver
from cython.cimports.engines.native import i64, negate, sign_of, u32, variable_of


@cython.cfunc
def backtrack(s: Solver, level: u32) -> cython.void:
    """Unassigns everything above `level`."""
    if level >= s.level:
        return
    start: i64 = s.levels[level + 1].start
    s.rule.retract(s.trail, start, s.trail_size)
    values = s.values
    phases = s.saved_phases
    saving = s.settings.phase_saving
    for literal in s.trail[start : s.trail_size]:
        values[literal] = values[negate(literal)] = 0
        if saving:
            phases[variable_of(literal)] = sign_of(literal)
    s.trail_size = s.propagated = start
    s.level = level
