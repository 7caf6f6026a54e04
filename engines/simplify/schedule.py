"""When each simplifier runs, in what order, and for what share of the search's work."""

from __future__ import annotations

import cython
from cython.cimports.engines.core.attach import attach_clauses, clean_root
from cython.cimports.engines.core.backtrack import start_over_from
from cython.cimports.engines.core.collect import collect_garbage
from cython.cimports.engines.core.pacing import stay_ahead
from cython.cimports.engines.core.propagate import propagate_units
from cython.cimports.engines.core.state import Core
from cython.cimports.engines.core.timer import TimerRef, search_ticks
from cython.cimports.engines.core.variables import renumber_variables
from cython.cimports.engines.learning.analysis import AnalysisRef
from cython.cimports.engines.native import NONE, i64, u32
from cython.cimports.engines.records.events import SIMPLIFIED, emit_one
from cython.cimports.engines.sharing.link import FOLLOWS, LEADS, Duty
from cython.cimports.engines.simplify.congruence import close_congruences
from cython.cimports.engines.simplify.connect import connect_clauses
from cython.cimports.engines.simplify.eliminate import (
    Bounds,
    eliminate_variables,
    widen_elimination,
)
from cython.cimports.engines.simplify.factor import factor_clauses
from cython.cimports.engines.simplify.helper import Helper
from cython.cimports.engines.simplify.probe import probe_literals
from cython.cimports.engines.simplify.schedule import ScheduleRef, SimplifySettings
from cython.cimports.engines.simplify.substitute import substitute_equivalents
from cython.cimports.engines.simplify.subsume import subsume_clauses
from cython.cimports.engines.simplify.sweep import sweep_variables
from cython.cimports.engines.simplify.vivify import vivify_clauses
from cython.cimports.libc.math import ceil, log10, sqrt

# A round counts at least this much search, so that early ones are worth starting.
LEAST_SEARCH_TICKS = cython.declare(i64, 6_000_000)
# About a dozen passes of propagation, which is all that many large formulas need.
TICKS_A_WORD_FIRST = cython.declare(i64, 6)
TICKS_A_FIND = cython.declare(i64, 200_000)
MAX_ELIMINATION_SLACK = cython.declare(i64, 16)


@cython.cfunc
def start_schedule(
    schedule: ScheduleRef, settings: SimplifySettings, helper: Helper
) -> cython.void:
    """For one that is all zeros."""
    schedule.settings = settings
    schedule.helper = cython.cast(cython.p_void, helper)
    schedule.bounds[0] = Bounds(
        slack=0,
        longest_resolvent=100,
        resolvent_room=NONE,
        most_occurrences=2000,
        gates=settings.gates,
    )


@cython.cfunc
def assign_duty(schedule: ScheduleRef, duty: Duty, followers: u32) -> cython.void:
    """A lead need not wait for a search, and the more who search for it, the sooner it has news."""
    schedule.duty = duty
    if duty == LEADS:
        schedule.large = False
        interval = schedule.settings.simplify_interval / sqrt(followers + 1)
        schedule.settings.simplify_interval = cython.cast(i64, ceil(interval))


@cython.cfunc
def preprocess(s: Core, schedule: ScheduleRef, analysis: AnalysisRef) -> cython.bint:
    """Also starts the timers. Returns whether it did anything."""
    settings = schedule.settings
    chosen = (
        settings.eliminate
        or settings.subsume
        or settings.vivify
        or settings.probe
        or settings.substitute
        or settings.congruence
        or settings.sweep
        or settings.add_variables
    )
    schedule.inprocessing = chosen and settings.inprocess
    schedule.probing.due = settings.simplify_interval
    waits: cython.bint = schedule.large or schedule.duty == FOLLOWS
    if waits:
        schedule.preprocessing_due = chosen and settings.preprocess and schedule.duty != FOLLOWS
        schedule.earliest_round = s.count.ticks + TICKS_A_WORD_FIRST * s.formula.size
    if waits or not (chosen and settings.preprocess):
        return False
    s.count.preprocessings += 1
    simplify(s, schedule, analysis)
    return True


@cython.cfunc
def inprocess(s: Core, schedule: ScheduleRef, analysis: AnalysisRef) -> cython.void:
    s.count.inprocessings += 1
    schedule.preprocessing_due = False
    start_over_from(s, 0)
    propagate_units(s)
    simplify(s, schedule, analysis)


