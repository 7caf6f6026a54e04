"""Checks a proof that is in a store: forwards to a conflict, then backwards on all threads."""

from __future__ import annotations

import threading
from collections.abc import Callable, Iterator
from functools import partial

from engines.formula import Formula
from portfolio.checking.agenda import Abandoned, Agenda
from portfolio.checking.effort import Effort, Phase
from portfolio.checking.holders import Holders
from portfolio.checking.lemmas import LemmaChecker
from portfolio.checking.memory import Allowance
from portfolio.checking.roots import Roots
from portfolio.checking.store import Store
from portfolio.checking.stretches import Stretches
from portfolio.checking.trimmed import TrimmedProof
from portfolio.result import Verdict

# Each thread builds its own watches for all live clauses, which does not pay on a short proof.
LEMMAS_A_THREAD = 1000


def store_of(formula: Formula, effort: Effort, allowance: Allowance | None = None) -> Store:
    store = Store(formula, allowance or Allowance(effort.memory))
    while store.load_some():
        effort.look(Phase.READING)
    return store


def roots_of(store: Store, effort: Effort) -> Roots:
    roots = Roots(store)
    has_more = True
    while has_more:
        effort.look(Phase.CHECKING, 0.0)
        has_more = roots.add_some()
    return roots


class BackwardPass:
    def __init__(self, store: Store, effort: Effort, records: bool) -> None:
        """Set `records` to keep the derivations, so that LRAT can be written."""
        self._store, self._effort, self._records = store, effort, records
        self._checkers: list[LemmaChecker] = []
        self.counts: dict[str, int] = {}
        """The number of needed lemmas, by how they were shown to hold."""
        self._is_upper_bound = False

    def judge(self, describe: Callable[[int], str]) -> Verdict:
        """Checks the proof. `describe` turns a lemma's number into its location, for messages."""
        roots = roots_of(self._store, self._effort)
        if not roots.conflict:
            return Verdict(False, "the proof ends without refuting the formula")
        lemmas = max(0, roots.end - self._store.inputs)
        threads = min(self._effort.threads, 1 + lemmas // LEMMAS_A_THREAD)
        if self._records and self._store.saw_witness:
            # Whether LRAT can express the proof depends on exactly which lemmas are needed.
            threads = 1
        while not self._fits(roots, threads):
            threads //= 2
        if failures := [checker for checker in self._checkers if checker.failed]:
            checker = max(failures, key=lambda checker: checker.failed)
            fault = "is neither RUP nor RAT"
            if checker.failed_by_witness():
                fault = "is not RUP, and its witness does not hold"
            return Verdict(False, f"{describe(checker.failed)}: the lemma {fault}")
        needed = f"{'at most ' * self._is_upper_bound}{sum(self.counts.values())}"
        by_witness = f" and {self.counts['SR']} SR" if self.counts["SR"] else ""
        return Verdict(
            True,
            f"the proof refutes the formula; {needed} of {lemmas} lemmas were needed, "
            f"{self.counts['RAT']} of them RAT{by_witness}",
        )

    def lrat(self, binary: bool) -> Iterator[bytes]:
        """Yields the trimmed proof as LRAT. The proof must hold, and need no SR step."""
        proof = TrimmedProof(self._checkers, binary)
        for text in proof:
            self._effort.look(Phase.WRITING, proof.share_written())
            yield text

    def _fits(self, roots: Roots, threads: int) -> bool:
        """Runs the whole pass. Returns False if memory ran out and fewer threads may do."""
        self._checkers, self._is_upper_bound = [], False
        backward = 1 if self._effort.repeatable else threads
        try:
            agenda = Agenda(roots, backward)
            holders = Holders(agenda)
            self._checkers = self._checkers_of(agenda, holders, backward)
            self._checkers[0].need_refutation()
            if backward == threads:
                self._run([agenda], [])
            else:
                self._run_with_help(agenda, holders, threads - 1)
        except MemoryError:
            if threads == 1:
                raise
            return False
        if not (any(checker.failed for checker in self._checkers) or agenda.is_done()):
            raise RuntimeError("the checker has passed over a lemma that is needed")
        self.counts = agenda.counts()
        return True

    def _checkers_of(self, agenda: Agenda, holders: Holders, count: int) -> list[LemmaChecker]:
        return [LemmaChecker(agenda, holders, thread, self._records) for thread in range(count)]

    def _run_with_help(self, agenda: Agenda, holders: Holders, count: int) -> None:
        # Give the helpers their own agenda, or the lemmas that they use would steer the main one.
        aside = Agenda(agenda.roots, count)
        helpers = self._checkers_of(aside, holders, count)
        stretches = Stretches(agenda, 1 + count)
        self._run([agenda, aside], [partial(stretches.check, helper) for helper in helpers])
        if self._checkers[0].failed:
            return
        if self._records:
            self._checkers[0].take_records(helpers, aside)
        else:
            self._is_upper_bound = agenda.take_over(aside)

    def _run(self, agendas: list[Agenda], helpers: list[Callable[[], None]]) -> None:
        """Runs all threads until a checker ends or any raises. The checkers use `agendas[0]`."""
        errors: list[BaseException] = []

        def stop() -> None:
            for agenda in agendas:
                agenda.stop()

        def work(task: Callable[[], None]) -> None:
            try:
                task()
            except Abandoned:
                pass
            except BaseException as error:
                # A traceback would keep the checker, and its memory, alive.
                errors.append(error.with_traceback(None))
            if errors or task not in helpers:
                stop()

        tasks = [checker.run for checker in self._checkers] + helpers
        lemmas, started = max(1, len(agendas[0].unreached())), []
        try:
            for task in tasks:
                thread = threading.Thread(target=work, args=[task], daemon=True)
                try:
                    thread.start()
                except RuntimeError:
                    break
                started.append(thread)
            if not started:
                work(tasks[0])
            for thread in started:
                while thread.is_alive():
                    self._effort.look(Phase.CHECKING, 1 - len(agendas[0].unreached()) / lemmas)
                    thread.join(self._effort.deadline.patience())
        finally:
            stop()
            for thread in started:
                thread.join()
        if errors:
            raise errors.pop()
