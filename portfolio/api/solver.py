"""The solver object: PySAT's methods and meanings, on a `Session`."""

from __future__ import annotations

import time
from collections.abc import Iterable, Iterator
from typing import Any, Self

from portfolio.api.arguments import (
    log_warning,
    seconds,
    split_choice,
    switch,
    tolerance,
    whole_number,
)
from portfolio.configuration.library import ConfigChoice, NameOrPath, choose_lineup
from portfolio.deadline import Deadline
from portfolio.defaults import MAX_JOBS, preset_jobs, preset_memory
from portfolio.errors import PortfolioError
from portfolio.incremental.lacking import CARDINALITIES, PROOFS, WARM_START, Lacking, lack
from portfolio.incremental.session import NO_BUDGETS, Settings
from portfolio.incremental.state import Interrupt, State
from portfolio.race.planning.plan import MAX_SEED
from portfolio.sizes import parse_size
from portfolio.sources.literals import checked_literals
from portfolio.sources.loading import load_formula, plain_clauses

NAME = "portfolio"
STATISTICS = ("restarts", "conflicts", "decisions", "propagations")
CONFLICTS, PROPAGATIONS, DECISIONS = range(3)
MOST_BUDGET = 2**62


class Solver(Lacking):
    """Answers many related questions, and keeps what it has learned.

    Args:
        bootstrap_with: The first clauses, in any form that `portfolio.solve` takes.
        use_timer: Whether `time` and `time_accum` measure.
        jobs: Cores for a hard call. By default, those that this process may use.
        configs, lineup: As for `portfolio.solve`. The first member searches in this process, and
            must be CDCL with VSIDS or VMTF. The others join it in a hard call.
        seed, memory: As for `portfolio.solve`. The memory limit is for those others.
        strict, relaxed: As for `portfolio.solve`, for clauses that come from a file.
        name, incr, with_proof, warm_start, native_card: As PySAT takes them. The last three are
            not implemented.
    """

    def __init__(
        self,
        bootstrap_with: Any = None,
        use_timer: bool = False,
        *,
        jobs: int | None = None,
        configs: ConfigChoice | Iterable[ConfigChoice] | None = None,
        lineup: NameOrPath | None = None,
        seed: int = 0,
        memory: int | str | None = None,
        split: str | None = None,
        strict: bool = False,
        relaxed: bool = False,
        name: str = NAME,
        incr: bool = False,
        with_proof: bool = False,
        warm_start: bool = False,
        native_card: bool = False,
    ) -> None:
        if name != NAME:
            raise ValueError(f"name must be {NAME!r} or left out, not {name!r}")
        if with_proof or warm_start or native_card:
            raise lack(PROOFS if with_proof else WARM_START if warm_start else CARDINALITIES)
        self._settings = Settings(
            choose_lineup(configs, lineup).splitting(split_choice(split)),
            preset_jobs() if jobs is None else whole_number("jobs", jobs, 1, MAX_JOBS),
            whole_number("seed", seed, 0, MAX_SEED),
            log_warning,
            memory=preset_memory() if memory is None else parse_size(memory),
        )
        self._tolerance = tolerance(strict, relaxed)
        self._state: State | None = None
        self._interrupt = Interrupt()
        self.new(bootstrap_with, use_timer)

    def new(self, bootstrap_with: Any = None, use_timer: bool = False) -> None:
        """After `delete`, starts again with the same settings. Otherwise it does nothing."""
        if self._state is not None:
            return
        state = State(self._settings, switch("use_timer", use_timer))
        # If the clauses are refused, stay deleted rather than answer for an empty formula.
        if bootstrap_with is not None:
            self._append(state, bootstrap_with)
        self._interrupt.successor = state.interrupt
        self._state, self._interrupt, self._timer = state, state.interrupt, state.timer

    def delete(self) -> None:
        """Frees its memory. Dropping the last reference does so too."""
        self._state = None

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *exception: object) -> None:
        self.delete()

    def __reduce__(self) -> str:
        raise TypeError("a Solver cannot be copied or pickled; give its clauses to a new one")

    def _alive(self) -> State:
        if (state := self._state) is None:
            raise PortfolioError("this Solver has been deleted")
        return state

    def add_clause(self, clause: Iterable[int], no_return: bool = True) -> bool | None:
        """With `no_return=False`, returns False if propagation refutes the clauses so far."""
        state = self._state or self._alive()
        state.session.ledger.add(clause)
        return None if no_return else state.seems_satisfiable()

    def append_formula(self, formula: Any, no_return: bool = True) -> bool | None:
        """Adds all of its clauses, or raises and adds none. `no_return` is as for `add_clause`."""
        state = self._alive()
        self._append(state, formula)
        return None if no_return else state.seems_satisfiable()

    def _append(self, state: State, formula: Any) -> None:
        ledger = state.session.ledger
        if getattr(formula, "atmosts", None):
            raise lack(CARDINALITIES)
        if (clauses := plain_clauses(formula)) is not None:
            ledger.add_all(clauses)
        else:
            loaded = load_formula(formula, Deadline(), self._tolerance)
            ledger.add_words(bytes(loaded.buffer))
            ledger.declare(loaded.variables)

    def solve(
        self, assumptions: Iterable[int] = (), timeout: float | str | None = None
    ) -> bool | None:
        """Whether the clauses and the assumptions can all hold.

        None if `timeout` seconds of wall-clock time pass first, or after `interrupt`.
        """
        return self._solve(self._alive(), assumptions, timeout)

    def solve_limited(
        self,
        assumptions: Iterable[int] = (),
        expect_interrupt: bool = False,
        timeout: float | str | None = None,
    ) -> bool | None:
        """Like `solve`, but also returns None once a budget is spent. It uses the budgets up."""
        return self._solve(self._alive(), assumptions, timeout, True, expect_interrupt)

    def _solve(
        self,
        state: State,
        assumptions: Any,
        timeout: float | str | None,
        limited: bool = False,
        expect_interrupt: bool = False,
    ) -> bool | None:
        session, budgets = state.session, state.budgets if limited else NO_BUDGETS
        if self._clears_budgets(limited):
            state.budgets = NO_BUDGETS
        interrupt = state.interrupt if self._heeds_interrupt(expect_interrupt) else None
        deadline = Deadline(None if timeout is None else seconds("timeout", timeout), interrupt)
        with state.turn():
            assumed = state.packed(assumptions)
            state.status = None
            try:
                state.status = status = session.solve(assumed, budgets, deadline)
            finally:
                state.timer.count(deadline.elapsed())
            if session.race is not None:
                for worker in session.race.workers:
                    state.others_work.update({name: getattr(worker, name) for name in STATISTICS})
        return status

    def _heeds_interrupt(self, expected: bool) -> bool:
        return True

    def _clears_budgets(self, limited: bool) -> bool:
        return limited

    def conf_budget(self, budget: int = -1) -> None:
        """Limits the conflicts of the next `solve_limited`; 0 or -1 is no limit."""
        self._set_budget(CONFLICTS, budget)

    def prop_budget(self, budget: int = -1) -> None:
        """Limits propagations, like `conf_budget`. The last run of them may pass the limit."""
        self._set_budget(PROPAGATIONS, budget)

    def dec_budget(self, budget: int = -1) -> None:
        """Limits the decisions other than assumptions, like `conf_budget`."""
        self._set_budget(DECISIONS, budget)

    def _set_budget(self, kind: int, budget: int) -> None:
        limit = max(0, whole_number("budget", budget, -MOST_BUDGET, MOST_BUDGET))
        if state := self._state:
            budgets = list(state.budgets)
            budgets[kind] = limit
            state.budgets = budgets[0], budgets[1], budgets[2]

    def interrupt(self) -> None:
        """From any thread, makes running and later calls give None until `clear_interrupt`."""
        self._interrupt.raised = True

    def clear_interrupt(self) -> None:
        self._interrupt.raised = False

    def get_status(self) -> bool | None:
        """What the last call answered."""
        return state.status if (state := self._state) else None

    def get_model(self) -> list[int] | None:
        """After True, returns the checked model: the true literal of each variable 1, 2, ..."""
        state = self._state
        return state.session.ledger.model() if state and state.status else None

    def get_core(self) -> list[int] | None:
        """After False, returns assumptions that cannot hold together, or None if it used none."""
        state = self._state
        core = state.session.core if state and state.status is False else ()
        return list(core) or None

    def enum_models(
        self, assumptions: Iterable[int] = (), projection: Iterable[int] = ()
    ) -> Iterator[list[int]]:
        """Yields each model, or just its `projection`, and adds a clause that blocks it."""
        assumed = checked_literals(assumptions, "the list of assumptions")
        shown = checked_literals(projection, "the projection")
        if any(variable < 0 for variable in shown) or len(set(shown)) < len(shown):
            raise ValueError("a projection has positive variables, each once")
        state = self._alive()
        while self._solve(state, assumed, None):
            model = state.session.ledger.model()
            if shown and max(shown) > len(model):
                raise ValueError(f"the projection has variable {max(shown)}, but no clause has")
            model = [model[variable - 1] for variable in shown] if shown else model
            state.session.ledger.add([-literal for literal in model])
            yield model
            if state is not self._state:
                raise PortfolioError("this Solver has been deleted since the last model")

    def propagate(
        self, assumptions: Iterable[int] = (), phase_saving: int = 0
    ) -> tuple[bool, list[int]]:
        """Returns whether unit propagation meets no conflict, and the literals that it assigns.

        Literals that follow from the clauses alone are left out. With `phase_saving`, the search
        tries the returned literals first.
        """
        state, started = self._alive(), time.monotonic()
        with state.turn():
            holds, implied = state.session.propagate(state.packed(assumptions))
            if phase_saving:
                state.session.prefer(implied, lasting=False)
        state.timer.count(time.monotonic() - started)
        return holds, memoryview(implied).cast("i").tolist()

    def set_phases(self, literals: Iterable[int] = (), hard: bool = False) -> None:
        """From now on, a decision on one of these variables gives it this sign."""
        state = self._alive()
        with state.turn():
            state.session.prefer(state.packed(literals, "the list of phases"), lasting=True)

    def simplify(self) -> None:
        """Runs a round of simplifying now. Calls do so by themselves, once it may pay."""
        state = self._alive()
        with state.turn():
            state.session.simplify()

    def nof_vars(self) -> int:
        """The greatest variable that it has been given."""
        return self._alive().session.ledger.variables

    def nof_clauses(self) -> int:
        """The number of clauses that it has been given."""
        return self._alive().session.ledger.clauses

    def accum_stats(self) -> dict[str, int]:
        """Restarts, conflicts, decisions and propagations, of all calls and all jobs."""
        state = self._alive()
        own, others = state.session.counters(), state.others_work
        return {name: own[name] + others[name] for name in STATISTICS}

    def time(self) -> float:
        """Wall-clock seconds of the last call, with `use_timer`."""
        return self._timer.last

    def time_accum(self) -> float:
        """Wall-clock seconds of all calls together, with `use_timer`."""
        return self._timer.total
