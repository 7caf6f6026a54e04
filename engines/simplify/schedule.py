"""Decides when a round of simplifying is due, and how much work it may do."""

import cython
from cython.cimports.engines.core.backtrack import start_over_from
from cython.cimports.engines.core.pacing import stay_ahead
from cython.cimports.engines.core.propagate import propagate_units
from cython.cimports.engines.core.state import Core
from cython.cimports.engines.core.timer import TimerRef, search_ticks
from cython.cimports.engines.native import NONE, i64, u32
from cython.cimports.engines.records.events import SIMPLIFIED, emit_one
from cython.cimports.engines.sharing.link import FOLLOWS, LEADS, Role
from cython.cimports.engines.simplify.eliminate import Bounds
from cython.cimports.engines.simplify.helper import Helper
from cython.cimports.engines.simplify.schedule import (
    CONGRUENCE,
    NO_ROUND,
    VIVIFICATION,
    ScheduleRef,
    SimplifySettings,
)
from cython.cimports.libc.math import ceil, log10, sqrt

from engines.statistics import slot_of

PREPROCESSINGS = cython.declare(cython.int, slot_of("preprocessings"))
INPROCESSINGS = cython.declare(cython.int, slot_of("inprocessings"))
# Budgets assume at least this much search, so that early rounds are worth starting.
LEAST_SEARCH_TICKS = cython.declare(i64, 6_000_000)
# The first round waits about a dozen passes of propagation, which solve many large formulas.
TICKS_A_WORD_FIRST = cython.declare(i64, 6)
# A lead waits less, since its followers search on. It still waits, since it is the only member that
# searches as a lone solver would.
LEADS_TICKS_A_WORD_FIRST = cython.declare(i64, 2)
MOST_SPARE_WORDS = cython.declare(i64, 2_000_000)


@cython.cfunc
def start_schedule(
    schedule: ScheduleRef, settings: SimplifySettings, helper: Helper
) -> cython.void:
    """Expects `schedule` to be filled with zeros."""
    schedule.settings, schedule.interval = settings, settings.simplify_interval
    schedule.helper = cython.cast(cython.p_void, helper)
    schedule.bounds[0] = Bounds(
        slack=0,
        longest_resolvent=100,
        resolvent_room=NONE,
        most_occurrences=2000,
        spare_words=cython.cast(i64, MOST_SPARE_WORDS * min(settings.simplify_effort, 1.0) ** 2),
        gates=settings.gates,
    )


@cython.cfunc
def assign_role(schedule: ScheduleRef, role: Role, followers: u32) -> cython.void:
    """A lead with more followers simplifies more often, since new clauses reach it faster."""
    schedule.role = role
    interval = schedule.settings.simplify_interval / sqrt(followers + 1 if role == LEADS else 1)
    schedule.interval = cython.cast(i64, ceil(interval))


@cython.cfunc
def start_timers(schedule: ScheduleRef) -> cython.void:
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
    schedule.preprocessing = chosen and settings.preprocess
    schedule.inprocessing = chosen and settings.inprocess
    schedule.probing.due = schedule.interval


@cython.cfunc
def open_preprocessing(s: Core, schedule: ScheduleRef) -> cython.void:
    start_timers(schedule)
    waits: cython.bint = schedule.large or schedule.role == FOLLOWS
    if waits:
        schedule.preprocessing_due = schedule.preprocessing and schedule.role != FOLLOWS
        wait = LEADS_TICKS_A_WORD_FIRST if schedule.role == LEADS else TICKS_A_WORD_FIRST
        schedule.earliest_round = s.count.ticks + wait * s.formula.size
    elif schedule.preprocessing:
        s.statistics[PREPROCESSINGS] += 1
        open_round(s, schedule)


@cython.cfunc
def open_inprocessing(s: Core, schedule: ScheduleRef) -> cython.void:
    s.statistics[INPROCESSINGS] += 1
    schedule.preprocessing_due = False
    start_over_from(s, 0)
    propagate_units(s)
    open_round(s, schedule)


@cython.cfunc
def open_round(s: Core, schedule: ScheduleRef) -> cython.void:
    """A follower only vivifies its learned clauses, since the next edition would undo all else."""
    current = schedule.round
    follows: cython.bint = schedule.role == FOLLOWS
    s.guided = False
    stay_ahead(s, 0 if follows else s.arena.words.size)
    current.stage = VIVIFICATION if follows else CONGRUENCE
    current.started = s.count.ticks
    current.effort = restart_timer(s, schedule, schedule.probing, 1, 3)
    current.eliminates = s.count.conflicts >= schedule.elimination.due and not follows
    if current.eliminates:
        current.elimination_effort = restart_timer(s, schedule, schedule.elimination, 4, 2)


@cython.cfunc
def close_round(s: Core, schedule: ScheduleRef) -> cython.void:
    schedule.round.stage = NO_ROUND
    stay_ahead(s, 0)
    s.guided = True
    if s.events and not s.refuted:
        emit_one(s.events, SIMPLIFIED, s.variables, 0)
    spent = s.count.ticks - schedule.round.started
    if schedule.role == FOLLOWS or (schedule.large and schedule.role != LEADS):
        schedule.earliest_round = s.count.ticks + 2 * spent


@cython.cfunc
def restart_timer(
    s: Core,
    schedule: ScheduleRef,
    timer: TimerRef,
    stretch: cython.double,
    power: cython.int,
) -> i64:
    """Sets when the timer is next due. Returns the search effort that the budgets are based on."""
    timer.runs += 1
    searched = search_ticks(s)
    interval = stretch * schedule.interval
    gap = interval * timer.runs * log10(timer.runs + 9) ** power
    timer.due = s.count.conflicts + cython.cast(i64, gap)
    effort = max(searched - timer.ticks, LEAST_SEARCH_TICKS)
    timer.ticks = searched
    return cython.cast(i64, effort * schedule.settings.simplify_effort)
