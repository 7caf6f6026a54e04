"""A CDCL search that can be aimed at a cube, whose literals it decides after the assumptions.

So all that it learns holds without the cube, and the cube's refutation is a clause like any other.
A literal whose variable has been eliminated is skipped, which only makes the cube larger.
"""

from array import array
from collections.abc import Collection, Mapping, Sequence
from typing import Any

import cython
from cython.cimports.engines.cdcl.assume import keep_assumptions, own_assumptions
from cython.cimports.engines.cdcl.exchange import adopt
from cython.cimports.engines.cdcl.loading import finish_loading
from cython.cimports.engines.cdcl.loop import search_on
from cython.cimports.engines.cdcl.restarts import RestartPolicy
from cython.cimports.engines.cdcl.search import READY
from cython.cimports.engines.contract import NOT_YET, UNSATISFIABLE, Status
from cython.cimports.engines.core.export import export_clause, write_out_proof
from cython.cimports.engines.core.numbering import image_of, is_present
from cython.cimports.engines.core.proving import log_outer
from cython.cimports.engines.core.timer import search_ticks
from cython.cimports.engines.cubes.mode import (
    enter_cube_mode,
    leave_cube,
    leave_cube_mode,
    translate_own,
)
from cython.cimports.engines.formula import Formula, engine_literal
from cython.cimports.engines.handover.engine import CdclMember
from cython.cimports.engines.native import i32, i64, negate, positive
from cython.cimports.engines.records.proof import ADD, DROP
from cython.cimports.engines.sharing.link import FOLLOWS
from cython.cimports.engines.simplify.round import finish_round
from cython.cimports.engines.structures.memory import push

from engines.answer import Answer
from engines.catalogue import create_rule
from engines.cubes.mode import CUBE_MODE

AIM = cython.declare(cython.int, 0)
RULE_OUT = cython.declare(cython.int, 1)
FORGET = cython.declare(cython.int, 2)


@cython.final
@cython.cclass
class CubeSearch(CdclMember):
    """Orders wait for the next run that can carry them out. Their variables must occur."""

    orders: bytearray
    order_words: cython.pointer[i32]
    orders_size: i64
    is_cube_refuted = cython.declare(cython.bint, visibility="readonly")
    """If so, `core` has the places to blame, among the assumptions and then the cube."""

    def __init__(self, formula: Formula, options: Mapping[str, Any], seed: int) -> None:
        super().__init__(formula, options, seed)
        self.takes_cubes, self.orders = True, bytearray()
        if self.settings.cube_mode:
            self.resting_rule = create_rule(formula, {**options, **CUBE_MODE})
            self.resting_restarts = RestartPolicy({**options, **CUBE_MODE})

    def aim(self, cube: Sequence[int]) -> None:
        self.is_cube_refuted = False
        self.order(AIM, cube)

    def rule_out(self, cube: Sequence[int]) -> None:
        """Learns and shares that a cube has no model. The proof must have both of its halves."""
        self.order(RULE_OUT, cube)

    def forget(self, cube: Collection[int]) -> None:
        """Lets the proof drop this member's refutation of a cube."""
        if self.proof and len(cube) > 2:
            self.order(FORGET, sorted(cube))

    def order(self, kind: int, literals: Collection[int]) -> None:
        self.orders += array("i", [kind, len(literals), *literals])

    def has_orders(self) -> bool:
        return bool(self.orders)

    def run(self, ticks: i64) -> Answer:
        self.order_words = cython.cast(cython.pointer[i32], cython.cast(cython.p_char, self.orders))
        self.orders_size = len(self.orders) // 4
        answer = super().run(ticks)
        if not self.orders_size:
            self.orders.clear()
        return answer

    def must_yield(self) -> bool:
        """Whether it may not run again in this turn: see pacing.pxd, and `Setup.conflicts`."""
        return not self.tick_limit or self.count.conflicts >= self.conflict_limit

    def has_settled(self) -> bool:
        """Whether it is past the first simplifying, which removes the most variables."""
        awaits_edition = self.schedule.role == FOLLOWS and not self.posted.followed
        is_early = self.count.conflicts < self.schedule.settings.simplify_interval
        return self.loading == READY and not (awaits_edition and is_early)

    def conflicts(self) -> int:
        return self.count.conflicts

    def ticks(self) -> int:
        return self.count.ticks

    def ticks_of_search(self) -> int:
        return search_ticks(self)

    def unfit_variables(self) -> bytes:
        """Returns a byte for each variable of the formula, which is 1 if it has left the search."""
        unfit = bytearray(self.numbering.inputs)
        flags: cython.p_char = unfit
        for outer in range(self.numbering.inputs if self.numbering.tracks_images else 0):
            flags[outer] = not is_present(image_of(self.numbering, positive(outer)))
        return bytes(unfit)

    @cython.cfunc
    def load(self) -> cython.void:
        own_assumptions(self)
        CdclMember.load(self)

    @cython.cfunc
    def search(self) -> Status:
        status = finish_loading(self)
        if status != NOT_YET or self.loading != READY:
            return status
        if not finish_round(self, self.schedule, self.analysis):
            return NOT_YET
        if self.orders_size:
            carry_out_orders(self)
        if self.is_cube_refuted and not self.refuted:
            return NOT_YET
        status = search_on(self)
        if status == UNSATISFIABLE and not self.refuted and blames_cube(self):
            log_refutation(self)
            self.is_cube_refuted = True
            return NOT_YET
        return status