@cython.cfunc
def simplify(s: Core, schedule: ScheduleRef, analysis: AnalysisRef) -> cython.void:
    started = s.count.ticks
    searched = search_ticks(s)
    s.guided = False
    stay_ahead(s, 0 if schedule.duty == FOLLOWS else s.arena.words.size)
    effort = restart_timer(s, schedule, schedule.probing, searched, 1, 3)
    if schedule.duty != FOLLOWS:
        rewrite_formula(s, schedule, analysis, effort, searched)
    elif schedule.settings.vivify and not s.refuted:
        # The next edition would undo any work on irredundant clauses.
        vivify_clauses(s, analysis.tiers, effort // 5, False)
    clean_root(s)
    if not s.refuted:
        collect_garbage(s)
        renumber_variables(s)
    stay_ahead(s, 0)
    s.guided = True
    if s.events and not s.refuted:
        emit_one(s.events, SIMPLIFIED, s.variables, 0)
    s.count.simplify_ticks += s.count.ticks - started
    if schedule.large or schedule.duty == FOLLOWS:
        schedule.earliest_round = s.count.ticks + 2 * (s.count.ticks - started)


@cython.cfunc
def rewrite_formula(
    s: Core, schedule: ScheduleRef, analysis: AnalysisRef, effort: i64, searched: i64
) -> cython.void:
    find_equivalences(s, schedule, effort)
    if schedule.settings.probe and not s.refuted:
        probe_literals(s, analysis, s.count.ticks + effort // 50)
    if schedule.settings.vivify and s.count.conflicts and not s.refuted:
        vivify_clauses(s, analysis.tiers, effort // 5, True)
    substitute(s, schedule)
    eliminating: cython.bint = s.count.conflicts >= schedule.elimination.due
    if (eliminating or schedule.settings.add_variables) and not s.refuted:
        connect_clauses(s)
        # First, as elimination would break up the grids.
        if schedule.settings.add_variables and not s.refuted:
            factor(s, schedule, effort)
        if eliminating:
            eliminate(s, schedule, restart_timer(s, schedule, schedule.elimination, searched, 4, 2))
        attach_clauses(s)


@cython.cfunc
def restart_timer(
    s: Core,
    schedule: ScheduleRef,
    timer: TimerRef,
    searched: i64,
    stretch: cython.double,
    power: cython.int,
) -> i64:
    """Sets the next date, and returns the search effort that this round's budgets are cut from."""
    timer.runs += 1
    interval = stretch * schedule.settings.simplify_interval
    gap = interval * timer.runs * log10(timer.runs + 9) ** power
    timer.due = s.count.conflicts + cython.cast(i64, gap)
    effort = max(searched - timer.ticks, LEAST_SEARCH_TICKS)
    timer.ticks = searched
    return cython.cast(i64, effort * schedule.settings.simplify_effort)


@cython.cfunc
def next_neglect(neglect: cython.int, found: i64, budget: i64) -> cython.int:
    """How often a simplifier's budget is halved: more while it finds little for its work."""
    return max(neglect - 1, 0) if found * TICKS_A_FIND > budget else min(neglect + 2, 4)


@cython.cfunc
def find_equivalences(s: Core, schedule: ScheduleRef, effort: i64) -> cython.void:
    if schedule.settings.congruence and not s.refuted:
        connect_clauses(s)
        if not s.refuted:
            close_congruences(s, s.count.ticks + effort // 20 + 4 * s.arena.words.size)
        attach_clauses(s)
    substitute(s, schedule)
    if schedule.settings.sweep and not s.refuted:
        connect_clauses(s)
        before, budget = s.count.swept_variables, (effort // 10) >> schedule.sweep_neglect
        sweep_variables(s, cython.cast(Helper, schedule.helper), s.count.ticks + budget)
        found = s.count.swept_variables - before
        schedule.sweep_neglect = next_neglect(schedule.sweep_neglect, found, budget)
        attach_clauses(s)
        substitute(s, schedule)


@cython.cfunc
def substitute(s: Core, schedule: ScheduleRef) -> cython.void:
    """Twice, since the first round's shortened clauses can close new cycles."""
    for _ in range(2):
        if not schedule.settings.substitute or s.refuted or not substitute_equivalents(s):
            return


@cython.cfunc
def factor(s: Core, schedule: ScheduleRef, effort: i64) -> cython.void:
    before = s.count.added_variables
    budget = (effort // 20 + s.arena.words.size) >> schedule.factor_neglect
    # Saving no more than elimination may add would only be undone by it.
    factor_clauses(s, schedule.bounds.slack + 1, s.count.ticks + budget)
    found = s.count.added_variables - before
    schedule.factor_neglect = next_neglect(schedule.factor_neglect, found, budget)


@cython.cfunc
def eliminate(s: Core, schedule: ScheduleRef, effort: i64) -> cython.void:
    """Once no variable can go, allows more added clauses for the next time."""
    bounds = schedule.bounds
    finished = False
    size = s.arena.words.size
    for _ in range(2):
        before = s.count.eliminated_variables
        if schedule.settings.subsume and not s.refuted:
            subsume_clauses(s, bounds.most_occurrences, s.count.ticks + effort // 20 + 2 * size)
        if not schedule.settings.eliminate or s.refuted:
            return
        finished = eliminate_variables(s, bounds, s.count.ticks + effort // 10 + 8 * size)
        if s.count.eliminated_variables == before:
            break
    if finished and bounds.slack < MAX_ELIMINATION_SLACK:
        widen_elimination(s, bounds)
