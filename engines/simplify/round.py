"""A round of simplifying: its stages, and the budget of each.

A stage takes the clauses in whatever mode the last one left them. So they are watched only twice in
a round: for probing and vivification, and at its end.
"""

import cython
from cython.cimports.engines.core.attach import attach_clauses, clean_root
from cython.cimports.engines.core.collect import collect_garbage
from cython.cimports.engines.core.lists import CONNECTED, DETACHED, WATCHING, empty_lists
from cython.cimports.engines.core.state import Core
from cython.cimports.engines.core.variables import renumber_variables
from cython.cimports.engines.learning.analysis import AnalysisRef
from cython.cimports.engines.native import i64
from cython.cimports.engines.sharing.link import FOLLOWS
from cython.cimports.engines.simplify.congruence import close_congruences
from cython.cimports.engines.simplify.connect import connect_clauses
from cython.cimports.engines.simplify.eliminate import eliminate_variables, widen_elimination
from cython.cimports.engines.simplify.factor import factor_clauses
from cython.cimports.engines.simplify.helper import Helper
from cython.cimports.engines.simplify.probe import probe_literals
from cython.cimports.engines.simplify.schedule import (
    CONGRUENCE,
    ELIMINATION,
    ELIMINATION_AGAIN,
    FACTORING,
    MAX_ELIMINATION_SLACK,
    MAX_NEGLECT,
    NO_ROUND,
    PROBING,
    SUBSUMPTION,
    SUBSUMPTION_AGAIN,
    SWEEPING,
    TIDYING,
    VIVIFICATION,
    ScheduleRef,
    Stage,
    close_round,
)
from cython.cimports.engines.simplify.substitute import substitute_equivalents
from cython.cimports.engines.simplify.subsume import subsume_clauses
from cython.cimports.engines.simplify.sweep import sweep_variables
from cython.cimports.engines.simplify.vivify import vivify_clauses

from engines.simplify.eliminate import ELIMINATED_VARIABLES
from engines.simplify.factor import ADDED_VARIABLES
from engines.simplify.neighbourhood import SWEPT_VARIABLES
from engines.statistics import slot_of

REDUCTIONS = cython.declare(cython.int, slot_of("reductions"))
TICKS_A_FIND = cython.declare(i64, 200_000)


@cython.cfunc
def finish_round(s: Core, schedule: ScheduleRef, analysis: AnalysisRef) -> cython.bint:
    """Runs the rest of any open round. Returns False if the turn ends first, between two stages."""
    # In a paced race, a round moves the clock on by itself, and so must finish in one turn.
    paced: cython.bint = s.link != cython.NULL and s.link.pace.clock != cython.NULL
    while schedule.round.stage != NO_ROUND:
        if s.count.ticks >= s.tick_limit and not paced:
            return False
        started, stage = s.count.ticks, schedule.round.stage
        schedule.round.stage = cython.cast(Stage, stage + 1)
        if not s.refuted:
            run_stage(s, schedule, analysis, stage)
        s.count.simplify_ticks += s.count.ticks - started
        if s.refuted or stage == TIDYING:
            close_round(s, schedule)
    return True


