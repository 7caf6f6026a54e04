"""Undoing assignments."""

from __future__ import annotations

import cython
from cython.cimports.engines.cdcl.solver import Solver, assignment_of
from cython.cimports.engines.native import NONE, i64, negate, sign_of, u32, variable_of
from cython.cimports.engines.records.events import RESTART, emit_one


@cython.cfunc
def backtrack(s: Solver, level: u32) -> cython.void:
    """Unassigns everything above `level`."""
    if level >= s.level:
        return
    start: i64 = s.levels[level + 1].start
    if not s.simplifying:
        s.rule.retract(s.trail, start, s.trail_size)
    values = s.values
    phases = s.saved_phases
    saving = s.settings.phase_saving and not s.simplifying
    # Only a chronological backtrack leaves lower levels above `start`.
    mixed: cython.bint = s.disordered_from != NONE
    kept = start
    for literal in s.trail[start : s.trail_size]:
        if mixed and assignment_of(s, literal).level <= level:
            assignment_of(s, literal).position = kept
            s.trail[kept] = literal
            kept += 1
            continue
        values[literal] = values[negate(literal)] = 0
        if saving:
            phases[variable_of(literal)] = sign_of(literal)
    if kept == start and start <= s.disordered_from:
        s.disordered_from = NONE
    elif mixed:
        s.disordered_from = min(s.disordered_from, start)
    s.trail_size = kept
    s.propagated = start
    s.level = level


@cython.cfunc
def start_over_from(s: Solver, level: u32) -> cython.void:
    """A backtrack that no conflict calls for."""
    if s.events:
        emit_one(s.events, RESTART, level, 0)
    backtrack(s, level)
