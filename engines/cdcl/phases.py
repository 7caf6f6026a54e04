"""Target and best phases, and rephasing (Biere and Fleury).

The target is the longest conflict-free trail since the last rephasing; the best is the longest
since it was last used.
"""

from __future__ import annotations

import cython
from cython.cimports.engines.cdcl.backtrack import start_over_from
from cython.cimports.engines.cdcl.clauses import list_binaries
from cython.cimports.engines.cdcl.propagate import propagate_units
from cython.cimports.engines.cdcl.solver import (
    ClauseRef,
    Solver,
    first_clause,
    literals_in,
    next_clause,
    profile_of,
    search_ticks,
)
from cython.cimports.engines.local.descent import descend
from cython.cimports.engines.local.walk import Walk, WalkRef, prepare_walk, release_walk, start_walk
from cython.cimports.engines.native import i64, sign_of
from cython.cimports.engines.sharing.link import (
    FROM_CDCL,
    FROM_LOCAL_SEARCH,
    announce_phases,
    has_new_phases,
)
from cython.cimports.engines.structures.clause_table import append_clause
from cython.cimports.engines.structures.memory import push
from cython.cimports.libc.math import log10
from cython.cimports.libc.string import memset


@cython.cfunc
def note_consistent_trail(s: Solver, size: i64) -> cython.void:
    if s.focused:
        return
    if size > s.target_size and s.settings.target_phases:
        s.target_size = size
        s.count.target_updates += 1
        for literal in s.trail[:size]:
            profile_of(s, literal).target_phase = sign_of(literal)
    if size > s.best_size and s.settings.rephase:
        s.best_size = size
        for literal in s.trail[:size]:
            profile_of(s, literal).best_phase = sign_of(literal)


@cython.cfunc
def rephase(s: Solver) -> cython.void:
    """Cycles through: best, walk, opposite of the first sign; best, walk, first sign."""
    start_over_from(s, 0)
    propagate_units(s)
    if s.refuted:
        return
    step = s.count.rephases % 6
    s.count.rephases += 1
    if step % 3 == 0:
        for variable in range(s.variables):
            s.saved_phases[variable] = s.profiles[variable].best_phase or s.saved_phases[variable]
        s.best_size = 0
        if s.sharing:
            give_phases(s)
    elif step % 3 == 2:
        memset(s.saved_phases, 1 if s.settings.first_sign == (step == 5) else -1, s.variables)
    else:
        if step == 4 and s.sharing and has_new_phases(s.link, FROM_LOCAL_SEARCH):
            take_phases(s)
        if s.settings.walk:
            walk_phases(s)
    for variable in range(s.variables):
        s.profiles[variable].target_phase = 0
    s.target_size = 0
    runs = s.count.rephases
    gap = s.settings.rephase_interval * runs * log10(runs + 9) ** 3
    s.rephase_timer.due = s.count.conflicts + cython.cast(i64, gap)


@cython.cfunc
def give_phases(s: Solver) -> cython.void:
    for variable in range(s.variables):
        if s.profiles[variable].outer < s.formula.used_variables:
            s.link.phases[FROM_CDCL][s.profiles[variable].outer] = s.saved_phases[variable]
    announce_phases(s.link, FROM_CDCL)
    s.count.phases_given += 1


@cython.cfunc
def take_phases(s: Solver) -> cython.void:
    for variable in range(s.variables):
        if s.profiles[variable].outer < s.formula.used_variables:
            offered = s.link.phases[FROM_LOCAL_SEARCH][s.profiles[variable].outer]
            s.saved_phases[variable] = 1 if offered > 0 else -1
    s.count.phases_taken += 1


@cython.cfunc
def walk_phases(s: Solver) -> cython.void:
    """Lets local search improve the saved phases, for a twentieth of the search's work."""
    started = s.count.ticks
    budget = max(search_ticks(s) - s.rephase_timer.ticks, 10_000_000) // 20
    s.rephase_timer.ticks = search_ticks(s)
    walk = cython.declare(Walk[1])
    memset(walk, 0, cython.sizeof(Walk))
    list_binaries(s, walk.table)
    clause = first_clause(s)
    while clause:
        if not clause.redundant:
            add_if_open(s, walk, clause)
        clause = next_clause(s, clause)
    prepare_walk(walk, s.variables)
    for variable in range(s.variables):
        walk.is_false[variable] = s.saved_phases[variable] < 0
    s.count.ticks += start_walk(walk)
    descend(walk, s.random, cython.address(s.count), s.count.ticks + budget)
    for variable in range(s.variables):
        s.saved_phases[variable] = -1 if walk.is_false[variable] else 1
    release_walk(walk)
    s.count.walks += 1
    s.count.simplify_ticks += s.count.ticks - started


@cython.cfunc
def add_if_open(s: Solver, walk: WalkRef, clause: ClauseRef) -> cython.void:
    s.clause.size = 0
    for literal in literals_in(clause)[: clause.size]:
        if s.values[literal] > 0:
            return
        if not s.values[literal]:
            push(s.clause, literal)
    append_clause(walk.table, s.clause)
