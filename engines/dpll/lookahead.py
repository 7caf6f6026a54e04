"""Lookahead, in the line of Satz and march.

At each node, both signs of the most promising variables are tried with propagation. A sign that
fails forces the other, and the search branches where both signs make most new short clauses.
"""

from array import array
from collections.abc import Mapping
from typing import Any

import cython
from cython.cimports.engines.contract import NOT_YET, Status, must_pause
from cython.cimports.engines.core.assign import decide
from cython.cimports.engines.core.propagate import propagate_search
from cython.cimports.engines.core.tracing import trace_literal
from cython.cimports.engines.core.variables import enrol_input_variables
from cython.cimports.engines.dpll.residue import (
    Residue,
    bookmarks_of,
    long_weight,
    prepare_residue,
    rebuild_residue,
    weigh_literals,
)
from cython.cimports.engines.dpll.splitting import Splitting
from cython.cimports.engines.formula import Formula, dimacs_literal, engine_literal, occurs_in
from cython.cimports.engines.native import (
    NONE,
    WIDE_CLAUSE,
    Literal,
    Literals,
    Value,
    i32,
    i64,
    name_of,
    negate,
    positive,
    u32,
)
from cython.cimports.engines.records.events import FAILED_TRIAL
from cython.cimports.engines.structures.clause_table import UNFORCED, forced_by, index_clauses
from cython.cimports.engines.structures.memory import Stack, allocate, allocate_words, pop, push
from cython.cimports.engines.structures.randomness import random_fraction
from cython.cimports.engines.structures.sorting import Keys, item_at, push_key, sort_keys
from cython.cimports.libc.math import ldexp

from engines.handover.parts import Handover
from engines.run_setup import Setup
from engines.statistics import WHOLE_TREE, slot_of

FAILED_LITERALS = cython.declare(cython.int, slot_of("failed_literals"))
TRIALS = cython.declare(cython.int, slot_of("trials"))
SKIPPED_TRIALS = cython.declare(cython.int, slot_of("skipped_trials"))
DOUBLE_LOOKAHEADS = cython.declare(cython.int, slot_of("double_lookaheads"))
FAILED = cython.declare(cython.float, -1)
LEAST_CANDIDATES = cython.declare(i64, 30)
TREE_DONE = cython.declare(cython.int, slot_of("tree_done"))
TREE_UNITS = cython.declare(cython.double, WHOLE_TREE)
# `promise` is full if the search is expected to end within this multiple of the race's age.
SIGHT = cython.declare(cython.double, 20)


