"""The engine that breaks a formula's symmetry, and then searches what is left.

Breaking depends on the formula and on whether a proof is written: not on the seed, the options or
the turns. So all such engines of a race reach the same new formula, and may share clauses with each
other, but with no one else.
"""

from __future__ import annotations

import os
import struct
from collections.abc import Generator, Iterator, Mapping
from typing import Any

from engines.answer import Answer
from engines.catalogue import create_engine
from engines.contract import Engine
from engines.cubes.tasks import Report, Task
from engines.formula import MAX_VARIABLE, MOST_NEW_VARIABLES, Formula
from engines.handover.parts import Handover
from engines.run_setup import ProofForm, Purpose, Setup
from engines.symmetry.breaker import break_symmetry
from engines.symmetry.full_cliques import clauses_of_full_cliques
from engines.symmetry.lex_leader import lex_leader_clauses
from engines.symmetry.looking import Sighting, look, ticks_to_look, within_budget
from engines.symmetry.remainder import Clause, Remainder
from engines.symmetry.steps import Steps
from engines.symmetry.storage import Meter
from engines.symmetry.witnesses import Witnesses

# Symmetry gets its own search if it moves this share of the variables and has this many bits.
LEAST_SHARE, LEAST_BITS = 0.2, 4
BITS_OF_FULL_PROMISE = 16
# Breaking may take this many times the budget of the first look, in work and in memory.
LOOKS_TO_BREAK = 4
# The budget rises to this many looks for the added clauses that have no proof.
LOOKS_IN_ALL = 6
# The journal place of the opening steps, which are the same in all members and written as plain SR.
OPENING = -1


