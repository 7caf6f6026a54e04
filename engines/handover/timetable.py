"""Carries the schedules of one search over to another.

With fresh schedules, the receiver would drop most lemmas at once and repeat finished simplifying.
"""

from collections.abc import Mapping

import cython
from cython.cimports.engines.cdcl.modes import enter_mode
from cython.cimports.engines.cdcl.search import AGILE, FOCUSED, STABLE, Mode, Search
from cython.cimports.engines.core.arena import MAX_GLUE
from cython.cimports.engines.core.pacing import stay_ahead
from cython.cimports.engines.core.timer import TimerRef, search_ticks
from cython.cimports.engines.handover.timetable import Timetable
from cython.cimports.engines.native import i64
from cython.cimports.engines.sharing.link import FOLLOWS
from cython.cimports.engines.simplify.schedule import (
    MAX_ELIMINATION_SLACK,
    MAX_NEGLECT,
    NO_ROUND,
    TIDYING,
    Stage,
    start_timers,
)
from cython.cimports.engines.structures.averages import mean_of, update_average

from engines.statistics import slot_of

REDUCTIONS = cython.declare(cython.int, slot_of("reductions"))
REPHASES = cython.declare(cython.int, slot_of("rephases"))
MOST_WORK = 2**50
MOST_RUNS = 2**20
# Checkpoints hold a timetable by these names, which are also the fields of `Timetable`. A field
# that is not named here fails to load. Each name maps to its greatest allowed value.
# fmt: off
STORED = {
    "restarts": MOST_WORK, "reductions": MOST_RUNS, "reduction_due": MOST_WORK,
    "core_glue": MAX_GLUE, "useful_glue": MAX_GLUE,
    "rephases": MOST_RUNS, "rephase_due": MOST_WORK, "walk_since": MOST_WORK,
    "target_size": MOST_WORK, "best_size": MOST_WORK,
    "stable": 1, "stable_ticks_left": MOST_WORK,
    "modes": MOST_RUNS, "mode_due": MOST_WORK, "mode_since": MOST_WORK, "large": 1,
    "stable_glue": MOST_RUNS, "focused_glue": MOST_RUNS, "agile_glue": MOST_RUNS,
    "rounds": MOST_RUNS, "round_due": MOST_WORK, "round_since": MOST_WORK,
    "round_ticks_left": MOST_WORK,
    "eliminations": MOST_RUNS, "elimination_due": MOST_WORK, "elimination_since": MOST_WORK,
    "slack": MAX_ELIMINATION_SLACK,
    "sweeps": MOST_RUNS, "sweep_neglect": MAX_NEGLECT, "factor_neglect": MAX_NEGLECT,
    "stage": TIDYING, "effort": MOST_WORK, "eliminates": 1, "elimination_effort": MOST_WORK,
}
# fmt: on


def within_limits(given: Mapping[str, int]) -> dict[str, int]:
    """Clamps each value to its range. An overdue timer becomes 0, as does a missing name."""
    return {name: max(0, min(given.get(name, 0), most)) for name, most in STORED.items()}


