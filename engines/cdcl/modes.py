"""Restarting, and switching between stable and focused mode."""

import cython
from cython.cimports.engines.cdcl.goals import is_tired_of_goal, pursues_goals
from cython.cimports.engines.cdcl.phases import note_consistent_trail
from cython.cimports.engines.cdcl.search import Search
from cython.cimports.engines.core.backtrack import start_over_from
from cython.cimports.engines.core.timer import search_ticks
from cython.cimports.engines.native import i64, u32
from cython.cimports.libc.math import log10

from engines.statistics import slot_of

REUSED_LEVELS = cython.declare(cython.int, slot_of("reused_levels"))
MODE_SWITCHES = cython.declare(cython.int, slot_of("mode_switches"))
TICKS_A_VARIABLE = cython.declare(i64, 100)


@cython.cfunc
def restart(s: Search) -> cython.void:
    s.count.restarts += 1
    s.restarts.note_restart()
    level: u32 = min(s.trail.level, s.assumptions.decided.size)
    if s.settings.reuse_trail and not (pursues_goals(s) and is_tired_of_goal(s)):
        trail, threshold = s.trail, s.rule.best_score()
        if level < trail.level and pursues_goals(s):
            level += 1
        while level < trail.level and s.rule.score(trail.levels[level + 1].decision) > threshold:
            level += 1
        s.statistics[REUSED_LEVELS] += level
    note_consistent_trail(s, s.trail.size)
    start_over_from(s, level)


@cython.cfunc
def switch_mode(s: Search) -> cython.void:
    """Focused mode lasts a growing number of conflicts, and stable mode then as many ticks."""
    modes = s.modes
    start_over_from(s, 0)
    s.statistics[MODE_SWITCHES] += 1
    modes.focused = not modes.focused
    s.analysis.tiers.counts_uses = modes.focused
    s.rule, s.idle_rule = s.idle_rule, s.rule
    s.restarts, s.idle_restarts = s.idle_restarts, s.restarts
    s.idle_rule.suspend()
    s.rule.resume()
    s.restarts.start_over()
    if modes.focused:
        modes.timer.runs += 1
        runs = modes.timer.runs + 1
        gap = s.settings.mode_interval * runs * log10(runs + 9) ** 4
        modes.timer.due = s.count.conflicts + cython.cast(i64, gap)
        modes.timer.ticks = search_ticks(s)
    else:
        modes.stable_ticks_end = 2 * search_ticks(s) - modes.timer.ticks


@cython.cfunc
def has_earned_switch(s: Search) -> cython.bint:
    """Holds back a switch until the mode has had the time to assign all variables a few times."""
    return search_ticks(s) - s.modes.timer.ticks >= TICKS_A_VARIABLE * s.variables
