"""Chooses by lookahead where to split a cube. It only advises, and no answer rests on it."""

from array import array
from collections.abc import Sequence
from typing import NamedTuple

import cython
from cython.cimports.engines.contract import NOT_YET, Status
from cython.cimports.engines.core.assign import assign, decide
from cython.cimports.engines.core.backtrack import backtrack
from cython.cimports.engines.core.propagate import propagate
from cython.cimports.engines.dpll.lookahead import Lookahead
from cython.cimports.engines.dpll.residue import rebuild_residue, set_weights, weigh_literals
from cython.cimports.engines.formula import Formula, dimacs_literal, engine_literal
from cython.cimports.engines.native import NONE, Literal, i32, i64, negate, variable_of
from cython.cimports.engines.structures.memory import Stack, pop, push
from cython.cimports.engines.structures.sorting import item_at
from cython.cimports.libc.math import sqrt

from engines.options import complete

MOST_CANDIDATES = cython.declare(i64, 16)
ROUNDS_OF_WEIGHING = cython.declare(cython.int, 4)
# If failed literals use up the candidates, it picks new ones, up to this many times in all.
MOST_PICKS = cython.declare(cython.int, 3)
# This is below any score, so that a sign which only shortens long clauses still counts.
LEAST_SCORE = cython.declare(cython.double, 1e-20)
LEAST_SHARE = cython.declare(cython.double, 0.02)


class Look(NamedTuple):
    literal: int
    """The literal to split on, or 0 if the cube looks refuted or has no fit variable."""
    share: float
    """The share of the cube's work that is expected on that literal's side."""
    free: int
    """The variables left in open clauses, which tell how hard the cube is."""


@cython.final
@cython.cclass
class Cuber(Lookahead):
    wanted: cython.pointer[i32]
    wanted_size: i64
    unfit: bytes
    is_unfit: cython.p_char
    # The cube on the trail, and the level from before each of its literals.
    cube = cython.declare(Stack[1])
    level_before = cython.declare(Stack[1])
    choice: Literal
    free_variables: i64

    def __init__(self, formula: Formula) -> None:
        super().__init__(formula, complete({"engine": "lookahead", "double_lookahead": False}), 0)
        self.avoid(bytes(formula.used_variables))

    def avoid(self, unfit: bytes) -> None:
        """Takes a byte for each variable that occurs, which is 1 if it is not to be split on."""
        self.unfit = unfit
        self.is_unfit = self.unfit

    def ticks(self) -> int:
        return self.count.ticks

    def look(self, cube: Sequence[int]) -> Look:
        """The cube's variables must occur. It is quickest if the last cube began the same."""
        words: bytes = array("i", cube).tobytes()
        self.wanted = cython.cast(cython.pointer[i32], cython.cast(cython.p_char, words))
        self.wanted_size = len(cube)
        self.run(0)
        if self.choice == NONE:
            return Look(0, 1.0, 0)
        own: cython.double = self.shrinkage[self.choice] + LEAST_SCORE
        other: cython.double = self.shrinkage[negate(self.choice)] + LEAST_SCORE
        share: cython.double = min(1 / (1 + sqrt(own / other)), 1 - LEAST_SHARE)
        return Look(dimacs_literal(self.formula, self.choice), share, self.free_variables)

    @cython.cfunc
    def load(self) -> cython.void:
        Lookahead.load(self)
        # Long clauses weigh more than in `lookahead`, since many encodings shorten no others.
        set_weights(self.residue, 8, 0.45, 60)
        self.count.ticks += 2 * self.formula.size

    @cython.cfunc
    def search(self) -> Status:
        self.choice = NONE
        if not self.refuted and self.enter_cube():
            self.choose()
        return NOT_YET

    @cython.cfunc
    def leave_cube_from(self, depth: i64) -> cython.void:
        if depth < self.cube.size:
            backtrack(self, self.level_before.data[depth])
            self.cube.size = self.level_before.size = depth
            self.open_at_depth.size = depth + 1

    @cython.cfunc
    def leave_conflict(self) -> cython.bint:
        """Undoes the level that holds the conflict. Returns False, for its caller to pass on."""
        depth: i64 = self.cube.size
        while depth and self.level_before.data[depth - 1] == self.trail.level:
            depth -= 1
        if depth:
            self.leave_cube_from(depth - 1)
        else:
            self.refuted = True
        return False

    @cython.cfunc
    def enter_cube(self) -> cython.bint:
        same: i64 = 0
        while same < min(self.wanted_size, self.cube.size) and (
            self.cube.data[same] == engine_literal(self.formula, self.wanted[same])
        ):
            same += 1
        self.leave_cube_from(same)
        if propagate(self):
            return self.leave_conflict()
        for name in self.wanted[same : self.wanted_size]:
            literal = engine_literal(self.formula, name)
            if self.trail.values[literal] < 0:
                return False
            push(self.cube, literal)
            push(self.level_before, self.trail.level)
            push(self.open_at_depth, self.open_at_depth.data[self.open_at_depth.size - 1])
            if not self.trail.values[literal]:
                decide(self, literal)
                if propagate(self):
                    return self.leave_conflict()
        return True

    @cython.cfunc
    def choose(self) -> cython.void:
        residue, candidates = self.residue, self.candidates
        for _ in range(MOST_PICKS):
            residue.open_clauses = pop(self.open_at_depth)
            self.count.ticks += rebuild_residue(residue, self.table, self.trail.values)
            push(self.open_at_depth, residue.open_clauses)
            self.count.ticks += weigh_literals(residue, ROUNDS_OF_WEIGHING)
            self.rank_candidates()
            unfixed: i64 = candidates.size + self.trail.size
            self.keep_fit_candidates()
            if not self.try_candidates():
                self.leave_conflict()
                return
            self.choice = self.best_candidate(LEAST_SCORE)
            self.free_variables = unfixed - self.trail.size
            if self.choice != NONE or not candidates.size:
                return

    @cython.cfunc
    def keep_fit_candidates(self) -> cython.void:
        candidates = self.candidates
        kept: i64 = 0
        for index in range(candidates.size):
            if (
                kept < MOST_CANDIDATES
                and not self.is_unfit[variable_of(item_at(candidates, index))]
            ):
                candidates.data[kept] = candidates.data[index]
                kept += 1
        candidates.size = kept

    @cython.cfunc
    def rule_out(self, literal: Literal) -> cython.bint:
        assign(self, negate(literal), self.trail.level, NONE)
        return not propagate(self)
