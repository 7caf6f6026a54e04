"""One engine's life over many calls: when it gets new clauses, and when it gets help."""

from __future__ import annotations

import math
from array import array
from collections import Counter
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import Any, NamedTuple

from engines.answer import Answer
from engines.catalogue import INCREMENTAL_RULES
from engines.formula import Formula
from engines.incremental.engine import Incremental
from engines.options import complete
from portfolio.configuration.model import Lineup
from portfolio.deadline import Deadline
from portfolio.defaults import default_jobs, default_memory
from portfolio.errors import ConfigError, WrongAnswerError
from portfolio.incremental.ledger import Ledger
from portfolio.race.context import Progress, RaceContext
from portfolio.race.planning.problem import Problem, with_variables
from portfolio.result import Result, Status

# A turn takes a few milliseconds. Between turns, Python attends to signals and to other threads.
TURN_TICKS = 200_000
EMPTY_CLAUSE = bytes(4)
PLAIN_OPTIONS = complete({"branching": "vmtf"})


class Patience(NamedTuple):
    """How much a call searches before it counts as hard."""

    ticks: int
    ticks_a_word: float

    def on(self, words: int) -> float:
        return self.ticks + self.ticks_a_word * words


# After this much search, a handover and the start of a process add little to the call's time.
PATIENCE = Patience(4_000_000, 5)
# Wait less before the first answer: nothing suggests that calls are easy, and little can be lost.
FIRST_PATIENCE = Patience(1_000_000, 0.5)

Budgets = tuple[int, int, int]
"""Conflicts, propagations and decisions; 0 is no limit."""
NO_BUDGETS = (0, 0, 0)


class Settings(NamedTuple):
    lineup: Lineup
    jobs: int | None
    seed: int
    warn: Callable[[str], None]
    share: bool = True
    memory: int | None = None
    progress: Progress | None = None
    """Is called between turns, with the reports of any race."""