@cython.cfunc
def blames_cube(s: CubeSearch) -> cython.bint:
    assumptions = s.assumptions
    for place in assumptions.core.data[: assumptions.core.size]:
        if place >= assumptions.literals.size - assumptions.cubed:
            return True
    return False


@cython.cfunc
def log_refutation(s: CubeSearch) -> cython.void:
    """Must run at once, since the clauses that it rests on may soon be dropped."""
    s.clause.size = 0
    for place in s.assumptions.core.data[: s.assumptions.core.size]:
        push(s.clause, negate(s.assumptions.literals.data[place]))
    if s.proof:
        log_outer(s, ADD, s.clause)
        # Another member may build on it as soon as it is reported.
        write_out_proof(s)


@cython.cfunc
def carry_out_orders(s: CubeSearch) -> cython.void:
    order, end = s.order_words, s.order_words + s.orders_size
    while order < end and not s.refuted:
        s.clause.size = 0
        for name in order[2 : 2 + order[1]]:
            push(s.clause, engine_literal(s.formula, name if order[0] == AIM else -name))
        if order[0] == AIM:
            replace_cube(s)
        elif order[0] == RULE_OUT:
            learn_refutation(s)
        else:
            log_outer(s, DROP, s.clause)
        order += 2 + order[1]
    s.orders_size = 0
    write_out_proof(s)


@cython.cfunc
def replace_cube(s: CubeSearch) -> cython.void:
    assumed, cube = s.assumptions.literals, s.clause
    given: i64 = assumed.size - s.assumptions.cubed
    same: i64 = 0
    while same < min(cube.size, s.assumptions.cubed) and (
        assumed.data[given + same] == cube.data[same]
    ):
        same += 1
    if s.cube_mode.is_on:
        leave_cube(s)
    keep_assumptions(s, given + same)
    for literal in cube.data[same : cube.size]:
        push(assumed, literal)
    s.assumptions.cubed = cube.size
    if not s.settings.cube_mode:
        # The longest trails were found under another cube.
        s.phases.target_size = s.phases.best_size = 0
    elif cube.size and not s.cube_mode.is_on:
        enter_cube_mode(s)
    elif s.cube_mode.is_on and not cube.size:
        leave_cube_mode(s)


@cython.cfunc
def learn_refutation(s: CubeSearch) -> cython.void:
    """The proof gets one copy that lasts, besides the one that a reduction may drop."""
    clause = s.clause
    if s.proof and clause.size:
        log_outer(s, ADD, clause)
    if not translate_own(s, clause):
        return
    if clause.size > 1 and s.exports.size:
        export_clause(s, clause.data, clause.size, clause.size - 1)
    adopt(s, clause, clause.size)
