"""Assigns a small cut first, and solves the parts that then share no variable one by one.

A part that fails sends the search back to the decision that made it, past any parts solved since.
"""

import cython
from cython.cimports.engines.contract import NOT_YET, Status, must_pause
from cython.cimports.engines.core.propagate import propagate_search
from cython.cimports.engines.core.variables import enrol_input_variables
from cython.cimports.engines.dpll.separators import rank_by_cuts
from cython.cimports.engines.dpll.splitting import Splitting
from cython.cimports.engines.native import (
    NONE,
    Literal,
    Variable,
    i64,
    negate,
    positive,
    require,
    u32,
    variable_of,
)
from cython.cimports.engines.records.events import PARTS, emit_one
from cython.cimports.engines.structures.clause_table import (
    clauses_with,
    frequency,
    index_clauses,
    literals_of,
    size_of,
)
from cython.cimports.engines.structures.memory import Stack, allocate, allocate_words, pop, push
from cython.cimports.engines.structures.randomness import random_below
from cython.cimports.engines.structures.sorting import Keys, item_at, push_key, rank_at, sort_keys

from engines.statistics import slot_of

SPLITS = cython.declare(cython.int, slot_of("splits"))


@cython.final
@cython.cclass
class Cut(Splitting):
    ranks: cython.pointer[u32]
    # All variables, in an order such that each part is a range.
    members: cython.pointer[u32]
    # A stack of the ranges of the parts that are still to be solved.
    agenda = cython.declare(Stack[1])
    # For each decision of the path: its part's range, and the agenda's size without that part.
    frames = cython.declare(Stack[1])
    # The range of the part in which variables have just been assigned.
    start: u32
    end: u32
    found = cython.declare(Stack[1])
    keys = cython.declare(Keys[1])
    stamp: i64
    variable_stamps: cython.pointer[i64]
    clause_stamps: cython.pointer[i64]

    @cython.cfunc
    def load(self) -> cython.void:
        enrol_input_variables(self)
        self.read_input()
        index_clauses(self.table, self.variables)
        self.ranks = allocate_words(self.variables)
        rank_by_cuts(self.table, self.variables, self.ranks)
        self.members = allocate_words(self.variables)
        for variable in range(self.variables):
            other = random_below(self.random, variable + 1) if self.seed else variable
            self.members[variable] = self.members[other]
            self.members[other] = variable
        self.end = self.variables
        self.variable_stamps = cython.cast(cython.pointer[i64], allocate(self.variables, 8))
        self.clause_stamps = cython.cast(cython.pointer[i64], allocate(self.table.clauses, 8))

    @cython.cfunc
    def search(self) -> Status:
        agenda, frames = self.agenda, self.frames
        while not self.refuted:
            if must_pause(self):
                return NOT_YET
            if propagate_search(self):
                if frames.size:
                    agenda.size = pop(frames)
                    self.end = pop(frames)
                    self.start = pop(frames)
                self.retreat()
                continue
            self.divide()
            # A decision is final once all the parts that it left are solved, so drop its frame.
            while frames.size and frames.data[frames.size - 1] == agenda.size:
                frames.size -= 3
                self.forget_findings()
                pop(self.path)
            if not agenda.size:
                break
            self.end = pop(agenda)
            self.start = pop(agenda)
            push(frames, self.start)
            push(frames, self.end)
            push(frames, agenda.size)
            self.split(self.next_in_cut())
        return self.conclude()

    @cython.cfunc
    def next_in_cut(self) -> Literal:
        """Picks the most frequent variable and sign in the part's earliest cut."""
        best: Literal = NONE
        highest: i64 = -1
        for variable in self.members[self.start : self.end]:
            plain = frequency(self.table, positive(variable))
            negated = frequency(self.table, positive(variable) + 1)
            score: i64 = (cython.cast(i64, NONE - self.ranks[variable]) << 32) + plain + negated
            if score > highest:
                best, highest = positive(variable) + (negated >= plain), score
        return best

    @cython.cfunc
    def divide(self) -> cython.void:
        """Puts the range's parts on the agenda. The smallest goes on top, as it fails soonest."""
        self.stamp += 1
        self.found.size = self.keys.size = 0
        for variable in self.members[self.start : self.end]:
            if self.variable_stamps[variable] != self.stamp:
                first = self.found.size
                self.gather_part(variable)
                # Skip lone variables. After propagation, an open clause has two free ones.
                if self.found.size - first > 1:
                    push_key(self.keys, ~cython.cast(u32, self.found.size - first), first)
        require(self.found.size == self.end - self.start)
        for index in range(self.found.size):
            self.members[self.start + index] = self.found.data[index]
        sort_keys(self.keys)
        for index in range(self.keys.size):
            push(self.agenda, self.start + item_at(self.keys, index))
            push(self.agenda, self.start + item_at(self.keys, index) + ~rank_at(self.keys, index))
        if self.keys.size > 1:
            self.statistics[SPLITS] += 1
            if self.events:
                emit_one(self.events, PARTS, self.keys.size, 0)

    @cython.cfunc
    def gather_part(self, first: Variable) -> cython.void:
        """Adds to `found` the variables that open clauses connect with this one."""
        done = self.found.size
        self.variable_stamps[first] = self.stamp
        push(self.found, first)
        while done < self.found.size and not self.trail.values[positive(first)]:
            plain = positive(self.found.data[done])
            done += 1
            # The lists of a variable's two literals are adjacent, so one loop covers both.
            count = frequency(self.table, plain) + frequency(self.table, negate(plain))
            self.count.ticks += 1 + count // 2
            for clause in clauses_with(self.table, plain)[:count]:
                if self.clause_stamps[clause] != self.stamp:
                    self.clause_stamps[clause] = self.stamp
                    self.gather_clause(clause)

    @cython.cfunc
    @cython.inline
    def gather_clause(self, clause: u32) -> cython.void:
        literals = literals_of(self.table, clause)
        for literal in literals[: size_of(self.table, clause)]:
            if self.trail.values[literal] > 0:
                return
        for literal in literals[: size_of(self.table, clause)]:
            variable = variable_of(literal)
            if not self.trail.values[literal] and self.variable_stamps[variable] != self.stamp:
                self.variable_stamps[variable] = self.stamp
                push(self.found, variable)
