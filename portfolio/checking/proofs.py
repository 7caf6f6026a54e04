"""Checks a proof's file, in whichever format it is."""

from __future__ import annotations

from collections.abc import Callable, Iterable
from typing import NamedTuple

from engines.formula import Formula
from portfolio.checking.certificates import check_certificate
from portfolio.checking.drat import DratReader
from portfolio.checking.effort import Effort
from portfolio.checking.formats import (
    is_binary,
    is_certificate,
    looks_like_lrat,
    may_be_lrat,
    other_format,
)
from portfolio.checking.lrat import LratChecker
from portfolio.checking.memory import Allowance
from portfolio.checking.passes import BackwardPass, store_of
from portfolio.checking.steps import Malformed, StepReader
from portfolio.checking.store import Store
from portfolio.dimacs.stream import Chunks, decoded, peek
from portfolio.errors import PortfolioError
from portfolio.result import Verdict

SNIFFED_BYTES = 1 << 16


class LratOutput(NamedTuple):
    binary: bool
    write: Callable[[Iterable[bytes]], None]
    """Gets the whole proof."""


def judge_store(
    store: Store, effort: Effort, lrat: LratOutput | None, describe: Callable[[int], str]
) -> Verdict:
    """Writes `lrat` only if the proof holds."""
    backward = BackwardPass(store, effort, records=lrat is not None)
    verdict = backward.judge(describe)
    if verdict and lrat:
        if backward.count("by_witness"):
            raise PortfolioError("the proof holds, but by SR steps, which LRAT cannot express")
        lrat.write(backward.lrat(lrat.binary))
    return verdict


class ProofCheck:
    def __init__(self, formula: Formula, effort: Effort, lrat: LratOutput | None) -> None:
        self._formula, self._effort, self._lrat = formula, effort, lrat
        self._binary = self._saw_witness = False

    def judge(self, read: Callable[[], Chunks | None]) -> Verdict:
        """`read` gives the file from its start, or None if it cannot do so again.

        A proof holds if it does in any reading. If not, the likeliest gives the reason.
        """
        head, chunks = peek(read() or iter(()), SNIFFED_BYTES)
        if is_certificate(head):
            if self._lrat:
                raise PortfolioError("a certificate cannot be written as LRAT")
            return check_certificate(self._formula, chunks, self._effort)
        self._binary = is_binary(head)
        first: Callable[[Chunks], Verdict] = self._as_sr
        second: Callable[[Chunks], Verdict] = self._as_lrat
        if looks_like_lrat(head):
            first, second = second, first
        verdict = first(chunks)
        if not verdict and may_be_lrat(head) and (again := read()):
            verdict = second(again) or verdict
        # In plain DRAT a lemma may repeat its first literal, which reads as a witness.
        if not verdict and self._saw_witness and (again := read()):
            verdict = self._as_sr(again, takes_witnesses=False) or verdict
        if not verdict and (other := other_format(head)):
            return Verdict(False, f"this looks like {other} ({verdict.reason})")
        return verdict

    def _as_sr(self, chunks: Chunks, takes_witnesses: bool = True) -> Verdict:
        store = store_of(self._formula, self._effort)
        store.takes_witnesses = takes_witnesses
        reader = DratReader(store, self._binary)
        fault = self._feed(reader, chunks)
        self._saw_witness |= store.saw_witness
        if fault is not None:
            return fault
        return judge_store(
            store, self._effort, self._lrat, lambda lemma: reader.describe(store.place_of(lemma))
        )

    def _as_lrat(self, chunks: Chunks) -> Verdict:
        allowance = Allowance(self._effort.memory)
        # To be trimmed, it is checked once more, as DRAT.
        store = store_of(self._formula, self._effort, allowance) if self._lrat else None
        listener = None if store is None else DratReader(store, binary=False).take_step
        checker = LratChecker(self._formula, allowance, self._binary, listener)
        if (fault := self._feed(checker, chunks)) is not None:
            return fault
        if not checker.refuted:
            return Verdict(False, "the proof ends without the empty clause")
        if store is not None:
            return judge_store(store, self._effort, self._lrat, lambda lemma: "as DRAT")
        counts = f"{checker.lemmas} lemmas were checked, {checker.by_rat} of them RAT"
        return Verdict(True, f"the proof refutes the formula; {counts}")

    def _feed(self, reader: StepReader, chunks: Chunks) -> Verdict | None:
        try:
            for chunk in chunks if self._binary else decoded(chunks):
                reader.feed(chunk)
            reader.finish()
        except Malformed as error:
            return Verdict(False, str(error))
        return None
