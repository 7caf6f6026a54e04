"""When each simplifier runs, in what order, and for what share of the search's work."""

from __future__ import annotations

import cython
from cython.cimports.engines.cdcl.attach import attach_clauses, clean_root
from cython.cimports.engines.cdcl.backtrack import start_over_from
from cython.cimports.engines.cdcl.collect import collect_garbage
from cython.cimports.engines.cdcl.propagate import propagate_units
from cython.cimports.engines.cdcl.solver import Solver, TimerRef, search_ticks
from cython.cimports.engines.cdcl.variables import renumber_variables
from cython.cimports.engines.native import i64
from cython.cimports.engines.records.events import SIMPLIFIED, emit_one
from cython.cimports.engines.simplify.congruence import close_congruences
from cython.cimports.engines.simplify.connect import connect_clauses
from cython.cimports.engines.simplify.eliminate import eliminate_variables, widen_elimination
from cython.cimports.engines.simplify.factor import factor_clauses
from cython.cimports.engines.simplify.probe import probe_literals
from cython.cimports.engines.simplify.substitute import substitute_equivalents
from cython.cimports.engines.simplify.subsume import subsume_clauses
from cython.cimports.engines.simplify.sweep import sweep_variables
from cython.cimports.engines.simplify.vivify import vivify_clauses
from cython.cimports.libc.math import log10

# A round counts at least this much search, so that early ones are worth starting.
LEAST_SEARCH_TICKS = cython.declare(i64, 6_000_000)
# About a dozen passes of propagation, which is all that many large formulas need.
TICKS_A_WORD_FIRST = cython.declare(i64, 6)
TICKS_A_FIND = cython.declare(i64, 200_000)
MAX_ELIMINATION_SLACK = cython.declare(i64, 16)


@cython.cfunc
def preprocess(s: Solver) -> cython.bint:
    """Also starts the timers. Returns whether it did anything."""
    chosen = (
        s.settings.eliminate
        or s.settings.subsume
        or s.settings.vivify
        or s.settings.probe
        or s.settings.substitute
        or s.settings.congruence
        or s.settings.sweep
        or s.settings.add_variables
    )
    s.inprocessing = chosen and s.settings.inprocess
    s.probing_timer.due = s.settings.simplify_interval
    if s.large:
        s.preprocessing_due = chosen and s.settings.preprocess
        s.earliest_round = s.count.ticks + TICKS_A_WORD_FIRST * s.formula.size
    if s.large or not (chosen and s.settings.preprocess):
        return False
    s.count.preprocessings += 1
    simplify(s)
    return True


@cython.cfunc
def inprocess(s: Solver) -> cython.void:
    s.count.inprocessings += 1
    s.preprocessing_due = False
    start_over_from(s, 0)
    propagate_units(s)
    simplify(s)


@cython.cfunc
def simplify(s: Solver) -> cython.void:
    started = s.count.ticks
    searched = search_ticks(s)
    s.simplifying = True
    effort = restart_timer(s, s.probing_timer, searched, 1, 3)
    find_equivalences(s, effort)
    if s.settings.probe and not s.refuted:
        probe_literals(s, s.count.ticks + effort // 50)
    if s.settings.vivify and s.count.conflicts and not s.refuted:
        vivify_clauses(s, effort // 5)
    substitute(s)
    eliminating: cython.bint = s.count.conflicts >= s.elimination_timer.due
    if (eliminating or s.settings.add_variables) and not s.refuted:
        connect_clauses(s)
        # First, as elimination would break up the grids.
        if s.settings.add_variables and not s.refuted:
            before = s.count.added_variables
            budget = (effort // 20 + s.arena.size) >> s.factor_neglect
            factor_clauses(s, s.count.ticks + budget)
            s.factor_neglect = next_neglect(
                s.factor_neglect, s.count.added_variables - before, budget
            )
        if eliminating:
            eliminate(s, restart_timer(s, s.elimination_timer, searched, 4, 2))
        attach_clauses(s)
    clean_root(s)
    if not s.refuted:
        collect_garbage(s)
        renumber_variables(s)
    s.simplifying = False
    if s.events and not s.refuted:
        emit_one(s.events, SIMPLIFIED, s.variables, 0)
    s.count.simplify_ticks += s.count.ticks - started
    if s.large:
        s.earliest_round = s.count.ticks + 2 * (s.count.ticks - started)


@cython.cfunc
def restart_timer(
    s: Solver, timer: TimerRef, searched: i64, stretch: cython.double, power: cython.int
) -> i64:
    """Sets the next date, and returns the search effort that this round's budgets are cut from."""
    timer.runs += 1
    gap = stretch * s.settings.simplify_interval * timer.runs * log10(timer.runs + 9) ** power
    timer.due = s.count.conflicts + cython.cast(i64, gap)
    effort = max(searched - timer.ticks, LEAST_SEARCH_TICKS)
    timer.ticks = searched
    return cython.cast(i64, effort * s.settings.simplify_effort)


@cython.cfunc
def next_neglect(neglect: cython.int, found: i64, budget: i64) -> cython.int:
    """How often a simplifier's budget is halved: more while it finds little for its work."""
    return max(neglect - 1, 0) if found * TICKS_A_FIND > budget else min(neglect + 2, 4)


@cython.cfunc
def find_equivalences(s: Solver, effort: i64) -> cython.void:
    if s.settings.congruence and not s.refuted:
        connect_clauses(s)
        if not s.refuted:
            close_congruences(s, s.count.ticks + effort // 20 + 4 * s.arena.size)
        attach_clauses(s)
    substitute(s)
    if s.settings.sweep and not s.refuted:
        connect_clauses(s)
        before, budget = s.count.swept_variables, (effort // 10) >> s.sweep_neglect
        sweep_variables(s, s.count.ticks + budget)
        s.sweep_neglect = next_neglect(s.sweep_neglect, s.count.swept_variables - before, budget)
        attach_clauses(s)
        substitute(s)


@cython.cfunc
def substitute(s: Solver) -> cython.void:
    """Twice, since the first round's shortened clauses can close new cycles."""
    for _ in range(2):
        if not s.settings.substitute or s.refuted or not substitute_equivalents(s):
            return


@cython.cfunc
def eliminate(s: Solver, effort: i64) -> cython.void:
    """Once no variable can go, allows more added clauses for the next time."""
    finished = False
    size = s.arena.size
    for _ in range(2):
        before = s.count.eliminated_variables
        if s.settings.subsume and not s.refuted:
            subsume_clauses(s, s.count.ticks + effort // 20 + 2 * size)
        if not s.settings.eliminate or s.refuted:
            return
        finished = eliminate_variables(s, s.count.ticks + effort // 10 + 8 * size)
        if s.count.eliminated_variables == before:
            break
    if finished and s.elimination_slack < MAX_ELIMINATION_SLACK:
        widen_elimination(s)