@cython.cfunc
def run_stage(s: Core, schedule: ScheduleRef, analysis: AnalysisRef, stage: Stage) -> cython.void:
    """Runs one stage, which may skip later ones by setting `round.stage`."""
    settings, current = schedule.settings, schedule.round
    if stage == CONGRUENCE:
        if settings.congruence and connected(s):
            close_congruences(s, s.count.ticks + current.effort // 20 + 2 * s.arena.words.size)
        substitute(s, schedule)
    elif stage == SWEEPING and settings.sweep and connected(s):
        sweep(s, schedule)
    elif stage == PROBING and settings.probe and watched(s):
        probe_literals(s, analysis, s.count.ticks + current.effort // 50)
    elif stage == VIVIFICATION:
        vivify(s, schedule, analysis)
    elif stage == FACTORING:
        # Factoring runs before elimination, which would break up the grids.
        if settings.add_variables and connected(s):
            factor(s, schedule)
        current.words = s.arena.words.size
        current.stage = SUBSUMPTION if current.eliminates else TIDYING
    elif stage in (SUBSUMPTION, SUBSUMPTION_AGAIN) and settings.subsume and connected(s):
        budget = current.elimination_effort // 20 + 2 * current.words
        subsume_clauses(s, schedule.bounds.most_occurrences, s.count.ticks + budget)
    elif stage in (ELIMINATION, ELIMINATION_AGAIN):
        eliminate(s, schedule)
    elif stage == TIDYING and watched(s):
        tidy(s)


@cython.cfunc
def connected(s: Core) -> cython.bint:
    if s.lists.mode != CONNECTED:
        connect_clauses(s)
    return not s.refuted


@cython.cfunc
def watched(s: Core) -> cython.bint:
    if s.lists.mode != WATCHING:
        attach_clauses(s)
    return not s.refuted


@cython.cfunc
def next_neglect(neglect: cython.int, found: i64, budget: i64) -> cython.int:
    """Returns how many times to halve a simplifier's budget. That rises while it finds little."""
    return max(neglect - 1, 0) if found * TICKS_A_FIND > budget else min(neglect + 2, MAX_NEGLECT)


@cython.cfunc
def substitute(s: Core, schedule: ScheduleRef) -> cython.void:
    """Substitutes up to twice, since clauses shortened the first time can close new cycles."""
    for _ in range(2):
        if not schedule.settings.substitute or s.refuted or not substitute_equivalents(s):
            return


@cython.cfunc
def sweep(s: Core, schedule: ScheduleRef) -> cython.void:
    before = s.statistics[SWEPT_VARIABLES]
    budget = (schedule.round.effort // 10) >> schedule.sweep_neglect
    sweep_variables(s, cython.cast(Helper, schedule.helper), s.count.ticks + budget)
    found = s.statistics[SWEPT_VARIABLES] - before
    schedule.sweep_neglect = next_neglect(schedule.sweep_neglect, found, budget)
    if found:
        # Sweeping did not connect its equivalences, so the occurrence lists are incomplete.
        empty_lists(s.lists, s.variables, DETACHED)
        substitute(s, schedule)


@cython.cfunc
def vivify(s: Core, schedule: ScheduleRef, analysis: AnalysisRef) -> cython.void:
    follows: cython.bint = schedule.role == FOLLOWS
    # A resumed search starts at zero conflicts, but keeps its count of reductions.
    has_searched: cython.bint = s.count.conflicts or s.statistics[REDUCTIONS]
    if schedule.settings.vivify and has_searched and watched(s):
        # Many followers would each shorten and send the same clauses, and so crowd out new ones.
        parts: i64 = 5 * (s.link.followers + 1) // 2 if follows else 5
        vivify_clauses(s, analysis.tiers, schedule.round.effort // parts, not follows)
    if follows:
        schedule.round.stage = TIDYING
    else:
        substitute(s, schedule)


@cython.cfunc
def factor(s: Core, schedule: ScheduleRef) -> cython.void:
    before = s.statistics[ADDED_VARIABLES]
    budget = (schedule.round.effort // 20 + s.arena.words.size) >> schedule.factor_neglect
    # Save more clauses than elimination may add, or it would remove the new variable again.
    factor_clauses(s, schedule.bounds.slack + 1, s.count.ticks + budget)
    found = s.statistics[ADDED_VARIABLES] - before
    schedule.factor_neglect = next_neglect(schedule.factor_neglect, found, budget)


@cython.cfunc
def eliminate(s: Core, schedule: ScheduleRef) -> cython.void:
    """Once every candidate has been tried, lets the next round's elimination add more clauses."""
    current, before = schedule.round, s.statistics[ELIMINATED_VARIABLES]
    finished: cython.bint = False
    if schedule.settings.eliminate and connected(s):
        budget = current.elimination_effort // 10 + 8 * current.words
        finished = eliminate_variables(s, schedule.bounds, s.count.ticks + budget)
    if s.statistics[ELIMINATED_VARIABLES] == before:
        current.stage = TIDYING
    if current.stage == TIDYING and finished and schedule.bounds.slack < MAX_ELIMINATION_SLACK:
        widen_elimination(s, schedule.bounds)


@cython.cfunc
def tidy(s: Core) -> cython.void:
    clean_root(s)
    if not s.refuted:
        collect_garbage(s, 0)
        renumber_variables(s)
