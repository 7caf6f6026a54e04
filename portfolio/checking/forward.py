"""The forward pass: apply each step unchecked, until unit propagation meets a conflict."""

from __future__ import annotations

import cython
from cython.cimports.engines.formula import Formula
from cython.cimports.engines.native import i8, i64, u32
from cython.cimports.libc.stdlib import free
from cython.cimports.libc.string import memmove, memset
from cython.cimports.portfolio.checking.forward import LiteralState
from cython.cimports.portfolio.checking.store import ClauseStore, literals_at
from cython.cimports.portfolio.checking.vector import append, reallocate


@cython.cclass
class Replay(ClauseStore):
    def __init__(self, formula: Formula) -> None:
        super().__init__()
        for index in range(formula.size):
            if formula.literals[index]:
                self.take_literal(formula.literals[index])
            else:
                self.add_pending(0)
        self.steps.size = self.lemmas = 0

    def __dealloc__(self) -> None:
        for literal in range(self.literal_room):
            free(self.states[literal].watchers[0].data)
            free(self.states[literal].watchers[1].data)
        free(self.states)
        free(self.truth)
        free(self.trail.data)
        free(self.steps.data)

    @cython.cfunc
    @cython.exceptval(-1, check=False)
    def add_pending(self, place: i64) -> cython.int:
        if not self.refuted and not self.tautology:
            make_room(self)
            clause = self.insert_pending(place)
            self.lemmas += 1
            append(self.steps, 2 * clause)
            append(self.steps, self.trail.size)
            self.conflict = activate(self, clause)
            self.refuted = self.conflict != 0
        self.clear_pending()
        return 0

    @cython.cfunc
    @cython.exceptval(-1, check=False)
    def delete_pending(self) -> cython.int:
        """Like drat-trim, keeps the reason for a unit, and ignores an unknown clause."""
        holder = self.find_pending()
        clause = holder[0]
        self.clear_pending()
        if self.refuted or not clause or self.entries[clause].size < 2:
            return 0
        for literal in literals_at(self, clause)[:2]:
            if self.truth[literal] > 0 and self.states[literal].reason == clause:
                return 0
        holder[0] = self.entries[clause].next_in_bucket
        stop_watching(self, clause)
        append(self.steps, 2 * clause + 1)
        append(self.steps, self.trail.size)
        return 0


@cython.cfunc
@cython.exceptval(-1, check=False)
def make_room(replay: Replay) -> cython.int:
    old = replay.literal_room
    if replay.marks.size > old:
        room = replay.marks.size + old // 2
        size: i64 = cython.sizeof(LiteralState)
        replay.truth = cython.cast(cython.pointer[i8], reallocate(replay.truth, room))
        replay.states = cython.cast(
            cython.pointer[LiteralState], reallocate(replay.states, room * size)
        )
        memset(replay.truth + old, 0, room - old)
        memset(replay.states + old, 0, (room - old) * size)
        replay.literal_room = room
    return 0


@cython.cfunc
@cython.exceptval(-1, check=False)
def activate(replay: Replay, clause: u32) -> i64:
    """Watches a new clause and propagates. Returns a falsified clause, or 0."""
    literals = literals_at(replay, clause)
    not_false: u32 = 0
    for index in range(replay.entries[clause].size):
        if replay.truth[literals[index]] >= 0:
            literals[index], literals[not_false] = literals[not_false], literals[index]
            not_false += 1
    start_watching(replay, clause)
    if not not_false:
        return clause
    if not_false == 1 and not replay.truth[literals[0]]:
        make_true(replay, literals[0], clause)
    return find_conflict(replay)


@cython.cfunc
@cython.exceptval(-1, check=False)
def make_true(replay: Replay, literal: u32, reason: u32) -> cython.int:
    replay.truth[literal], replay.truth[literal ^ 1] = 1, -1
    replay.states[literal].reason = reason
    return append(replay.trail, literal)


@cython.cfunc
def unwind(replay: Replay, length: i64) -> cython.void:
    """`length` must be one at which propagation was complete."""
    for literal in replay.trail.data[length : replay.trail.size]:
        replay.truth[literal] = replay.truth[literal ^ 1] = 0
        replay.states[literal].traced = False
    replay.trail.size = replay.heads[0] = replay.heads[1] = length


@cython.cfunc
@cython.exceptval(-1, check=False)
def start_watching(replay: Replay, clause: u32) -> cython.int:
    entry = replay.entries + clause
    entry.active = True
    literals = literals_at(replay, clause)
    for index in range(2 if entry.size > 1 else 0):
        watchers = replay.states[literals[index]].watchers + entry.needed
        append(watchers, clause)
        append(watchers, literals[1 - index])
    return 0


@cython.cfunc
def stop_watching(replay: Replay, clause: u32) -> cython.void:
    entry = replay.entries + clause
    entry.active = False
    for literal in literals_at(replay, clause)[: 2 if entry.size > 1 else 0]:
        watchers = replay.states[literal].watchers + entry.needed
        watchers.size -= 2
        index = watchers.size
        while watchers.data[index] != clause:
            index -= 2
        memmove(watchers.data + index, watchers.data + watchers.size, 8)


@cython.cfunc
@cython.exceptval(-1, check=False)
def find_conflict(replay: Replay) -> i64:
    """Unit propagation. Needed clauses go first, which keeps down the lemmas to check."""
    conflict: i64 = 0
    while not conflict and min(replay.heads[0], replay.heads[1]) < replay.trail.size:
        kind: cython.int = replay.heads[1] < replay.trail.size
        replay.heads[kind] += 1
        conflict = visit(replay, replay.trail.data[replay.heads[kind] - 1] ^ 1, kind)
    return conflict


@cython.cfunc
@cython.inline
@cython.exceptval(-1, check=False)
def visit(replay: Replay, false_literal: u32, kind: cython.int) -> i64:
    truth = replay.truth
    watchers = replay.states[false_literal].watchers + kind
    pairs = watchers.data
    index: i64 = 0
    while index < watchers.size:
        if truth[pairs[index + 1]] > 0:
            index += 2
            continue
        clause = pairs[index]
        literals = literals_at(replay, clause)
        if literals[0] == false_literal:
            literals[0], literals[1] = literals[1], literals[0]
        pairs[index + 1] = literals[0]
        if truth[literals[0]] > 0:
            continue
        for place in range(2, replay.entries[clause].size):
            if truth[literals[place]] >= 0:
                literals[1], literals[place] = literals[place], literals[1]
                append(replay.states[literals[1]].watchers + kind, clause)
                append(replay.states[literals[1]].watchers + kind, literals[0])
                watchers.size -= 2
                memmove(pairs + index, pairs + watchers.size, 8)
                break
        else:
            if truth[literals[0]] < 0:
                return clause
            make_true(replay, literals[0], clause)
    return 0
