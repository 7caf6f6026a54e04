"""Strengthens or discards older clauses that a conflict analysis has shown to be subsumed."""

import cython
from cython.cimports.engines.core.arena import GARBAGE, clause_at, copy_without, literals_in
from cython.cimports.engines.core.clauses import (
    discard_clause,
    put_watches_first,
    rewrite_watched,
    unwatch_clause,
)
from cython.cimports.engines.core.hints import repeat_hints, wants_hints
from cython.cimports.engines.core.state import Core
from cython.cimports.engines.learning.analysis import RECENT_CLAUSES, AnalysisRef
from cython.cimports.engines.native import NONE, u32

from engines.statistics import slot_of

STRENGTHENED_REASONS = cython.declare(cython.int, slot_of("strengthened_reasons"))
SUBSUMED_RECENT = cython.declare(cython.int, slot_of("subsumed_recent"))


@cython.cfunc
def strengthen_reasons(s: Core, analysis: AnalysisRef) -> cython.void:
    """Drops the pivot from each reason that its own resolvent subsumed (Han and Somenzi).

    It must run after the backjump, which unassigns the pivots.
    """
    for index in range(0, analysis.subsumed_reasons.size, 2):
        clause = clause_at(s.arena, analysis.subsumed_reasons.data[index])
        if clause.flags & GARBAGE:
            continue
        copy_without(analysis.strengthened, clause, analysis.subsumed_reasons.data[index + 1])
        put_watches_first(s.trail, analysis.strengthened)
        if wants_hints(s):
            repeat_hints(s)
        rewrite_watched(s, clause, analysis.strengthened)
        s.statistics[STRENGTHENED_REASONS] += 1
    analysis.subsumed_reasons.size = 0


@cython.cfunc
def subsume_recent(s: Core, analysis: AnalysisRef, offset: u32) -> cython.void:
    """Discards the last few learned clauses if the new one, now at `offset`, subsumes them.

    It must run after the backjump, so that none of them is a reason.
    """
    if analysis.recent_moves != s.arena.moves:
        analysis.recent_moves = s.arena.moves
        for place in range(RECENT_CLAUSES):
            analysis.recent[place] = NONE
    learned = analysis.learned
    for literal in learned.data[: learned.size]:
        s.marked[literal] = True
    for place in range(RECENT_CLAUSES):
        if analysis.recent[place] == NONE:
            continue
        clause = clause_at(s.arena, analysis.recent[place])
        if clause.size < learned.size or clause.flags & GARBAGE or not clause.redundant:
            continue
        shared: u32 = 0
        for literal in literals_in(clause)[: clause.size]:
            shared += s.marked[literal]
        if shared == learned.size:
            unwatch_clause(s, clause)
            discard_clause(s, clause)
            s.statistics[SUBSUMED_RECENT] += 1
    for literal in learned.data[: learned.size]:
        s.marked[literal] = False
    analysis.recent[s.count.conflicts % RECENT_CLAUSES] = offset