@cython.cclass
class Lookahead(Splitting):
    breadth: i64
    doubling: cython.bint
    residue = cython.declare(Residue[1])
    # The residue's count of open clauses at each depth of the path.
    open_at_depth = cython.declare(Stack[1])
    candidates = cython.declare(Keys[1])
    # Literals that trials have made true in `values`. They are not on the trail.
    assumed: Literals
    assumed_size: i64
    # By literal: the score of its last trial.
    shrinkage: cython.p_float
    # By literal: `stamp` when a successful trial implied it. It cannot fail until `stamp` changes.
    held_at: cython.pointer[i64]
    stamp: i64
    # Trials that score above this get a second level of lookahead.
    trigger: cython.float
    # Literals that fail under the present trial, in order.
    inner_failures = cython.declare(Stack[1])
    # A node under d splits counts as 2^-d of the whole tree (Knuth's estimate).
    splits_above: u32
    splits_at_depth = cython.declare(Stack[1])
    tree_done: cython.double
    # The ticks and `tree_done` at the last two doublings of the ticks, the older first.
    marked_ticks = cython.declare(i64[2])
    marked_done = cython.declare(cython.double[2])
    earlier_path: bytes
    earlier: cython.pointer[i32]
    earlier_size: i64

    def __init__(self, formula: Formula, options: Mapping[str, Any], seed: int) -> None:
        super().__init__(formula, options, seed)
        self.breadth = options["lookahead_breadth"]
        self.doubling = options["double_lookahead"]

    def set_up(self, setup: Setup) -> None:
        super().set_up(setup)
        self.earlier_path = setup.handover.path if setup.handover else b""
        self.earlier = cython.cast(
            cython.pointer[i32], cython.cast(cython.p_char, self.earlier_path)
        )
        self.earlier_size = len(self.earlier_path) // 4

    def hand_over(self, with_formula: bool) -> Handover | None:
        """Returns its path as docs/checkpoints.md spells it out. All else it can find again."""
        if not self.loaded or self.broken or self.refuted or self.status != NOT_YET:
            return None
        words = array("i", [int(min(self.tree_done, 1) * TREE_UNITS), self.splits_above])
        found: i64 = 0
        for depth in range(self.path.size + 1):
            while found < self.findings.size and self.findings.data[found] == depth:
                words.extend([dimacs_literal(self.formula, self.findings.data[found + 1]), 0])
                found += 2
            if depth < self.path.size:
                decision = dimacs_literal(self.formula, self.path.data[depth])
                words.extend([decision, self.splits_at_depth.data[depth]])
        return Handover(path=words.tobytes())

    def promise(self, horizon: i64) -> float:
        """Returns 1 if at its recent pace the tree will be done in `SIGHT * horizon` ticks.

        Only the recent pace counts, since on structured formulas the first branches close at once.
        """
        ticks: i64 = self.count.ticks - self.marked_ticks[0]
        pace = (self.tree_done - self.marked_done[0]) / max(ticks, 1)
        return min(1.0, SIGHT * horizon * pace / max(1 - self.tree_done, 1e-9))

    @cython.cfunc
    def load(self) -> cython.void:
        enrol_input_variables(self)
        self.read_input()
        index_clauses(self.table, self.variables)
        prepare_residue(self.residue, self.table, self.variables)
        self.trail.values[self.residue.never] = -1
        self.assumed = allocate_words(self.variables + 1)
        self.shrinkage = cython.cast(cython.p_float, allocate_words(2 * self.variables))
        self.held_at = cython.cast(cython.pointer[i64], allocate(2 * self.variables, 8))
        push(self.open_at_depth, self.table.clauses)
        if self.earlier_size >= 2 and not self.refuted:
            self.retrace()

    @cython.cfunc
    def retrace(self) -> cython.void:
        """Follows an earlier path, up to a conflict or a step that does not fit the formula."""
        self.tree_done = self.marked_done[0] = self.marked_done[1] = (
            max(self.earlier[0], 0) / TREE_UNITS
        )
        for place in range(2, self.earlier_size - 1, 2):
            name, splits = self.earlier[place], self.earlier[place + 1]
            if not occurs_in(self.formula, name_of(name)):
                return
            if propagate_search(self):
                self.close_node()
                return
            literal = engine_literal(self.formula, name)
            if self.trail.values[literal] < 0:
                return
            if self.trail.values[literal]:
                continue
            if splits:
                self.splits_above = min(max(splits, 1), self.variables) - 1
                self.descend(literal)
            else:
                self.note_finding(literal)
        self.splits_above = min(max(self.earlier[1], 0), self.variables)

    @cython.cfunc
    def search(self) -> Status:
        while not self.refuted:
            if must_pause(self):
                return NOT_YET
            if propagate_search(self):
                self.close_node()
                continue
            self.open_at_depth.size = self.path.size + 1
            self.residue.open_clauses = self.open_at_depth.data[self.path.size]
            self.count.ticks += rebuild_residue(self.residue, self.table, self.trail.values)
            self.open_at_depth.data[self.path.size] = self.residue.open_clauses
            if not self.residue.open_clauses:
                break
            self.count.ticks += weigh_literals(self.residue, 1 if self.path.size > 3 else 4)
            self.rank_candidates()
            # Try more variables near the root, where a good choice saves most.
            wanted = max(self.breadth // (self.path.size + 1), min(LEAST_CANDIDATES, self.breadth))
            self.candidates.size = min(self.candidates.size, wanted)
            if self.try_candidates():
                self.branch()
            else:
                self.close_node()
        return self.conclude()

    @cython.cfunc
    def close_node(self) -> cython.void:
        self.tree_done += ldexp(1, -cython.cast(cython.int, self.splits_above))
        self.statistics[TREE_DONE] = cython.cast(i64, self.tree_done * TREE_UNITS)
        if self.count.ticks > 2 * self.marked_ticks[1]:
            self.marked_ticks[0], self.marked_ticks[1] = self.marked_ticks[1], self.count.ticks
            self.marked_done[0], self.marked_done[1] = self.marked_done[1], self.tree_done
        if self.splits_at_depth.size:
            self.splits_above = pop(self.splits_at_depth)
        self.retreat()

    @cython.cfunc
    def rank_candidates(self) -> cython.void:
        """Lists the variables of the open clauses, the most promising first."""
        residue, candidates = self.residue, self.candidates
        candidates.size = 0
        for variable in range(self.variables):
            literal = positive(variable)
            if (
                residue.pair_starts[literal] < residue.pair_starts[literal + 2]
                or residue.long_starts[literal] < residue.long_starts[literal + 2]
            ):
                promise = 128 * residue.weights[literal] * residue.weights[negate(literal)]
                if self.seed:
                    promise *= 1 + random_fraction(self.random) / 4
                push_key(candidates, ~cython.cast(u32, promise), literal)
        sort_keys(candidates)

    @cython.cfunc
    def try_candidates(self) -> cython.bint:
        """Tries the candidates in turn until none fails. Returns False on a conflict."""
        self.stamp += 1
        count = 2 * self.candidates.size
        step: i64 = 0
        last: i64 = count
        while step < last:
            literal: Literal = item_at(self.candidates, (step % count) >> 1) ^ (step & 1)
            step += 1
            if self.trail.values[literal]:
                continue
            # After the first round the literal has a score, so retry it only if it could fail.
            if step > count and self.held_at[literal] == self.stamp:
                self.statistics[SKIPPED_TRIALS] += 1
            elif not self.holds(literal, step <= count):
                if not self.rule_out(literal):
                    return False
                self.stamp += 1
                last = max(last, step + count - 1)
        return True

    @cython.cfunc
    def holds(self, literal: Literal, may_double: cython.bint) -> cython.bint:
        self.inner_failures.size = 0
        score = self.assume(literal)
        self.shrinkage[literal] = score
        holding: cython.bint = score != FAILED
        if holding:
            for implied in self.assumed[: self.assumed_size]:
                self.held_at[implied] = self.stamp
        if score > self.trigger and self.doubling and may_double:
            holding = self.holds_on_second_level()
            # Raise the trigger after a vain try, and let it decay (Heule and van Maaren).
            if holding:
                self.trigger = score
        self.trigger *= 0.999
        size = self.assumed_size
        self.unassume(0)
        if score == 0:
            # The trial is an autarky: it satisfies every clause that it touches, so keep it.
            for implied in self.assumed[:size]:
                self.assign_harmless(implied)
            self.trail.propagated = self.trail.size
        return holding

    @cython.cfunc
    def holds_on_second_level(self) -> cython.bint:
        self.statistics[DOUBLE_LOOKAHEADS] += 1
        count = 2 * self.candidates.size
        step: i64 = 0
        last: i64 = count
        self.stamp += 1
        while step < last:
            literal: Literal = item_at(self.candidates, (step % count) >> 1) ^ (step & 1)
            step += 1
            if self.trail.values[literal]:
                continue
            if self.held_at[literal] == self.stamp:
                self.statistics[SKIPPED_TRIALS] += 1
                continue
            start = self.assumed_size
            failed: cython.bint = self.assume(literal) == FAILED
            for implied in self.assumed[start : self.assumed_size]:
                self.held_at[implied] = self.stamp
            self.unassume(start)
            if failed:
                push(self.inner_failures, literal)
                if self.assume(negate(literal)) == FAILED:
                    return False
                self.stamp += 1
                last = step + count - 1
        return True

    @cython.cfunc
    def assume(self, first: Literal) -> cython.float:
        """Propagates in the residue. Returns the weight of the clauses shortened, or FAILED."""
        # Literals go into `values` and `assumed`, not on the trail. Even after a failure,
        # `unassume` must undo them before the core propagates again.
        residue, values, weights = self.residue, self.trail.values, self.residue.weights
        assumed = self.assumed
        done = self.assumed_size
        size: i64 = done + 1
        assumed[done] = first
        values[first], values[negate(first)] = 1, -1
        score: cython.float = 0
        self.statistics[TRIALS] += 1
        visited: i64 = 0
        unit: Literal = NONE
        while done < size and score != FAILED:
            falsified = negate(assumed[done])
            done += 1
            pair = residue.pairs + residue.pair_starts[falsified]
            end = residue.pairs + residue.pair_starts[falsified + 1]
            visited += 4 + (end - pair)
            while pair != end:
                one, other = pair.first, pair.second
                pair += 1
                score += (
                    weights[negate(one)]
                    * weights[negate(other)]
                    * (not values[one] | values[other])
                )
                total: cython.int = values[one] + values[other]
                if total < 0:
                    if total == -2:
                        score = FAILED
                        break
                    unit = other if values[one] else one
                    values[unit], values[negate(unit)] = 1, -1
                    assumed[size] = unit
                    size += 1
            for index in range(residue.long_starts[falsified], residue.long_starts[falsified + 1]):
                if score == FAILED:
                    break
                visited += 4
                clause = residue.literals.data + residue.long_clauses[index]
                free: u32 = 0
                if clause[0] > WIDE_CLAUSE:
                    # Only tell whether it is unit. Otherwise it weighs next to nothing anyway.
                    bookmarks = bookmarks_of(residue, residue.long_clauses[index])
                    unit = forced_by(clause + 1, clause[0], values, bookmarks)
                    free = clause[0] if unit == UNFORCED else unit != NONE
                else:
                    free = count_free(clause, values, cython.address(unit))
                if free == NONE:
                    continue
                if free > 1:
                    score += long_weight(residue, free)
                elif free:
                    values[unit], values[negate(unit)] = 1, -1
                    assumed[size] = unit
                    size += 1
                else:
                    score = FAILED
        self.count.propagations += size - self.assumed_size
        self.count.ticks += visited // 4
        self.assumed_size = size
        return score

    @cython.cfunc
    def unassume(self, kept: i64) -> cython.void:
        for literal in self.assumed[kept : self.assumed_size]:
            self.trail.values[literal] = self.trail.values[negate(literal)] = 0
        self.assumed_size = kept

    @cython.cfunc
    def rule_out(self, literal: Literal) -> cython.bint:
        """Asserts the negation of a failed literal. Returns False if that fails too."""
        self.statistics[FAILED_LITERALS] += 1
        conflicts = self.count.conflicts
        self.replay(literal)
        for inner in self.inner_failures.data[: self.inner_failures.size]:
            self.replay(inner)
            self.retreat()
            propagate_search(self)
        self.retreat()
        self.count.conflicts = conflicts
        return not propagate_search(self)

    @cython.cfunc
    def replay(self, literal: Literal) -> cython.void:
        """Repeats a trial on the trail, where the proof and the trace can follow it."""
        push(self.path, literal)
        decide(self, literal)
        if self.events:
            trace_literal(self, FAILED_TRIAL, self.trail.level, literal)
        propagate_search(self)

    @cython.cfunc
    def best_candidate(self, least: cython.double) -> Literal:
        """Returns the sign that constrains less, as it is likelier to have a model; or NONE."""
        best: Literal = NONE
        most: cython.double = 0
        for index in range(self.candidates.size):
            literal = item_at(self.candidates, index)
            plain, negated = self.shrinkage[literal], self.shrinkage[negate(literal)]
            if not self.trail.values[literal] and (plain + least) * (negated + least) > most:
                most = (plain + least) * (negated + least)
                best = literal + (negated < plain)
        return best

    @cython.cfunc
    def branch(self) -> cython.void:
        best = self.best_candidate(0.1)
        if best != NONE:
            self.descend(best)

    @cython.cfunc
    def descend(self, literal: Literal) -> cython.void:
        push(self.open_at_depth, self.residue.open_clauses)
        self.splits_above += 1
        push(self.splits_at_depth, self.splits_above)
        self.split(literal)


@cython.cfunc
@cython.inline
def count_free(clause: Literals, values: cython.pointer[Value], last: Literals) -> u32:
    """Counts a residue clause's free literals, and notes the last. Returns NONE if it is true."""
    free: u32 = 0
    for literal in clause[1 : clause[0] + 1]:
        if values[literal] > 0:
            return NONE
        last[0] = last[0] if values[literal] else literal
        free += not values[literal]
    return free
