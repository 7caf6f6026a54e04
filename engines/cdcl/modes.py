"""Restarting, and switching between stable and focused mode."""

from __future__ import annotations

import cython
from cython.cimports.engines.cdcl.backtrack import start_over_from
from cython.cimports.engines.cdcl.phases import note_consistent_trail
from cython.cimports.engines.cdcl.solver import Solver, search_ticks
from cython.cimports.engines.native import i64, u32
from cython.cimports.libc.math import log10


@cython.cfunc
def restart(s: Solver) -> cython.void:
    s.count.restarts += 1
    s.restarts.note_restart()
    level: u32 = 0
    if s.settings.reuse_trail:
        threshold = s.rule.best_score()
        while level < s.level and s.rule.score(s.levels[level + 1].decision) > threshold:
            level += 1
        s.count.reused_levels += level
    note_consistent_trail(s, s.trail_size)
    start_over_from(s, level)


@cython.cfunc
def switch_mode(s: Solver) -> cython.void:
    """A focused mode lasts for a growing number of conflicts; the stable one for as much work."""
    start_over_from(s, 0)
    s.count.mode_switches += 1
    s.focused = not s.focused
    s.rule, s.idle_rule = s.idle_rule, s.rule
    s.restarts, s.idle_restarts = s.idle_restarts, s.restarts
    s.rule.resume()
    s.restarts.start_over()
    if s.focused:
        s.mode_timer.runs += 1
        runs = s.mode_timer.runs + 1
        gap = s.settings.mode_interval * runs * log10(runs + 9) ** 4
        s.mode_timer.due = s.count.conflicts + cython.cast(i64, gap)
        s.mode_timer.ticks = search_ticks(s)
    else:
        s.stable_ticks_end = 2 * search_ticks(s) - s.mode_timer.ticks
