"""What a solver object keeps beside its session, and begins anew with each formula."""

from __future__ import annotations

import threading
from collections import Counter
from typing import Any

from portfolio.errors import PortfolioError
from portfolio.incremental.session import NO_BUDGETS, Budgets, Session, Settings


class Interrupt:
    """An interrupt flag. `new` chains a clear one to it, and a call still running heeds both."""

    def __init__(self) -> None:
        self.raised = False
        self.successor: Interrupt | None = None

    def is_set(self) -> bool:
        interrupt = self
        while not interrupt.raised and interrupt.successor:
            interrupt = interrupt.successor
        return interrupt.raised


class State:
    """All that belongs to one formula, from `new` to `delete`.

    A call keeps the state that it began with, so that it cannot answer for a later formula.
    """

    def __init__(self, settings: Settings, use_timer: bool) -> None:
        self.session = Session(settings)
        self.interrupt = Interrupt()
        self.status: bool | None = None
        self.budgets: Budgets = NO_BUDGETS
        self.timer = Timer(use_timer)
        self.others_work: Counter[str] = Counter()
        self._busy = threading.Lock()

    def turn(self) -> threading.Lock:
        if self._busy.locked():
            raise PortfolioError("this Solver is in the middle of another call")
        return self._busy

    def seems_satisfiable(self) -> bool:
        with self.turn():
            if not self.session.is_refuted():
                return True
            self.status, self.session.core = False, []
        return False

    def packed(self, literals: Any, place: str = "the list of assumptions") -> bytes:
        return b"" if literals is None else self.session.ledger.pack(literals, place)


class Timer:
    def __init__(self, is_on: bool) -> None:
        self._is_on = is_on
        self.last = self.total = 0.0

    def count(self, elapsed: float) -> None:
        if self._is_on:
            self.last = elapsed
            self.total += elapsed
