"""Rules that score a literal by a sum, over its open input clauses, of a weight for their size.

Scores follow the trail incrementally, and only when a decision is asked for, so assignments that
a conflict undoes first cost nothing. Heap keys are upper bounds, corrected on reaching the top.
"""

from __future__ import annotations

import cython
from cython.cimports.engines.branching.rule import Rule
from cython.cimports.engines.branching.weighted import LONGEST_WEIGHED, ClauseState
from cython.cimports.engines.native import (
    NONE,
    Literal,
    Literals,
    i64,
    i128,
    is_negative,
    negate,
    u32,
)
from cython.cimports.engines.structures.clause_table import (
    append_clause,
    clauses_with,
    frequency,
    index_clauses,
    literals_of,
    size_of,
)
from cython.cimports.engines.structures.heap import (
    in_heap,
    insert,
    lower_top_key,
    raise_key,
    remove_top,
    reset_heap,
)
from cython.cimports.engines.structures.memory import StackRef, allocate, push


@cython.cclass
class WeightedRule(Rule):
    @cython.cfunc
    def add_clause(self, clause: StackRef) -> cython.void:
        append_clause(self.table, clause)

    @cython.cfunc
    def start(self: WeightedRule) -> cython.void:
        self.picks_sign = True
        index_clauses(self.table, self.variables)
        self.states = cython.cast(
            cython.pointer[ClauseState], allocate(self.table.clauses, cython.sizeof(ClauseState))
        )
        self.scores = cython.cast(cython.pointer[i128], allocate(2 * self.variables, 16))
        reset_heap(self.heap, 2 * self.variables)
        for clause in range(self.table.clauses):
            for literal in literals_of(self.table, clause)[: size_of(self.table, clause)]:
                self.states[clause].size += counts(self, literal)
            add_weight(self, clause, weight_of(self, clause), False)
            count_size(self, clause, 1)
        for literal in range(2 * self.variables):
            enqueue(self, literal)

    @cython.cfunc
    def choose(self: WeightedRule, trail: Literals, size: i64) -> Literal:
        if self.dynamic:
            catch_up(self, trail, size)
        while self.heap.size:
            best = self.heap.entries[0].item
            self.count.ticks += 1
            if self.values[best]:
                remove_top(self.heap)
            elif self.heap.entries[0].key > key_of(self, best):
                lower_top_key(self.heap, key_of(self, best))
            elif self.two_sided and self.scores[negate(best)] > self.scores[best]:
                return negate(best)
            else:
                return best
        return NONE

    @cython.cfunc
    def retract(self: WeightedRule, trail: Literals, start: i64, size: i64) -> cython.void:
        while self.counted > start:
            self.counted -= 1
            count_assignment(self, trail[self.counted], -1)
        for literal in trail[start:size]:
            enqueue(self, literal)
            enqueue(self, negate(literal))

    @cython.cfunc
    def score(self, literal: Literal) -> cython.double:
        return self.unit * cython.cast(cython.double, self.scores[literal])


@cython.cfunc
@cython.inline
def counts(rule: WeightedRule, literal: Literal) -> cython.bint:
    return not (rule.positive_only and is_negative(literal))


@cython.cfunc
@cython.inline
def weight_of(rule: WeightedRule, clause: u32) -> i128:
    return rule.weights[min(rule.states[clause].size, LONGEST_WEIGHED)]


@cython.cfunc
@cython.inline
def key_of(rule: WeightedRule, literal: Literal) -> cython.double:
    total = rule.scores[literal]
    if rule.two_sided:
        total += rule.scores[negate(literal)]
    return cython.cast(cython.double, total)


@cython.cfunc
def enqueue(rule: WeightedRule, literal: Literal) -> cython.void:
    if in_heap(rule.heap, literal):
        raise_key(rule.heap, literal, key_of(rule, literal))
    elif counts(rule, literal):
        insert(rule.heap, literal, key_of(rule, literal), rule.ranks[literal])


@cython.cfunc
def add_weight(rule: WeightedRule, clause: u32, weight: i128, mirrored: cython.bint) -> cython.void:
    if not weight:
        return
    size = size_of(rule.table, clause)
    rule.count.ticks += 1 + size // 2
    for member in literals_of(rule.table, clause)[:size]:
        if not counts(rule, member):
            continue
        literal: Literal = member ^ mirrored
        rule.scores[literal] += weight
        # An assigned literal's key is brought up to date when it is retracted.
        if weight > 0 and not rule.values[literal] and in_heap(rule.heap, literal):
            raise_key(rule.heap, literal, key_of(rule, literal))
            if rule.two_sided:
                raise_key(rule.heap, negate(literal), key_of(rule, literal))


@cython.cfunc
@cython.inline
def count_size(rule: WeightedRule, clause: u32, step: cython.int) -> cython.void:
    """Counts an open clause in (step 1) or out (step -1), at its present size."""
    if rule.open_of_size:
        rule.open_of_size[rule.states[clause].size] += step
        rule.open_clauses += step
        rule.size_floor = min(rule.size_floor, rule.states[clause].size)
        if rule.states[clause].size == rule.shortest:
            push(rule.unsettled, clause)


@cython.cfunc
def catch_up(rule: WeightedRule, trail: Literals, size: i64) -> cython.void:
    while rule.counted < size:
        count_assignment(rule, trail[rule.counted], 1)
        rule.counted += 1


@cython.cfunc
def count_assignment(rule: WeightedRule, literal: Literal, step: cython.int) -> cython.void:
    """Counts `literal` as true (step 1), or takes that back (step -1)."""
    rule.count.ticks += 1 + frequency(rule.table, literal) // 4
    for clause in clauses_with(rule.table, literal)[: frequency(rule.table, literal)]:
        was_open: cython.bint = rule.states[clause].true_literals == 0
        rule.states[clause].true_literals += step
        if was_open or rule.states[clause].true_literals == 0:
            add_weight(rule, clause, -step * weight_of(rule, clause), False)
            count_size(rule, clause, -step)
    falsified = negate(literal)
    if not (rule.size_matters and counts(rule, falsified)):
        return
    for clause in clauses_with(rule.table, falsified)[: frequency(rule.table, falsified)]:
        if rule.states[clause].true_literals:
            rule.states[clause].size -= step
            continue
        before = weight_of(rule, clause)
        count_size(rule, clause, -1)
        rule.states[clause].size -= step
        count_size(rule, clause, 1)
        add_weight(rule, clause, weight_of(rule, clause) - before, False)
