"""Checks a proof that is in a store: forwards to a conflict, then backwards on all threads."""

from __future__ import annotations

import threading
from collections.abc import Callable, Iterator

from engines.formula import Formula
from portfolio.checking.agenda import Abandoned, Agenda
from portfolio.checking.effort import Effort, Phase
from portfolio.checking.holders import Holders
from portfolio.checking.lemmas import LemmaChecker
from portfolio.checking.memory import Allowance
from portfolio.checking.roots import Roots
from portfolio.checking.store import Store
from portfolio.checking.trimmed import TrimmedProof
from portfolio.result import Verdict

# Each thread watches all live clauses for itself, which a short proof does not repay.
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
        """`records`: whether LRAT is to be written."""
        self._store, self._effort, self._records = store, effort, records
        self._checkers: list[LemmaChecker] = []

    def judge(self, describe: Callable[[int], str]) -> Verdict:
        """`describe` tells where a lemma stands, by its number."""
        roots = roots_of(self._store, self._effort)
        if not roots.conflict:
            return Verdict(False, "the proof ends without refuting the formula")
        lemmas = max(0, roots.end - self._store.inputs)
        threads = min(self._effort.threads, 1 + lemmas // LEMMAS_A_THREAD)
        while not self._fits(roots, threads):
            threads //= 2
        if failures := [checker for checker in self._checkers if checker.failed]:
            checker = max(failures, key=lambda checker: checker.failed)
            fault = "is neither RUP nor RAT"
            if checker.failed_by_witness():
                fault = "is not RUP, and its witness does not hold"
            return Verdict(False, f"{describe(checker.failed)}: the lemma {fault}")
        by_witness = f" and {self.count('by_witness')} SR" if self.count("by_witness") else ""
        return Verdict(
            True,
            f"the proof refutes the formula; {self.count('checked')} of {lemmas} lemmas were "
            f"needed, {self.count('by_rat')} of them RAT{by_witness}",
        )

    def count(self, counter: str) -> int:
        return sum(getattr(checker, counter) for checker in self._checkers)

    def lrat(self, binary: bool) -> Iterator[bytes]:
        """Of a proof that holds, and needs no witness."""
        proof = TrimmedProof(self._checkers, binary)
        for text in proof:
            self._effort.look(Phase.WRITING, proof.share_written())
            yield text

    def _fits(self, roots: Roots, threads: int) -> bool:
        """Checks from the start. False if that takes fewer threads, for lack of memory."""
        self._checkers = []
        try:
            agenda = Agenda(roots, threads)
            holders = Holders(agenda)
            for thread in range(threads):
                self._checkers.append(LemmaChecker(agenda, holders, thread, self._records))
            self._checkers[0].need_refutation()
            self._run(agenda)
        except MemoryError:
            if threads == 1:
                raise
            return False
        if not (self.count("failed") or agenda.is_done()):
            raise RuntimeError("the checker has passed over a lemma that is needed")
        return True

    def _run(self, agenda: Agenda) -> None:
        errors: list[BaseException] = []

        def work(checker: LemmaChecker) -> None:
            try:
                checker.run()
            except Abandoned:
                pass
            except BaseException as error:
                # A traceback would keep the checker, and its memory, alive.
                errors.append(error.with_traceback(None))
            finally:
                agenda.stop()

        lemmas, started = max(1, agenda.lemmas_left()), []
        try:
            for checker in self._checkers:
                thread = threading.Thread(target=work, args=[checker], daemon=True)
                try:
                    thread.start()
                except RuntimeError:
                    break
                started.append(thread)
            if not started:
                work(self._checkers[0])
            for thread in started:
                while thread.is_alive():
                    self._effort.look(Phase.CHECKING, 1 - agenda.lemmas_left() / lemmas)
                    thread.join(self._effort.deadline.patience())
        finally:
            agenda.stop()
            for thread in started:
                thread.join()
        if errors:
            raise errors.pop()
