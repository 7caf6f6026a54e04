"""The CDCL engine that goes on from a snapshot. No bequest, however odd, makes it misbehave."""

from __future__ import annotations

from collections.abc import Mapping
from typing import Any

import cython
from cython.cimports.engines.branching.rule import Standing
from cython.cimports.engines.cdcl.engine import Cdcl
from cython.cimports.engines.cdcl.loading import start_loading
from cython.cimports.engines.circuits.merge import GOES_ON
from cython.cimports.engines.circuits.news import recall_merges
from cython.cimports.engines.core.arena import MAX_GLUE, clause_at, store_clause
from cython.cimports.engines.core.clauses import add_clause, normalise, watch_clause
from cython.cimports.engines.core.state import FROZEN, SWEEP_DUE
from cython.cimports.engines.formula import Formula, engine_literal, occurs_in
from cython.cimports.engines.native import NONE, Variable, i32, i64, name_of, u32, variable_of
from cython.cimports.engines.resuming.dates import Dates, keep_search_dates, keep_simplifying_dates
from cython.cimports.engines.resuming.records import (
    KEPT_VARIABLE_FLAGS,
    VariableRecord,
    VariableRecordRef,
    Words,
    apply_mark,
    phase_in,
)
from cython.cimports.engines.structures.memory import Stack, allocate, push, release
from cython.cimports.engines.structures.randomness import random_below

from engines.resuming.dates import within_limits
from engines.resuming.snapshot import Bequest

# How far a variable may move in an order that another member has too.
STRAYING = cython.declare(u32, 32)


@cython.cfunc
@cython.exceptval(check=True)
def words_in(data: bytes) -> Words:
    start: cython.p_char = data
    size: i64 = len(data)
    return Words(data=cython.cast(cython.pointer[i32], start), size=size // 4)


@cython.final
@cython.cclass
class Resumed(Cdcl):
    """Its formula is that of the snapshot's parcel, if there is one. It writes no proof."""

    bequest: Any
    facts: Words
    old_goals: Words
    lemmas: Words
    records: Words
    glue_uses: Words
    dates = cython.declare(Dates[1])
    experienced: cython.bint
    second_hand: cython.bint
    clause = cython.declare(Stack[1])

    def __init__(
        self, formula: Formula, options: Mapping[str, Any], seed: int, bequest: Bequest
    ) -> None:
        super().__init__(formula, options, seed)
        self.bequest, self.second_hand = bequest, bequest.second_hand
        # The clauses of a parcel no longer show the gates.
        self.settings.merge_gates &= not bequest.merged
        self.facts, self.old_goals = words_in(bequest.facts), words_in(bequest.goals)
        if experience := bequest.experience:
            self.experienced = True
            self.lemmas, self.records = words_in(experience.lemmas), words_in(experience.variables)
            self.glue_uses = words_in(experience.glue_uses)
            self.dates[0] = within_limits(experience.dates)

    def promise(self, horizon: i64) -> float:
        return self.bequest.promise

    @cython.cfunc
    def load(self) -> cython.void:
        start_loading(self)
        news = self.merging.news
        place: i64 = 0
        while place < self.facts.size:
            if self.read(self.facts, cython.address(place)) and 0 < self.clause.size <= 2:
                first, second = self.clause.data[0], self.clause.data[self.clause.size - 1]
                if first == second or variable_of(first) != variable_of(second):
                    push(news.facts, first)
                    push(news.facts, NONE if first == second else second)
        # The others have them too.
        news.sent = news.facts.size
        if self.merging.outcome == GOES_ON:
            recall_merges(self, news, self.merging.circuit)

    @cython.cfunc
    def read(self, words: Words, place: cython.pointer[i64]) -> cython.bint:
        """Puts the next clause into `clause`. False if the formula lacks one of its variables."""
        known: cython.bint = True
        self.clause.size = 0
        while place[0] < words.size and words.data[place[0]]:
            known &= occurs_in(self.formula, name_of(words.data[place[0]]))
            if known:
                push(self.clause, engine_literal(self.formula, words.data[place[0]]))
            place[0] += 1
        place[0] += 1
        return known and place[0] <= words.size

    @cython.cfunc
    def after_input(self) -> cython.void:
        for goal in self.old_goals.data[: self.old_goals.size]:
            if occurs_in(self.formula, name_of(goal)):
                push(self.goals.dealt, engine_literal(self.formula, goal))
        place: i64 = 0
        while place < self.lemmas.size and not self.refuted:
            mark: u32 = self.lemmas.data[place]
            place += 1
            if self.read(self.lemmas, cython.address(place)) and normalise(self, self.clause):
                self.add_lemma(mark)

    @cython.cfunc
    def add_lemma(self, mark: u32) -> cython.void:
        if self.clause.size <= 2:
            add_clause(self, self.clause)
            return
        offset = store_clause(self.arena, self.clause.data, self.clause.size, True, 0)
        apply_mark(clause_at(self.arena, offset), mark)
        watch_clause(self, clause_at(self.arena, offset))

    @cython.cfunc
    def skips_opening(self) -> cython.bint:
        if not self.experienced:
            return False
        self.recall_variables()
        for glue in range(min(self.glue_uses.size, MAX_GLUE + 1)):
            self.analysis.tiers.uses_by_glue[glue] = cython.cast(u32, self.glue_uses.data[glue])
        keep_search_dates(self, self.dates)
        keep_simplifying_dates(self, self.dates)
        return True

    @cython.cfunc
    def recall_variables(self) -> cython.void:
        standings = cython.cast(
            cython.pointer[Standing], allocate(self.variables, cython.sizeof(Standing))
        )
        records = cython.cast(VariableRecordRef, self.records.data)
        count: i64 = 4 * self.records.size // cython.sizeof(VariableRecord)
        # Sweeping counts on a pass having begun, if any variable is due in it.
        kept: u32 = KEPT_VARIABLE_FLAGS & ~(0 if self.dates.sweeps else SWEEP_DUE)
        for index in range(count):
            record = records + index
            if occurs_in(self.formula, record.name):
                variable: Variable = variable_of(engine_literal(self.formula, record.name))
                standings[variable] = record.standing
                flags = self.roster.flags + variable
                flags[0] = flags[0] & FROZEN | record.bits >> 8 & kept
                if self.second_hand:
                    self.stray(standings + variable)
                else:
                    self.recall_phases(variable, record.bits)
        self.rule.recall(standings)
        if self.settings.mode_switching:
            self.idle_rule.recall(standings)
        release(standings)

    @cython.cfunc
    def recall_phases(self, variable: Variable, bits: u32) -> cython.void:
        if self.phases.saving:
            self.phases.saved[variable] = phase_in(bits) or self.phases.first
        self.phases.target[variable] = phase_in(bits >> 2)
        self.phases.best[variable] = phase_in(bits >> 4)

    @cython.cfunc
    def stray(self, standing: cython.pointer[Standing]) -> cython.void:
        standing.activity = 0
        standing.rank += random_below(self.random, STRAYING) if standing.rank else 0
        standing.recency += random_below(self.random, STRAYING) if standing.recency else 0
