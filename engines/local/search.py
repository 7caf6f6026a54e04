"""The loop of every local search. A method only says what to flip next."""

from collections.abc import Mapping
from typing import Any

import cython
from cython.cimports.engines.contract import GAVE_UP, NOT_YET, SATISFIABLE, Engine, Status
from cython.cimports.engines.formula import Formula, dimacs_literal
from cython.cimports.engines.local.forced import find_forced
from cython.cimports.engines.local.walk import flip, prepare_walk, start_walk
from cython.cimports.engines.native import (
    NONE,
    Literal,
    Value,
    Variable,
    i64,
    is_negative,
    positive,
    variable_of,
)
from cython.cimports.engines.records.events import FLIP, TRY, emit, emit_one
from cython.cimports.engines.sharing.bulletin import (
    begin_notice,
    may_post,
    post_notice,
    take_notice,
)
from cython.cimports.engines.structures.clause_table import append_clause
from cython.cimports.engines.structures.memory import push
from cython.cimports.engines.structures.randomness import random_below

from engines.statistics import slot_of

PHASES_GIVEN = cython.declare(cython.int, slot_of("phases_given"))
PHASES_TAKEN = cython.declare(cython.int, slot_of("phases_taken"))
# If fewer literals are forced, they are ignored. Flipping soon finds them, and the start stays as
# random as each method's definition says.
LEAST_FORCED = cython.declare(i64, 1000)
FIRST_BORROWING = cython.declare(i64, 20_000_000)


@cython.cclass
class LocalSearch(Engine):
    def __init__(self, formula: Formula, options: Mapping[str, Any], seed: int) -> None:
        super().__init__(formula, options, seed)
        self.flips_per_try = options["flips_per_try"]
        self.trades = options["share"]
        self.fewest = NONE

    def promise(self, horizon: i64) -> float:
        """Returns 1 if it improved in the last half of its run, or else 1 / `fewest`."""
        return 1.0 if 2 * self.improved_at >= self.count.ticks else 1.0 / max(self.fewest, 1)

    def explain(self) -> str:
        return "the formula has an empty clause, and local search cannot refute"

    @cython.cfunc
    def load(self) -> cython.void:
        while self.read_clause():
            if not self.input_clause.size:
                self.status = GAVE_UP
                return
            append_clause(self.walk.table, self.input_clause)
        prepare_walk(self.walk, self.variables)
        find_forced(self.walk.table, self.variables, self.forced)
        if self.forced.size < LEAST_FORCED:
            self.forced.size = 0
        self.prepare()
        self.start_try()
        self.trades = self.trades and self.link != cython.NULL
        self.next_borrowing = FIRST_BORROWING + 100 * self.formula.size

    @cython.cfunc
    def prepare(self) -> cython.void:
        """Called once the clauses are in the walk's table."""

    @cython.cfunc
    def start_try(self) -> cython.void:
        for variable in range(self.variables):
            self.walk.is_false[variable] = random_below(self.random, 2)
        for literal in self.forced.data[: self.forced.size]:
            self.walk.is_false[variable_of(literal)] = is_negative(literal)
        self.count_afresh()

    @cython.cfunc
    def count_afresh(self) -> cython.void:
        walk = self.walk
        self.count.ticks += start_walk(walk)
        if self.events:
            emit(self.events, TRY, walk.falsified_count)
            for variable in range(self.variables):
                literal = positive(variable) + walk.is_false[variable]
                push(self.events, dimacs_literal(self.formula, literal))
            push(self.events, 0)

    @cython.cfunc
    def note_low(self) -> cython.void:
        """Notes an assignment as good as any so far, and now and then offers it to CDCL."""
        if self.walk.falsified_count < self.fewest:
            self.fewest, self.improved_at = self.walk.falsified_count, self.count.ticks
        if (
            self.trades
            and self.count.ticks >= self.next_offer
            and may_post(self.link, self.link.local_phases)
        ):
            offer = begin_notice(self.link.local_phases)
            for variable in range(self.variables):
                offer[variable] = 1 - 2 * self.walk.is_false[variable]
            post_notice(self.link, self.link.local_phases, offer)
            self.statistics[PHASES_GIVEN] += 1
            self.next_offer = self.count.ticks + 10_000 + 2 * self.variables

    @cython.cfunc
    def borrow_phases(self) -> cython.void:
        """If it has long been stuck, goes on from the best assignment of a CDCL member."""
        self.next_borrowing += self.next_borrowing // 2
        if 2 * self.improved_at >= self.count.ticks:
            return
        offer = cython.cast(cython.pointer[Value], take_notice(self.link, self.link.cdcl_phases))
        if offer:
            for variable in range(self.variables):
                if offer[variable]:
                    self.walk.is_false[variable] = offer[variable] < 0
            self.statistics[PHASES_TAKEN] += 1
            self.count_afresh()

    @cython.cfunc
    def pick(self) -> Literal:
        """Returns a false literal to flip, or NONE to flip nothing. Some clause is falsified."""
        return NONE

    @cython.cfunc
    def search(self) -> Status:
        walk = self.walk
        while walk.falsified_count:
            if self.count.ticks >= self.tick_limit or self.count.flips >= self.conflict_limit:
                return NOT_YET
            if 0 < self.flips_per_try * (self.count.restarts + 1) <= self.count.flips:
                self.count.restarts += 1
                self.start_try()
                continue
            if self.trades and self.count.ticks >= self.next_borrowing:
                self.borrow_phases()
                continue
            literal = self.pick()
            if literal == NONE:
                continue
            if walk.weights:
                self.count.ticks += flip(walk, literal, True)
            else:
                self.count.ticks += flip(walk, literal, False)
            self.count.flips += 1
            if walk.falsified_count <= self.fewest:
                self.note_low()
            if self.events:
                emit_one(
                    self.events, FLIP, walk.falsified_count, dimacs_literal(self.formula, literal)
                )
        return SATISFIABLE

    @cython.cfunc
    def is_true(self, variable: Variable) -> cython.bint:
        return not self.walk.is_false[variable]
