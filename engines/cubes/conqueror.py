"""The engine of a member that takes cubes: a CDCL search, and a lookahead that splits for it.

It works through a task's cube depth first. When the task's ticks are spent, it reports its path,
and so hands back all that is still open.
"""

from __future__ import annotations

import math
import random
from collections.abc import Generator, Iterator, Mapping, Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

from engines.answer import Answer
from engines.contract import Engine
from engines.cubes.leaves import PATIENCE, LeafRule, refined_share
from engines.cubes.outlines import OPEN, halves
from engines.cubes.search import CubeSearch
from engines.cubes.tasks import (
    LEAST_MASS,
    Blame,
    Comparison,
    Cube,
    Fate,
    Fork,
    Report,
    Task,
    resolved,
)
from engines.formula import Formula
from engines.handover.simplified import Simplified
from engines.run_setup import Setup

if TYPE_CHECKING:
    from engines.dpll.cuber import Cuber, Look
    from engines.handover.parts import Handover

# This is about what Python takes for a cube, which counts if the search refutes it at once.
TICKS_A_CUBE = 2000
# A first descent may take this many times the task's ticks, before it is left to another task.
LONGEST_DESCENT = 2
# Fewer cubes than this differ too little from their union for a comparison to tell anything.
LEAST_COMPARED = 4


@dataclass(slots=True)
class Frame:
    """A cube on the path, which has been split."""

    fork: Fork
    started: int
    """The ticks at which work on it began."""
    mass: float
    """The chance that the task's first descent would come here."""
    free: int
    """Its free variables, or 0 if the leaf rule need not hear of it."""