class Branch(Engine):
    """A branch writes SR proofs. All engines that share memory with it must be branches too."""

    def __init__(self, formula: Formula, options: Mapping[str, Any], seed: int) -> None:
        super().__init__(formula, options, seed)
        self._formula, self._seed = formula, seed
        self._options = {**options, "break_symmetry": False}
        self._setup = Setup()
        self._meter = Meter()
        self._work: Iterator[None] | None = self._prepare()
        self._answer = Answer.NOT_YET
        self._search: Engine | None = None
        """The engine on the new formula, once there is one. Its models are the input's too."""
        self._witnesses: Witnesses | None = None
        self._found = {"symmetries": 0}
        self._bits = 0.0

    def set_up(self, setup: Setup) -> None:
        """Keeps the setup for the inner search, which starts once symmetry is broken."""
        super().set_up(Setup(assumptions=setup.assumptions))
        self._setup = setup
        if setup.proof:
            self._witnesses = Witnesses(self._formula, setup.proof.binary)

    def hand_over(self, with_formula: bool) -> Handover | None:
        handover = self._search.hand_over(with_formula) if self._search else None
        return handover and handover._replace(promise=self.promise(0))

    def take_report(self) -> Report | None:
        return self._search.take_report() if self._search else None

    def take_task(self, task: Task) -> None:
        assert self._search is not None
        self._search.take_task(task)

    def take_events(self) -> bytes:
        return self._search.take_events() if self._search else b""

    def promise(self, horizon: int) -> float:
        return min(1.0, self._bits / BITS_OF_FULL_PROMISE)

    def explain(self) -> str:
        if self._found["symmetries"] and self._setup.purpose is Purpose.FIND_SYMMETRY:
            return "it found symmetry, which a DRAT proof cannot use"
        return "it found no symmetry worth breaking"

    def model(self) -> bytes:
        if self._search is None:
            raise RuntimeError("the engine has found no model")
        return self._search.model()[: self._formula.used_variables]

    def counters(self) -> dict[str, int]:
        counters = self._search.counters() if self._search else super().counters()
        return {**counters, **self._found, "ticks": counters["ticks"] + self._meter.ticks}

    def run(self, ticks: int) -> Answer:
        last_tick = self._meter.ticks + ticks
        while self._work and self._meter.ticks < last_tick:
            if next(self._work, True):
                self._work = None
        self._write_steps()
        if self._search and self._meter.ticks <= last_tick:
            return self._search.run(last_tick - self._meter.ticks)
        return self._answer

    def _prepare(self) -> Iterator[None]:
        remainder = Remainder(self._formula, self._meter)
        steps = Steps(remainder, self._witnesses)
        steps.fix_pure_literals()
        yield
        picky, budget = self._setup.purpose is not Purpose.SOLVE, ticks_to_look(self._formula)
        sighting = yield from look(remainder, budget, LEAST_SHARE * picky)
        if not picky or _is_worthwhile(sighting):
            self._found["symmetries"], self._bits = len(sighting.generators), sighting.bits
        if self._setup.purpose is Purpose.FIND_SYMMETRY or (picky and not self._bits):
            self._answer = Answer.GAVE_UP
            return
        breaking = break_symmetry(steps, sighting, LOOKS_TO_BREAK * budget)
        yield from within_budget(breaking, self._meter, self._formula, LOOKS_TO_BREAK)
        self._found["symmetry_steps"] = steps.taken
        if picky and not steps.taken:
            self._answer = Answer.GAVE_UP
            return
        if self._witnesses:
            self._witnesses.conclude(remainder)
        if remainder.refuted:
            self._answer = Answer.UNSAT
            return
        cuts = remainder.live_cuts()
        additions = remainder.additions(self._formula, cuts)
        if not self._witnesses:
            onto = yield from self._afford(self._full_cliques(sighting))
            ordering = (yield from self._afford(self._lex_leader(steps))) if cuts else []
            self._found.update(full_clique_clauses=len(onto), lex_leader_clauses=len(ordering))
            if ordering:
                additions = remainder.additions(self._formula, ordering)
            additions += remainder.words(self._formula, onto)
        self._start_search(additions)

    def _afford(
        self, work: Generator[None, None, list[Clause]]
    ) -> Generator[None, None, list[Clause]]:
        return (yield from within_budget(work, self._meter, self._formula, LOOKS_IN_ALL)) or []

    def _full_cliques(self, sighting: Sighting) -> Generator[None, None, list[Clause]]:
        """Finds the clauses in the original formula, so that they depend on no cut."""
        original, size = Remainder(self._formula, self._meter), self._formula.size
        return (yield from clauses_of_full_cliques(original, sighting.generators, size))

    def _lex_leader(self, steps: Steps) -> Generator[None, None, list[Clause]]:
        """Finds clauses to replace the cuts, which would hide the remaining symmetry."""
        remainder, formula = steps.remainder, self._formula
        remainder.drop_cuts()
        steps.fix_pure_literals()
        sighting = yield from look(remainder, self._meter.ticks + ticks_to_look(formula))
        room = min(MOST_NEW_VARIABLES, MAX_VARIABLE - formula.variables)
        return (yield from lex_leader_clauses(remainder, sighting.generators, room))

    def _start_search(self, additions: bytes) -> None:
        broken = Formula(additions + memoryview(self._formula.buffer), self._formula.variables)
        self._search = create_engine(broken, self._options, self._seed, self._setup)

    def _write_steps(self) -> None:
        if not (self._witnesses and (sink := self._setup.proof)):
            return
        steps = self._witnesses.take()
        if steps and sink.form is ProofForm.JOURNAL:
            # Pad the chunk to whole words, because hints are found by their offset in words.
            padding = bytes(-len(steps) % 4)
            steps = struct.pack("=qqq", OPENING, len(steps), len(padding)) + steps + padding
        rest = memoryview(steps)
        while rest:
            rest = rest[os.write(sink.descriptor, rest) :]


def _is_worthwhile(sighting: Sighting) -> bool:
    wide = sighting.moved_variables >= LEAST_SHARE * sighting.open_variables
    return wide and sighting.bits >= LEAST_BITS