class Session:
    """The ledger has the clauses, and the engine catches up with it at each call.

    So KeyboardInterrupt may strike anywhere, and an engine that ran out of memory can be replaced.
    """

    def __init__(self, settings: Settings) -> None:
        first = settings.lineup.members[0]
        if not first.kind.learns or first.options["branching"] not in INCREMENTAL_RULES:
            raise ConfigError(
                f"{first.name} cannot take clauses between calls; that needs CDCL with "
                'branching = "vsids" or "vmtf", such as modern'
            )
        self.ledger = Ledger()
        self.settings = settings
        self.core: list[int] = []
        self.race: Result | None = None
        """How the last call's race went, if it had one."""
        self.engine: Any = Incremental(first.options, settings.seed)
        self._propagator: Any = None
        self._fixed_phases: set[int] = set()
        self._started_from = 0
        """The size of the clauses, in words, when the search last started over."""
        self._answered = False
        self._lesson = b""
        """Another job's core, as a clause that the engine has yet to get."""
        self._former_work: Counter[str] = Counter()

    def solve(self, assumptions: bytes, budgets: Budgets, deadline: Deadline) -> bool | None:
        """Answers one call. After True the ledger has the model, and after False see `core`."""
        self.race, self.core = None, []
        if deadline.passed():
            return None
        size, variables = self.ledger.size, self.ledger.variables
        try:
            self._caught_up().ask(assumptions, *budgets)
            answer = self._take_turn()
            if answer is Answer.NOT_YET and budgets == NO_BUDGETS:
                answer = self._persevere(assumptions, deadline)
            if answer is Answer.NOT_YET:
                answer = self._search(math.inf, deadline)
        except MemoryError:
            self._replace_engine()
            raise
        self._answered |= answer is not Answer.NOT_YET
        if answer is Answer.SAT:
            if fault := self.ledger.fault_of(self.engine.values(variables), size, assumptions):
                self._replace_engine()
                raise WrongAnswerError(
                    f"the search returned a bad model: {fault}. "
                    "That is a fault in Portfolio, so please report it"
                )
            return True
        if answer is not Answer.UNSAT:
            return None
        if self.race is None or not self.race.winner:
            assumed = memoryview(assumptions).cast("i")
            self.core = [assumed[place] for place in self.engine.core()]
        return False

    def counters(self) -> dict[str, int]:
        """Sums the counters of all engines that this session has run in this process."""
        return {name: n + self._former_work[name] for name, n in self.engine.counters().items()}

    def is_refuted(self) -> bool:
        """Whether propagation or an earlier call has shown the clauses to be unsatisfiable."""
        with self._replacing_spent_engine():
            return self._caught_up().is_refuted()

    def prefer(self, literals: bytes, lasting: bool) -> None:
        if lasting:
            self._fixed_phases.update(memoryview(literals).cast("i"))
        with self._replacing_spent_engine():
            self._caught_up().prefer(literals, lasting)

    def simplify(self) -> None:
        with self._replacing_spent_engine():
            self._caught_up().simplify()

    @contextmanager
    def _replacing_spent_engine(self) -> Iterator[None]:
        try:
            yield
        except MemoryError:
            self._replace_engine()
            raise

    def _caught_up(self) -> Any:
        if self._lesson:
            self.engine.add(self._lesson, True)
            self._lesson = b""
        if self.engine.taken < self.ledger.size:
            self.engine.add(self.ledger.since(self.engine.taken))
        return self.engine

    def propagate(self, literals: bytes) -> tuple[bool, bytes]:
        """Uses a second engine, since simplifying changes what follows by propagation alone."""
        if self.engine.is_refuted() or self._lesson == EMPTY_CLAUSE:
            return False, b""
        engine, self._propagator = self._propagator or Incremental(PLAIN_OPTIONS, 0), None
        if engine.taken < self.ledger.size:
            engine.add(self.ledger.since(engine.taken))
        implied = engine.implied_by(literals)
        self._propagator = engine
        return implied

    def _replace_engine(self) -> None:
        self._former_work.update(self.engine.counters())
        self.engine = Incremental(self.settings.lineup.members[0].options, self.settings.seed)
        self._started_from = 0

    def _search(self, ticks: float, deadline: Deadline) -> Answer:
        answer, end = Answer.NOT_YET, self.engine.ticks() + ticks
        while answer is Answer.NOT_YET and self.engine.ticks() < end and not deadline.passed():
            answer = self._take_turn()
        return answer

    def _take_turn(self) -> Answer:
        answer = self.engine.run(TURN_TICKS)
        if self.settings.progress:
            self.settings.progress([], None)
        return answer

    def _persevere(self, assumptions: bytes, deadline: Deadline) -> Answer:
        """Searches until the call proves hard, then starts over or races if that may help."""
        words = self.engine.taken
        answer = self._search((PATIENCE if self._answered else FIRST_PATIENCE).on(words), deadline)
        if answer is not Answer.NOT_YET or deadline.passed():
            return answer
        jobs, has_doubled = self.settings.jobs or default_jobs(), words > 2 * self._started_from
        if has_doubled:
            problem = self._start_over(assumptions)
        elif jobs > 1 and (posed := self.engine.pose_race()):
            problem = Problem(*posed)
        else:
            return answer
        return self._race(problem, has_doubled, assumptions, jobs, deadline) if jobs > 1 else answer

    def _start_over(self, assumptions: bytes) -> Problem:
        """Starts a new engine on the clauses as written, for circuits, goals and specialists."""
        assumed, former = tuple(memoryview(assumptions).cast("i")), self.engine
        formula = Formula(self.ledger.since(0)[: 4 * former.taken])
        formula = with_variables(formula, [*assumed, *self._fixed_phases])
        engine = Incremental(self.settings.lineup.members[0].options, self.settings.seed, formula)
        engine.succeed(former, assumptions)
        self._former_work.update(former.counters())
        self.engine, self._started_from = engine, former.taken
        return Problem(formula, assumed)

    def _race(
        self, problem: Problem, as_written: bool, assumptions: bytes, jobs: int, deadline: Deadline
    ) -> Answer:
        from portfolio.incremental.racing import Lead, race_beside

        engine, settings = self.engine, self.settings
        lead = Lead(engine, problem.original, TURN_TICKS)
        memory = settings.memory or default_memory()
        context = RaceContext(deadline, settings.warn, settings.share, memory, host=lead)
        context = context._replace(progress=settings.progress)
        race = race_beside(problem, as_written, settings.lineup, jobs, settings.seed, context)
        self.race = race
        if race is None or race.status is Status.UNKNOWN:
            return lead.answer
        if race._model is not None:
            engine.adopt(race._model.values())
            return Answer.SAT
        given = dict(zip(problem.assumptions, memoryview(assumptions).cast("i"), strict=True))
        self.core = list(dict.fromkeys(given[literal] for literal in race.core or ()))
        self._lesson = array("i", [*(-literal for literal in self.core), 0]).tobytes()
        return Answer.UNSAT