class Conqueror(Engine):
    def __init__(self, formula: Formula, options: Mapping[str, Any], seed: int) -> None:
        super().__init__(formula, options, seed)
        self._formula, self._options = formula, options
        self._search = CubeSearch(formula, options, seed)
        self._cuber: Cuber | None = None
        self._chance = random.Random(seed)
        self._answer = Answer.NOT_YET
        self._report: Report | None = None
        self._is_aimed = False
        self._last_look: tuple[list[int], Look] | None = None
        self._sampled: tuple[Cube, int] | None = None
        self._turn_end = self._refuted = self._split = self._cube_ticks = self._compared = 0

    def set_up(self, setup: Setup) -> None:
        assert setup.cubes is not None
        self._search.set_up(setup)
        self._assumptions, self._leaves = setup.assumptions, LeafRule(setup.cubes.leaf_conflicts)
        self._compares = setup.cubes.compares
        self._work: Iterator[None] | None = self._warm_up(setup.cubes.patience)

    def take_report(self) -> Report | None:
        report, self._report = self._report, None
        return report

    def take_task(self, task: Task) -> None:
        self._search.freeze(self._formula, task.frozen)
        self._work = self._perform(task)

    def run(self, ticks: int) -> Answer:
        """Without a task, it searches the whole formula."""
        self._turn_end = self._ticks() + ticks
        if self._answer is not Answer.NOT_YET:
            return self._answer
        if self._work is None:
            self._aim(())
            self._answer = self._search.run(ticks)
        elif next(self._work, True):
            self._work = None
        return self._answer

    def counters(self) -> dict[str, int]:
        search = self._search.counters()
        beside = self._ticks() - search["ticks"]
        return search | {
            "ticks": search["ticks"] + beside,
            "simplify_ticks": search["simplify_ticks"] + beside,
            "cubes_refuted": self._refuted,
            "cubes_split": self._split,
            "cube_ticks": self._cube_ticks,
        }

    def promise(self, horizon: int) -> float:
        return self._search.promise(horizon)

    def size_left(self) -> tuple[int, int] | None:
        return self._search.size_left()

    def take_events(self) -> bytes:
        return self._search.take_events()

    def model(self) -> bytes:
        return self._search.model()

    def core(self) -> list[int]:
        return self._search.core()

    def hand_over(self, with_formula: bool) -> Handover | None:
        return self._search.hand_over(with_formula)

    def _ticks(self) -> int:
        beside = self._compared + (self._cuber.ticks() if self._cuber else 0)
        return self._search.ticks() + beside + TICKS_A_CUBE * (self._refuted + self._split)

    def _aim(self, cube: Sequence[int]) -> None:
        if cube or self._is_aimed:
            self._search.aim(cube)
        self._is_aimed = bool(cube)

    def _rule_out(self, cube: Cube) -> None:
        if all(map(self._formula.mentions, cube)):
            self._search.rule_out(cube)

    def _run(self, ticks: float) -> Iterator[None]:
        """Runs the search for at most the rest of the turn. It never returns after an answer."""
        if self._ticks() >= self._turn_end:
            yield
        self._answer = self._search.run(math.ceil(min(ticks, self._turn_end - self._ticks())))
        if self._answer is not Answer.NOT_YET or self._search.must_yield():
            yield

    def _search_for(self, ticks: float) -> Iterator[None]:
        """Counts only ticks of search, since a round of simplifying says nothing of the cube."""
        search = self._search
        end = search.ticks_of_search() + ticks
        while not search.is_cube_refuted and search.ticks_of_search() < end:
            yield from self._run(end - search.ticks_of_search())

    def _settle(self) -> Iterator[None]:
        """Has the search carry out its orders, so that the proof has all that is reported."""
        while self._search.has_orders():
            yield from self._run(1)

    def _warm_up(self, ticks: int) -> Iterator[None]:
        yield from self._search_for(ticks)
        while not self._search.has_settled():
            yield from self._search_for(max(1, self._search.ticks() // 64))
        self._report = Report(self._ticks())

    def _perform(self, task: Task) -> Iterator[None]:
        if task.cube is None:
            self._aim(())
        for cube in task.refuted:
            self._rule_out(cube)
        if task.cube is None:
            yield from self._search_for(task.ticks)
            report = Report(0)
        else:
            report = yield from self._conquer(task, list(task.cube))
            if self._compares and self._sampled and report.refuted >= LEAST_COMPARED:
                report = report._replace(comparison=(yield from self._compare(*self._sampled)))
        yield from self._settle()
        self._report = report._replace(work=self._ticks())

    def _conquer(self, task: Task, cube: list[int]) -> Generator[None, None, Report]:
        self._start_cuber().avoid(self._search.unfit_variables())
        self._last_look = None
        frames: list[Frame] = []
        began, counted, refuted = self._ticks(), self._cube_ticks, self._refuted
        fate: Fate = task.guide
        first_leaf: int | None = None
        sample: float | None = None
        mass, self._sampled, end = 1.0, None, began + LONGEST_DESCENT * task.ticks
        while isinstance(fate, bytes):
            started = self._ticks()
            self._cube_ticks = counted + started - began
            if started >= end:
                break
            outcome = yield from self._visit(cube, fate, task.ticks, sample is None)
            if outcome is None:
                fate, sample = b"", math.inf if sample is None else sample
                break
            if isinstance(outcome, tuple):
                fork, fate, free = outcome
                frames.append(Frame(fork, started, mass, free))
                cube.append(fork.literal)
                mass = max(mass * fork.share, LEAST_MASS)
                continue
            if first_leaf is None:
                first_leaf, sample = started, (self._ticks() - started) / mass
                # A tiny cube's ticks are mostly overhead, so the sample gets time to grow.
                end = max(began + task.ticks, started + int(self._leaves.ticks_of_leaf()))
            leaf = tuple(cube)
            fate, closed = self._climb(frames, cube, outcome)
            # The sample is the largest closed cube around the first leaf.
            if closed and closed.started <= first_leaf:
                ticks = self._ticks() - closed.started
                sample, self._sampled = ticks / closed.mass, (leaf[: len(cube)], ticks)
        ticks = self._ticks() - began
        self._cube_ticks = counted + ticks
        path = tuple(frame.fork for frame in frames)
        return Report(0, task.serial, path, fate, ticks, self._refuted - refuted, sample)

    def _compare(self, cube: Cube, ticks: int) -> Generator[None, None, Comparison | None]:
        """Refutes a cube again in one piece, by a search that has none of the lemmas."""
        if not (handover := self._search.hand_over(True)) or not handover.formula:
            return None
        formula = Simplified(self._formula, handover.formula).formula
        assumed = tuple(filter(formula.mentions, cube))
        options = {**self._options, "merge_gates": False, "preprocess": False}
        search = CubeSearch(formula, options, self._chance.getrandbits(32))
        search.set_up(Setup())
        search.aim(assumed)
        while not search.is_cube_refuted and search.ticks() < ticks:
            if self._ticks() >= self._turn_end:
                yield
            before = search.ticks()
            answer = search.run(min(ticks - before, self._turn_end - self._ticks()))
            self._compared += search.ticks() - before
            if answer is not Answer.NOT_YET:
                break
        return Comparison(ticks, search.ticks())

    def _start_cuber(self) -> Cuber:
        from engines.dpll.cuber import Cuber

        self._cuber = self._cuber or Cuber(self._formula)
        return self._cuber

    def _visit(
        self, cube: list[int], guide: bytes, most_ticks: int, is_sampling: bool
    ) -> Generator[None, None, Blame | tuple[Fork, bytes, int] | None]:
        """Refutes the cube, or splits it. Returns None if it can do neither."""
        if guide and guide != OPEN:
            return *self._fork(*halves(guide)), 0
        known = [literal for literal in cube if self._formula.mentions(literal)]
        leaves, patience = self._leaves, PATIENCE * self._leaves.ticks_of_leaf()
        if guide and (blame := (yield from self._attempt(known, patience))) is not None:
            return blame
        literal, share, free = yield from self._look(known)
        if not literal:
            return (yield from self._attempt(known, max(patience, most_ticks)))
        started, is_leaf = self._ticks(), leaves.is_leaf(free)
        # The root is left to those that search the whole formula.
        if (
            blame := (yield from self._attempt(known, leaves.budget(free) * bool(known)))
        ) is not None:
            leaves.note_cube(free, self._ticks() - started)
            return blame
        if is_leaf:
            leaves.note_cube(free, math.inf)
        if is_sampling:
            other = yield from self._look([*known, -literal])
            own = yield from self._look([*known, literal])
            share = refined_share(share, free, own.free, other.free)
        return *self._fork(literal, share, b"", b""), 0 if is_leaf else free

    def _look(self, cube: list[int]) -> Generator[None, None, Look]:
        if self._last_look and self._last_look[0] == cube:
            return self._last_look[1]
        if self._ticks() >= self._turn_end:
            yield
        cuber = self._start_cuber()
        before = cuber.ticks()
        look = cuber.look([*self._assumptions, *cube])
        if before:
            self._leaves.note_look(cuber.ticks() - before)
        self._last_look = cube, look
        return look

    def _fork(self, literal: int, share: float, own: bytes, other: bytes) -> tuple[Fork, bytes]:
        """Takes a side at random, by its share of the work. Returns that side's guide too."""
        self._split += 1
        self._search.freeze(self._formula, [literal])
        if self._chance.random() < share:
            return Fork(literal, share, other), own
        return Fork(-literal, 1 - share, own), other

    def _attempt(self, cube: list[int], ticks: float) -> Generator[None, None, Blame | None]:
        if not ticks:
            return None
        search = self._search
        searched, conflicts = search.ticks_of_search(), search.conflicts()
        self._aim(cube)
        yield from self._search_for(ticks)
        self._leaves.note_search(
            search.ticks_of_search() - searched, search.conflicts() - conflicts
        )
        if not search.is_cube_refuted:
            return None
        self._refuted += 1
        given = len(self._assumptions)
        return frozenset(
            self._assumptions[place] if place < given else cube[place - given]
            for place in search.core()
        )

    def _climb(
        self, frames: list[Frame], cube: list[int], blame: Blame
    ) -> tuple[Fate, Frame | None]:
        """Closes all that a refutation closes, and turns to the next open cube, if there is one.

        Returns that cube's guide, or else the task's blame; and the highest frame that it closed.
        """
        closed = None
        while frames:
            literal, share, other = frames[-1].fork
            cube.pop()
            if literal in blame and isinstance(other, bytes):
                frames[-1].fork = Fork(-literal, 1 - share, blame)
                cube.append(-literal)
                return other, closed
            if literal in blame and not isinstance(other, bytes):
                own, blame = blame, resolved(literal, blame, other)
                self._search.rule_out(sorted(blame))
                self._search.forget(own)
            if not isinstance(other, bytes):
                self._search.forget(other)
            closed = frames.pop()
            if closed.free:
                self._leaves.note_cube(closed.free, self._ticks() - closed.started)
        return blame, closed
