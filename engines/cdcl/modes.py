"""Restarting, and the cycle of modes: focused, agile, stable.

Focused mode has VMTF and rapid restarts. Agile mode has the configured rule and rapid restarts.
Stable mode has the configured rule and restarts, and target phases.
"""

import cython
from cython.cimports.engines.cdcl.goals import is_tired_of_goal, pursues_goals
from cython.cimports.engines.cdcl.phases import note_consistent_trail
from cython.cimports.engines.cdcl.search import AGILE, FOCUSED, STABLE, Mode, Search
from cython.cimports.engines.core.backtrack import start_over_from
from cython.cimports.engines.core.timer import search_ticks
from cython.cimports.engines.native import i64, u32
from cython.cimports.engines.structures.averages import mean_of
from cython.cimports.libc.math import log10

from engines.statistics import slot_of

REUSED_LEVELS = cython.declare(cython.int, slot_of("reused_levels"))
MODE_SWITCHES = cython.declare(cython.int, slot_of("mode_switches"))
TICKS_A_VARIABLE = cython.declare(i64, 100)
# VMTF and rapid restarts always lower the glue a little, but speed up a refutation only where they
# lower it much. A mode gets as long as focused mode if its mean glue is this many times as high.
AGILE_PAR = cython.declare(cython.double, 1.45)
STABLE_PAR = cython.declare(cython.double, 1.7)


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
    """Focused mode lasts a growing number of conflicts, and the others a multiple of its ticks."""
    modes, now = s.modes, search_ticks(s)
    if modes.current == STABLE:
        begin_cycle(s)
    elif modes.current == AGILE:
        enter_mode(s, STABLE)
        modes.ticks_end = now + modes.stable_ticks
    else:
        enter_mode(s, AGILE)
        agile: cython.double = min(max(merit(s, AGILE, AGILE_PAR), 0.25), 5.0)
        # Glue tells nothing of the way to a model, so stable mode always gets a third of the time.
        stable: cython.double = min(max(merit(s, STABLE, STABLE_PAR), (1 + agile) / 2), 4.0)
        modes.ticks_end = now + cython.cast(i64, agile * (now - modes.timer.ticks))
        modes.stable_ticks = cython.cast(i64, stable * (now - modes.timer.ticks))


@cython.cfunc
def merit(s: Search, mode: Mode, par: cython.double) -> cython.double:
    """Returns how many times as long as focused mode this one deserves to last."""
    glues = s.modes.glues
    if not mean_of(glues + mode):
        return 1 if mode == STABLE else 0.5
    return (par * (1 + mean_of(glues + FOCUSED)) / (1 + mean_of(glues + mode))) ** 4


@cython.cfunc
def begin_cycle(s: Search) -> cython.void:
    timer = s.modes.timer
    enter_mode(s, FOCUSED)
    timer.runs += 1
    gap = s.settings.mode_interval * (timer.runs + 1) * log10(timer.runs + 10) ** 4
    timer.due, timer.ticks = s.count.conflicts + cython.cast(i64, gap), search_ticks(s)


@cython.cfunc
def enter_mode(s: Search, mode: Mode) -> cython.void:
    start_over_from(s, 0)
    s.statistics[MODE_SWITCHES] += 1
    if (mode == FOCUSED) != (s.modes.current == FOCUSED):
        s.rule, s.idle_rule = s.idle_rule, s.rule
        s.idle_rule.suspend()
        s.rule.resume()
    if (mode == STABLE) != (s.modes.current == STABLE):
        s.restarts, s.idle_restarts = s.idle_restarts, s.restarts
    s.restarts.start_over()
    s.modes.current = mode
    s.analysis.tiers.counts_uses = mode != STABLE


@cython.cfunc
def has_earned_switch(s: Search) -> cython.bint:
    """Holds back a switch until the mode has had the time to assign all variables a few times."""
    return search_ticks(s) - s.modes.timer.ticks >= TICKS_A_VARIABLE * s.variables
