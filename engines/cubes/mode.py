"""Cube mode: how a search differs while it works through many small cubes.

A cube lasts some thousand conflicts, and most of its lemmas are of no use to the next. So the
search keeps and trades few, and does not simplify. What it had for the whole formula rests until it
goes back: its rule, its restarts, its schedules and its long lemmas.
"""

import cython
from cython.cimports.engines.cdcl.exchange import adopt
from cython.cimports.engines.cdcl.search import Search
from cython.cimports.engines.core.arena import (
    GARBAGE,
    ClauseRef,
    clause_at,
    first_clause,
    literals_in,
    live_clause_from,
    next_clause,
)
from cython.cimports.engines.core.backtrack import backtrack
from cython.cimports.engines.core.clauses import discard_clause
from cython.cimports.engines.core.collect import collect_garbage, implied_by
from cython.cimports.engines.core.numbering import outer_literal
from cython.cimports.engines.core.proving import log_added, log_outer, proves_jointly
from cython.cimports.engines.core.state import Core
from cython.cimports.engines.core.timer import TimerRef, search_ticks
from cython.cimports.engines.core.translate import FITS, translate
from cython.cimports.engines.handover.records import apply_mark, mark_of
from cython.cimports.engines.native import i64, u32
from cython.cimports.engines.records.proof import DROP
from cython.cimports.engines.sharing.link import LONGEST_SHARED
from cython.cimports.engines.structures.memory import Stack, StackRef, push, release_stack

CUBE_MODE = {
    "branching": "vsids",
    "vsids_growth": 1.03,
    "random_interval": 0,
    "fallback_order": (),
    "restarts": "luby",
    "restart_interval": 512,
}
LONGEST_KEPT = cython.declare(u32, 8)
LONGEST_TRADED = cython.declare(u32, 6)
KEPT_GLUE = cython.declare(u32, 2)


@cython.cfunc
def enter_cube_mode(s: Search) -> cython.void:
    mode = s.cube_mode
    backtrack(s, 0)
    if not mode.has_begun:
        mode.has_begun = True
        s.resting_rule.attach(s, s.trail.values)
        s.resting_rule.start()
    swap_rules(s)
    mode.is_on, mode.counts_uses = True, s.analysis.tiers.counts_uses
    mode.conflicts, mode.ticks = s.count.conflicts, search_ticks(s)
    s.analysis.tiers.counts_uses, s.exports.longest = False, LONGEST_TRADED
    park_lemmas(s, mode.parked)


@cython.cfunc
def leave_cube(s: Search) -> cython.void:
    """Drops the long lemmas that have a literal of the cube, or one that it implies."""
    postpone_schedules(s)
    backtrack(s, s.assumptions.decided.size)
    clause = live_clause_from(s.arena, s.arena.words.data + s.arena.learned_from)
    while clause:
        if is_bulky(clause) and has_assigned(s, clause) and not implied_by(s, clause):
            discard_clause(s, clause)
        clause = next_clause(s.arena, clause)
    collect_garbage(s, s.arena.learned_from)


@cython.cfunc
def leave_cube_mode(s: Search) -> cython.void:
    backtrack(s, 0)
    swap_rules(s)
    s.cube_mode.is_on, s.analysis.tiers.counts_uses = False, s.cube_mode.counts_uses
    s.exports.longest = LONGEST_SHARED
    bring_back_lemmas(s, s.cube_mode.parked)


@cython.cfunc
def swap_rules(s: Search) -> cython.void:
    s.rule, s.resting_rule = s.resting_rule, s.rule
    s.restarts, s.resting_restarts = s.resting_restarts, s.restarts
    s.resting_rule.suspend()
    s.rule.resume()


@cython.cfunc
def postpone_schedules(s: Search) -> cython.void:
    mode, schedule = s.cube_mode, s.schedule
    conflicts: i64 = s.count.conflicts - mode.conflicts
    ticks: i64 = search_ticks(s) - mode.ticks
    mode.conflicts += conflicts
    mode.ticks += ticks
    postpone(s.modes.timer, conflicts, ticks)
    postpone(s.rephasing, conflicts, ticks)
    postpone(schedule.probing, conflicts, ticks)
    postpone(schedule.elimination, conflicts, ticks)
    s.modes.ticks_end += ticks


@cython.cfunc
def postpone(timer: TimerRef, conflicts: i64, ticks: i64) -> cython.void:
    timer.due += conflicts
    timer.ticks += ticks


@cython.cfunc
@cython.inline
def is_bulky(clause: ClauseRef) -> cython.bint:
    return clause.redundant and clause.size > LONGEST_KEPT and clause.glue > KEPT_GLUE


@cython.cfunc
def has_assigned(s: Core, clause: ClauseRef) -> cython.bint:
    for literal in literals_in(clause)[: clause.size]:
        if s.trail.values[literal]:
            return True
    return False


@cython.cfunc
def park_lemmas(s: Core, parked: StackRef) -> cython.void:
    """Needs level 0. The proof keeps the lemmas."""
    clause = first_clause(s.arena)
    while clause:
        if is_bulky(clause):
            push(parked, mark_of(clause))
            push(parked, clause.size)
            for literal in literals_in(clause)[: clause.size]:
                push(parked, outer_literal(s.numbering, literal))
            clause.flags |= GARBAGE
        clause = next_clause(s.arena, clause)
    collect_garbage(s, s.arena.learned_from)


@cython.cfunc
def bring_back_lemmas(s: Search, parked: StackRef) -> cython.void:
    lemma, old = s.imports.clause, cython.declare(Stack[1])
    place: i64 = 0
    while place < parked.size and not s.refuted:
        mark: u32 = parked.data[place]
        old.data, old.size = parked.data + place + 2, parked.data[place + 1]
        place += 2 + old.size
        lemma.size = 0
        for outer in old.data[: old.size]:
            push(lemma, outer)
        end: u32 = s.arena.words.size
        if translate_own(s, lemma):
            adopt(s, lemma, 0)
        if s.arena.words.size > end:
            apply_mark(clause_at(s.arena, end), mark)
        if s.proof and not s.refuted:
            log_outer(s, DROP, old)
    s.count.ticks += parked.size // 4
    release_stack(parked)


@cython.cfunc
def translate_own(s: Core, lemma: StackRef) -> cython.bint:
    """Translates a lemma that the proof has, and gives the proof the copy. Returns if it fits."""
    if translate(s, lemma) != FITS:
        return False
    if lemma.size > 1 and not proves_jointly(s):
        log_added(s, lemma.data, lemma.size)
    return True
