"""A hard call of a solver object becomes a race, which its own engine leads."""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

from engines.answer import Answer
from engines.formula import Formula
from engines.sharing.seat import Seat
from portfolio.configuration.model import Config, Lineup
from portfolio.errors import RaceError
from portfolio.race.context import RaceContext
from portfolio.race.control.coordinator import Coordinator
from portfolio.race.planning.plan import Plan
from portfolio.race.planning.problem import Problem
from portfolio.race.planning.specialists import choose_specialists
from portfolio.race.stages import within_memory
from portfolio.result import Result
from portfolio.system.descriptors import fill_standard_descriptors
from portfolio.system.lifetime import signals_held


class Lead:
    """The `Host` of a race."""

    def __init__(self, engine: Any, formula: Formula, turn_ticks: int) -> None:
        self.answer = Answer.NOT_YET
        self._engine, self._formula, self._turn_ticks = engine, formula, turn_ticks

    @contextmanager
    def seated(self, memory: memoryview, seat: Seat) -> Iterator[None]:
        try:
            self._engine.enter(memory, seat, self._formula)
            yield
        finally:
            with signals_held():
                self._engine.leave()

    def take_turn(self) -> bool:
        self.answer = self._engine.run(self._turn_ticks)
        return self.answer is not Answer.NOT_YET

    def freeze(self, variables: list[int]) -> None:
        self._engine.freeze(self._formula, variables)


def race_beside(
    problem: Problem, as_written: bool, lineup: Lineup, jobs: int, seed: int, context: RaceContext
) -> Result | None:
    """Races the other jobs beside `context.host`. Returns None if the host must go on alone.

    Circuits and specialists need the clauses `as_written`, not simplified. A specialist also blames
    all assumptions, and a program may lose more by such a core than the race would gain.
    """
    fill_standard_descriptors()
    configs = [config.without_symmetry() for config in lineup.members + lineup.extras]
    first, *others = configs if as_written else map(_without_circuits, configs)
    specialists = lineup.specialists if as_written and not problem.assumptions else ()
    lineup = Lineup((first,), tuple(others), simplify_once=True, split=lineup.split)
    lineup, jobs = within_memory(lineup, jobs, problem, context)
    if jobs == 1:
        return None
    plan = Plan(lineup, jobs, seed, choose_specialists(specialists, problem.original), hosted=True)
    try:
        return Coordinator(problem, plan, context).run()
    except RaceError as error:
        context.warn(f"{error}; going on with one job")
        return None


def _without_circuits(config: Config) -> Config:
    return config._replace(options={**config.options, "merge_gates": False})
