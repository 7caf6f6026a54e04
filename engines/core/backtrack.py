"""Undoing assignments."""

import cython
from cython.cimports.engines.core.state import Core
from cython.cimports.engines.core.trail import assignment_of
from cython.cimports.engines.native import NONE, i64, negate, sign_of, u32, variable_of
from cython.cimports.engines.records.events import RESTART, emit_one


@cython.cfunc
def backtrack(s: Core, level: u32) -> cython.void:
    trail = s.trail
    if level >= trail.level:
        return
    start: i64 = trail.levels[level + 1].start
    if s.guided:
        s.rule.retract(trail.literals, start, trail.size)
    values = trail.values
    phases = s.phases.saved
    saving = s.phases.saving and s.guided
    # Only a chronological backtrack leaves lower levels above `start`.
    mixed: cython.bint = trail.disordered_from != NONE
    kept = start
    for literal in trail.literals[start : trail.size]:
        if mixed and assignment_of(trail, literal).level <= level:
            assignment_of(trail, literal).position = kept
            trail.literals[kept] = literal
            kept += 1
            continue
        values[literal] = values[negate(literal)] = 0
        if saving:
            phases[variable_of(literal)] = sign_of(literal)
    if kept == start and start <= trail.disordered_from:
        trail.disordered_from = NONE
    elif mixed:
        trail.disordered_from = min(trail.disordered_from, start)
    trail.size = kept
    trail.propagated = start
    trail.level = level


@cython.cfunc
def start_over_from(s: Core, level: u32) -> cython.void:
    """Backtracks without a conflict, which a trace shows as a restart."""
    if s.events:
        emit_one(s.events, RESTART, level, 0)
    backtrack(s, level)