@cython.cfunc
def note_timetable(s: Search, timetable: cython.pointer[Timetable]) -> cython.void:
    conflicts, ticks, schedule = s.count.conflicts, search_ticks(s), s.schedule
    # What is left of an agile mode is handed over as stable mode.
    stable_to_come: i64 = s.modes.stable_ticks if s.modes.current == AGILE else 0
    timetable[0] = Timetable(
        restarts=s.restarts.restarts,
        reductions=s.statistics[REDUCTIONS],
        reduction_due=s.next_reduction - conflicts,
        core_glue=s.analysis.tiers.core,
        useful_glue=s.analysis.tiers.useful,
        rephases=s.statistics[REPHASES],
        rephase_due=s.rephasing.due - conflicts,
        walk_since=ticks - s.rephasing.ticks,
        target_size=s.phases.target_size,
        best_size=s.phases.best_size,
        stable=s.settings.mode_switching and s.modes.current != FOCUSED,
        stable_ticks_left=s.modes.ticks_end - ticks + stable_to_come,
        modes=s.modes.timer.runs,
        mode_due=s.modes.timer.due - conflicts,
        mode_since=ticks - s.modes.timer.ticks,
        stable_glue=glue_of(s, STABLE),
        focused_glue=glue_of(s, FOCUSED),
        agile_glue=glue_of(s, AGILE),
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
def glue_of(s: Search, mode: Mode) -> i64:
    return cython.cast(i64, 16 * mean_of(s.modes.glues + mode))


@cython.cfunc
def set_glue(s: Search, mode: Mode, sixteenths: i64) -> cython.void:
    if sixteenths:
        update_average(s.modes.glues + mode, sixteenths / 16.0, 1)


@cython.cfunc
def set_timer(s: Search, timer: TimerRef, runs: i64, due: i64, since: i64) -> cython.void:
    timer.runs, timer.due, timer.ticks = runs, s.count.conflicts + due, search_ticks(s) - since


@cython.cfunc
def keep_search_timetable(s: Search, timetable: cython.pointer[Timetable]) -> cython.void:
    """Restores the schedules of the search itself. Call it straight after loading."""
    if timetable.stable and s.settings.mode_switching:
        enter_mode(s, STABLE)
    s.modes.ticks_end = search_ticks(s) + timetable.stable_ticks_left
    set_timer(s, s.modes.timer, timetable.modes, timetable.mode_due, timetable.mode_since)
    set_glue(s, STABLE, timetable.stable_glue)
    set_glue(s, FOCUSED, timetable.focused_glue)
    set_glue(s, AGILE, timetable.agile_glue)
    s.restarts.restarts = timetable.restarts
    s.statistics[REDUCTIONS], s.next_reduction = timetable.reductions, timetable.reduction_due
    if s.settings.adaptive_tiers:
        s.analysis.tiers.core, s.analysis.tiers.useful = timetable.core_glue, timetable.useful_glue
    s.statistics[REPHASES] = timetable.rephases
    set_timer(s, s.rephasing, 0, timetable.rephase_due, timetable.walk_since)
    s.phases.target_size, s.phases.best_size = timetable.target_size, timetable.best_size


@cython.cfunc
def keep_simplifying_timetable(s: Search, timetable: cython.pointer[Timetable]) -> cython.void:
    """Restores the schedules of simplifying, in place of `open_preprocessing`."""
    schedule = s.schedule
    start_timers(schedule)
    schedule.large |= timetable.large
    schedule.earliest_round = s.count.ticks + timetable.round_ticks_left
    if not timetable.rounds:
        schedule.preprocessing_due = schedule.preprocessing and schedule.role != FOLLOWS
    set_timer(s, schedule.probing, timetable.rounds, timetable.round_due, timetable.round_since)
    set_timer(
        s,
        schedule.elimination,
        timetable.eliminations,
        timetable.elimination_due,
        timetable.elimination_since,
    )
    schedule.bounds.slack = timetable.slack
    if schedule.settings.sweep:
        s.helper.passes = timetable.sweeps
    schedule.sweep_neglect, schedule.factor_neglect = (
        timetable.sweep_neglect,
        timetable.factor_neglect,
    )
    # No edition is due yet, since the followers start from the same formula.
    s.posted.round = timetable.rounds
    simplifies: cython.bint = schedule.preprocessing or schedule.inprocessing
    if timetable.stage != NO_ROUND and simplifies and schedule.role != FOLLOWS:
        reopen_round(s, timetable)


@cython.cfunc
def reopen_round(s: Search, timetable: cython.pointer[Timetable]) -> cython.void:
    current = s.schedule.round
    s.guided = False
    s.posted.round -= 1
    stay_ahead(s, s.arena.words.size)
    current.stage, current.started = cython.cast(Stage, timetable.stage), s.count.ticks
    current.effort, current.words = timetable.effort, s.arena.words.size
    current.eliminates, current.elimination_effort = (
        timetable.eliminates,
        timetable.elimination_effort,
    )
