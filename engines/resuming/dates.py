"""Carries a search's schedules over to another.

One that began them anew would forget most of its lemmas at once, and simplify what is simple.
"""

from __future__ import annotations

from collections.abc import Mapping

import cython
from cython.cimports.engines.cdcl.modes import switch_mode
from cython.cimports.engines.cdcl.search import Search
from cython.cimports.engines.core.arena import MAX_GLUE
from cython.cimports.engines.core.pacing import stay_ahead
from cython.cimports.engines.core.timer import TimerRef, search_ticks
from cython.cimports.engines.native import i64
from cython.cimports.engines.resuming.dates import Dates
from cython.cimports.engines.sharing.link import FOLLOWS
from cython.cimports.engines.simplify.schedule import (
    MAX_ELIMINATION_SLACK,
    MAX_NEGLECT,
    NO_ROUND,
    TIDYING,
    Stage,
    start_timers,
)
from cython.cimports.libc.string import memset

MOST_WORK = 2**50
MOST_RUNS = 2**20
# For those that are no amount of work.
LIMITS = {
    **dict.fromkeys(("reductions", "rephases", "modes"), MOST_RUNS),
    **dict.fromkeys(("rounds", "eliminations", "sweeps"), MOST_RUNS),
    **dict.fromkeys(("core_glue", "useful_glue"), MAX_GLUE),
    **dict.fromkeys(("sweep_neglect", "factor_neglect"), MAX_NEGLECT),
    **dict.fromkeys(("stable", "large", "eliminates"), 1),
    "slack": MAX_ELIMINATION_SLACK,
    "stage": TIDYING,
}


def within_limits(given: Mapping[str, int]) -> dict[str, int]:
    """All of the dates. A missing one is 0, as is one that has passed."""
    dates = cython.declare(Dates)
    memset(cython.address(dates), 0, cython.sizeof(Dates))
    return {
        name: max(0, min(given.get(name, 0), LIMITS.get(name, MOST_WORK)))
        for name in cython.cast(dict, dates)
    }


@cython.cfunc
def note_dates(s: Search, dates: cython.pointer[Dates]) -> cython.void:
    conflicts, ticks, schedule = s.count.conflicts, search_ticks(s), s.schedule
    dates[0] = Dates(
        restarts=s.restarts.restarts,
        reductions=s.count.reductions,
        reduction_due=s.next_reduction - conflicts,
        core_glue=s.analysis.tiers.core,
        useful_glue=s.analysis.tiers.useful,
        rephases=s.count.rephases,
        rephase_due=s.rephasing.due - conflicts,
        walk_since=ticks - s.rephasing.ticks,
        target_size=s.phases.target_size,
        best_size=s.phases.best_size,
        stable=s.settings.mode_switching and not s.modes.focused,
        stable_ticks_left=s.modes.stable_ticks_end - ticks,
        modes=s.modes.timer.runs,
        mode_due=s.modes.timer.due - conflicts,
        mode_since=ticks - s.modes.timer.ticks,
        large=schedule.large,
        rounds=schedule.probing.runs,
        round_due=schedule.probing.due - conflicts,
        round_since=ticks - schedule.probing.ticks,
        round_ticks_left=schedule.earliest_round - s.count.ticks,
        eliminations=schedule.elimination.runs,
        elimination_due=schedule.elimination.due - conflicts,
        elimination_since=ticks - schedule.elimination.ticks,
        slack=schedule.bounds.slack,
        sweeps=s.helper.passes if schedule.settings.sweep else 0,
        sweep_neglect=schedule.sweep_neglect,
        factor_neglect=schedule.factor_neglect,
        stage=schedule.round.stage,
        effort=schedule.round.effort,
        eliminates=schedule.round.eliminates,
        elimination_effort=schedule.round.elimination_effort,
    )


@cython.cfunc
def set_timer(s: Search, timer: TimerRef, runs: i64, due: i64, since: i64) -> cython.void:
    timer.runs, timer.due, timer.ticks = runs, s.count.conflicts + due, search_ticks(s) - since


@cython.cfunc
def keep_search_dates(s: Search, dates: cython.pointer[Dates]) -> cython.void:
    """For a search that has just loaded."""
    if dates.stable and s.settings.mode_switching:
        switch_mode(s)
    s.modes.stable_ticks_end = search_ticks(s) + dates.stable_ticks_left
    set_timer(s, s.modes.timer, dates.modes, dates.mode_due, dates.mode_since)
    s.restarts.restarts = dates.restarts
    s.count.reductions, s.next_reduction = dates.reductions, dates.reduction_due
    if s.settings.adaptive_tiers:
        s.analysis.tiers.core, s.analysis.tiers.useful = dates.core_glue, dates.useful_glue
    s.count.rephases = dates.rephases
    set_timer(s, s.rephasing, 0, dates.rephase_due, dates.walk_since)
    s.phases.target_size, s.phases.best_size = dates.target_size, dates.best_size


@cython.cfunc
def keep_simplifying_dates(s: Search, dates: cython.pointer[Dates]) -> cython.void:
    """In place of `open_preprocessing`."""
    schedule = s.schedule
    start_timers(schedule)
    schedule.large |= dates.large
    schedule.earliest_round = s.count.ticks + dates.round_ticks_left
    if not dates.rounds:
        schedule.preprocessing_due = schedule.preprocessing and schedule.duty != FOLLOWS
    set_timer(s, schedule.probing, dates.rounds, dates.round_due, dates.round_since)
    set_timer(
        s, schedule.elimination, dates.eliminations, dates.elimination_due, dates.elimination_since
    )
    schedule.bounds.slack = dates.slack
    if schedule.settings.sweep:
        s.helper.passes = dates.sweeps
    schedule.sweep_neglect, schedule.factor_neglect = dates.sweep_neglect, dates.factor_neglect
    # Its followers start from the same formula.
    s.posted.round = dates.rounds
    simplifies: cython.bint = schedule.preprocessing or schedule.inprocessing
    if dates.stage != NO_ROUND and simplifies and schedule.duty != FOLLOWS:
        reopen_round(s, dates)


@cython.cfunc
def reopen_round(s: Search, dates: cython.pointer[Dates]) -> cython.void:
    current = s.schedule.round
    s.guided = False
    s.posted.round -= 1
    stay_ahead(s, s.arena.words.size)
    current.stage, current.started = cython.cast(Stage, dates.stage), s.count.ticks
    current.effort, current.words = dates.effort, s.arena.words.size
    current.eliminates, current.elimination_effort = dates.eliminates, dates.elimination_effort
