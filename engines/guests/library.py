"""CaDiCaL and Kissat, through the Python classes of python-sat."""

from __future__ import annotations

from collections.abc import Mapping
from typing import Any

from pysat.solvers import Cadical300, Kissat404

from engines.answer import Answer
from engines.contract import Engine
from engines.formula import Formula
from engines.guests.feed import feed_lists

# Each call starts CaDiCaL's search afresh, so its budgets grow with the conflicts so far.
LEAST_CONFLICTS = 2000
TICKS_A_PROPAGATION = 10


class Library(Engine):
    def __init__(self, formula: Formula, options: Mapping[str, Any], seed: int) -> None:
        super().__init__(formula, options, seed)
        self._variables = formula.used_variables
        self._solver = self._create()
        feed_lists(formula, seed, self._solver.add_clause)

    def _create(self) -> Any:
        raise NotImplementedError

    def model(self) -> bytes:
        # Pad the model, which may lack the last variables if they occur only in tautologies.
        values = bytes(literal > 0 for literal in self._solver.get_model())
        return values.ljust(self._variables, b"\0")


class Kissat(Library):
    """Kissat can be called only once, so it ignores the budget. It reports no statistics."""

    def _create(self) -> Any:
        return Kissat404()

    def run(self, ticks: int) -> Answer:
        return Answer.SAT if self._solver.solve() else Answer.UNSAT


class Cadical(Library):
    def _create(self) -> Any:
        return Cadical300()

    def run(self, ticks: int) -> Answer:
        self._solver.conf_budget(LEAST_CONFLICTS + self.counters()["conflicts"] // 4)
        answers = {None: Answer.NOT_YET, True: Answer.SAT, False: Answer.UNSAT}
        return answers[self._solver.solve_limited()]

    def counters(self) -> dict[str, int]:
        told = self._solver.accum_stats()
        return {**super().counters(), **told, "ticks": TICKS_A_PROPAGATION * told["propagations"]}
