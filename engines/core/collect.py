"""Compacting the arena during search."""

import cython
from cython.cimports.engines.core.arena import (
    BINARY,
    HEADER_WORDS,
    ClauseRef,
    clause_at,
    literals_in,
    live_clause_from,
    next_clause,
    offset_of,
)
from cython.cimports.engines.core.clauses import watch_clause
from cython.cimports.engines.core.lists import WatchListRef, pack_lists, watches_of
from cython.cimports.engines.core.pacing import announce_work
from cython.cimports.engines.core.state import Core
from cython.cimports.engines.core.trail import AssignmentRef, assignment_of
from cython.cimports.engines.native import u32
from cython.cimports.libc.string import memmove

from engines.statistics import slot_of

COLLECTIONS = cython.declare(cython.int, slot_of("collections"))


@cython.cfunc
def implied_by(s: Core, clause: ClauseRef) -> AssignmentRef:
    """Returns the assignment that has this clause as its reason, or NULL."""
    offset = offset_of(s.arena, clause)
    for literal in literals_in(clause)[:2]:
        if s.trail.values[literal] > 0 and assignment_of(s.trail, literal).reason == offset:
            return assignment_of(s.trail, literal)
    return cython.NULL


@cython.cfunc
def collect_garbage(s: Core, start: u32) -> cython.void:
    """Closes the gaps from `start` on. Clauses before the first gap keep their watches."""
    intact = start
    clause = live_clause_from(s.arena, s.arena.words.data + start)
    while clause and offset_of(s.arena, clause) == intact:
        intact += HEADER_WORDS + clause.size
        clause = next_clause(s.arena, clause)
    s.count.ticks += (s.arena.words.size - start) // 8 + s.variables // 32
    compact_from(s, intact)


@cython.cfunc
def compact_from(s: Core, start: u32) -> cython.void:
    s.statistics[COLLECTIONS] += 1
    s.arena.moves += 1
    s.arena.learned_from = min(s.arena.learned_from, start)
    unwatch_from(s, start)
    announce_work(s, 0)
    end = start
    clause = live_clause_from(s.arena, s.arena.words.data + start)
    while clause:
        following = next_clause(s.arena, clause)
        words = HEADER_WORDS + clause.size
        implied = implied_by(s, clause)
        if implied:
            implied.reason = end
        memmove(s.arena.words.data + end, clause, 4 * words)
        watch_clause(s, clause_at(s.arena, end))
        end += words
        clause = following
    s.arena.words.size = end
    pack_lists(s.lists, s.variables)


@cython.cfunc
def unwatch_from(s: Core, start: u32) -> cython.void:
    """Removes the watches of all clauses from `start` on, visiting only the lists with one."""
    word, end = s.arena.words.data + start, s.arena.words.data + s.arena.words.size
    while word < end:
        if word[0]:
            s.marked[word[HEADER_WORDS]] = s.marked[word[HEADER_WORDS + 1]] = True
            word += HEADER_WORDS + word[0]
        else:
            word += 1
    for literal in range(2 * s.variables):
        if s.marked[literal]:
            s.marked[literal] = False
            s.count.hidden_ticks += 1
            keep_watches_below(watches_of(s.lists, literal), start)


@cython.cfunc
@cython.inline
def keep_watches_below(watches: WatchListRef, start: u32) -> cython.void:
    """Keeps the watches of clauses before `start`, and the binary ones, which it puts first."""
    data = watches.data
    kept: u32 = 0
    binaries: u32 = 0
    for index in range(watches.size):
        current = data[index]
        if current.clause == BINARY:
            data[kept] = data[binaries]
            data[binaries] = current
            binaries += 1
            kept += 1
        elif current.clause < start:
            data[kept] = current
            kept += 1
    watches.size = kept
