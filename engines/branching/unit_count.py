"""The `up` rule: the literal whose assignment triggers most unit propagations in the input.

All literals follow from a conflict, so one that leads to a conflict scores above any other.
"""

import cython
from cython.cimports.engines.branching.rule import Rule
from cython.cimports.engines.native import NONE, Literal, Literals, i64, negate
from cython.cimports.engines.structures.clause_table import (
    UNFORCED,
    ClauseTable,
    append_clause,
    clauses_with,
    forced_by,
    frequency,
    index_clauses,
    literals_of,
    size_of,
)
from cython.cimports.engines.structures.memory import StackRef, allocate, allocate_words
from cython.cimports.engines.structures.sorting import Keys, item_at, push_key, sort_keys

# Trying every literal before each decision is quadratic, so a huge formula gets only a few trials.
MOST_VARIABLES_FOR_ALL = cython.declare(i64, 100_000)
FEW_TRIALS = cython.declare(i64, 8)
# So is a long chain of implications, on which a choice ends after this much work.
MOST_TICKS_A_CHOICE = cython.declare(i64, 5_000_000)


@cython.final
@cython.cclass
class UnitCount(Rule):
    table = cython.declare(ClauseTable[1])
    # All literals, in the fallback order.
    order = cython.declare(Keys[1])
    implied: Literals
    # By literal: the value of `choices` when a trial last implied it.
    seen_in: cython.pointer[i64]
    choices: i64
    # The literals before this place in the order are assigned.
    first_free: i64
    # Two for each clause, for `forced_by`.
    bookmarks: Literals

    @cython.cfunc
    def add_clause(self, clause: StackRef) -> cython.void:
        append_clause(self.table, clause)

    @cython.cfunc
    def start(self) -> cython.void:
        self.picks_sign = True
        index_clauses(self.table, self.variables)
        self.implied = allocate_words(self.variables)
        self.bookmarks = allocate_words(2 * cython.cast(i64, self.table.clauses))
        self.seen_in = cython.cast(cython.pointer[i64], allocate(2 * self.variables, 8))
        for literal in range(2 * self.variables):
            push_key(self.order, self.ranks[literal], literal)
        sort_keys(self.order)

    @cython.cfunc
    def choose(self, trail: Literals, size: i64) -> Literal:
        self.choices += 1
        trials: i64 = FEW_TRIALS if self.variables > MOST_VARIABLES_FOR_ALL else self.order.size
        self.count.ticks += trials // 8
        passed = self.first_free
        while (
            self.first_free < self.order.size and self.values[item_at(self.order, self.first_free)]
        ):
            self.first_free += 1
        self.count.hidden_ticks += (self.first_free - passed) // 8
        best: Literal = NONE
        most: i64 = -1
        tick_limit = self.count.ticks + MOST_TICKS_A_CHOICE
        for place in range(self.first_free, self.order.size):
            literal = item_at(self.order, place)
            # Skip a literal that an earlier one implied. It cannot score more, and loses a tie.
            if self.values[literal] or self.seen_in[literal] == self.choices:
                self.count.hidden_ticks += place % 8 == 0
                continue
            triggered = self.trial(literal)
            if triggered > most:
                best, most = literal, triggered
            trials -= 1
            if most == self.variables or not trials or self.count.ticks > tick_limit:
                break
        return best

    @cython.cfunc
    def retract(self, trail: Literals, start: i64, size: i64) -> cython.void:
        self.first_free = 0

    @cython.cfunc
    def score(self, literal: Literal) -> cython.double:
        return self.trial(literal)

    @cython.cfunc
    def trial(self, first: Literal) -> i64:
        """Counts what `first` implies, using the search's assignment and then restoring it."""
        values, implied = self.values, self.implied
        implied[0] = first
        values[first], values[negate(first)] = 1, -1
        size: i64 = 1
        done: i64 = 0
        failed: cython.bint = False
        while done < size and not failed:
            falsified = negate(implied[done])
            done += 1
            self.count.ticks += 1 + frequency(self.table, falsified) // 2
            for clause in clauses_with(self.table, falsified)[: frequency(self.table, falsified)]:
                literals, length = literals_of(self.table, clause), size_of(self.table, clause)
                bookmarks = self.bookmarks + 2 * cython.cast(i64, clause)
                last = forced_by(literals, length, values, bookmarks)
                if last == NONE:
                    failed = True
                    break
                if last != UNFORCED:
                    values[last], values[negate(last)] = 1, -1
                    implied[size] = last
                    size += 1
        for literal in implied[:size]:
            values[literal] = values[negate(literal)] = 0
            self.seen_in[literal] = self.choices
        return self.variables if failed else size - 1
