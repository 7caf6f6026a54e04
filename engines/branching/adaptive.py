"""A bandit over three rules, which favours the one whose conflicts come after fewest decisions.

A shallow conflict refutes more of the search space, with or without learning.
"""

from collections.abc import Mapping
from typing import Any

import cython
from cython.cimports.engines.branching.rule import Rule
from cython.cimports.engines.contract import Engine
from cython.cimports.engines.formula import Formula
from cython.cimports.engines.native import Literal, Literals, Value, i64
from cython.cimports.engines.structures.averages import Average, update_average
from cython.cimports.engines.structures.memory import Stack, StackRef, pop, push
from cython.cimports.libc.math import log, sqrt

from engines.catalogue import create_rule
from engines.statistics import slot_of

RULE_SWITCHES = cython.declare(cython.int, slot_of("rule_switches"))
ARMS = {"cdcl": ("vsids", "vmtf", "chaff"), "dpll": ("moms", "jw", "dlis")}
# This is small, since rewards lie near one half and the rules differ by a few hundredths.
EXPLORATION = cython.declare(cython.double, 0.05)


@cython.final
@cython.cclass
class Adaptive(Rule):
    rules: tuple[Rule, ...]
    # Borrowed references to the objects in `rules`.
    arms = cython.declare(cython.p_void[3])
    rewards = cython.declare(cython.double[3])
    reward_averages = cython.declare(Average[3])
    turns = cython.declare(i64[3])
    current: cython.int
    interval: i64
    conflicts: i64
    # The trail's size at each decision that still stands.
    decided_at = cython.declare(Stack[1])
    total_depth: i64
    usual_depth = cython.declare(Average[1])
    statistics: cython.pointer[i64]

    def __init__(self, formula: Formula, options: Mapping[str, Any]) -> None:
        super().__init__(formula, options)
        self.interval = options["adaptive_interval"]
        names = ARMS[options["engine"]]
        self.rules = tuple([create_rule(formula, {**options, "branching": name}) for name in names])
        for arm, rule in enumerate(self.rules):
            self.arms[arm] = cython.cast(cython.p_void, rule)

    @cython.cfunc
    def attach(self, engine: Engine, values: cython.pointer[Value]) -> cython.void:
        self.count, self.statistics = cython.address(engine.count), engine.statistics
        for arm in self.arms[:3]:
            cython.cast(Rule, arm).attach(engine, values)

    @cython.cfunc
    def add_clause(self, clause: StackRef) -> cython.void:
        for arm in self.arms[:3]:
            cython.cast(Rule, arm).add_clause(clause)

    @cython.cfunc
    def start(self) -> cython.void:
        for arm in self.arms[:3]:
            cython.cast(Rule, arm).start()

    @cython.cfunc
    def choose(self, trail: Literals, size: i64) -> Literal:
        push(self.decided_at, size)
        self.picks_sign = cython.cast(Rule, self.arms[self.current]).picks_sign
        return cython.cast(Rule, self.arms[self.current]).choose(trail, size)

    @cython.cfunc
    def retract(self, trail: Literals, start: i64, size: i64) -> cython.void:
        while self.decided_at.size and self.decided_at.data[self.decided_at.size - 1] >= start:
            pop(self.decided_at)
        for arm in self.arms[:3]:
            cython.cast(Rule, arm).retract(trail, start, size)

    @cython.cfunc
    def note_conflict(self, touched: StackRef, learned: StackRef) -> cython.void:
        for arm in self.arms[:3]:
            cython.cast(Rule, arm).note_conflict(touched, learned)
        self.total_depth += 1 + self.decided_at.size
        self.conflicts += 1
        if self.conflicts % self.interval == 0:
            self.end_turn()

    @cython.cfunc
    def end_turn(self) -> cython.void:
        """Rewards the rule in use, and picks the next by its upper confidence bound."""
        usual = update_average(self.usual_depth, self.total_depth, 0.1)
        reward = usual / (usual + self.total_depth)
        self.total_depth = 0
        ended = self.current
        self.turns[ended] += 1
        self.rewards[ended] = update_average(self.reward_averages + ended, reward, 0.2)
        rounds = log(1 + self.conflicts // self.interval)
        best = -1.0
        for arm in range(3):
            bound = self.rewards[arm] + EXPLORATION * sqrt(rounds / (self.turns[arm] + 1e-9))
            if bound > best:
                self.current, best = arm, bound
        self.statistics[RULE_SWITCHES] += self.current != ended

    @cython.cfunc
    def score(self, literal: Literal) -> cython.double:
        return cython.cast(Rule, self.arms[self.current]).score(literal)
