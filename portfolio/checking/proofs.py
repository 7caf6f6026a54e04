"""Checks a proof's file, in whichever format it is."""

from __future__ import annotations

from collections.abc import Callable, Iterable
from typing import NamedTuple

from engines.formula import Formula
from portfolio.checking.certificates import check_certificate
from portfolio.checking.drat import DratReader
from portfolio.checking.effort import Effort
from portfolio.checking.formats import has_dsr_marks, is_binary, is_certificate, other_format
from portfolio.checking.lrat import LratChecker
from portfolio.checking.lrat_shape import LratShape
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
    """This is called once, with all the pieces of the proof."""


def judge_store(
    store: Store, effort: Effort, lrat: LratOutput | None, describe: Callable[[int], str]
) -> Verdict:
    """Checks the proof in the store, and writes `lrat` only if the proof holds."""
    backward = BackwardPass(store, effort, records=lrat is not None)
    verdict = backward.judge(describe)
    if verdict and lrat:
        if backward.counts["SR"]:
            raise PortfolioError("the proof holds, but by SR steps, which LRAT cannot express")
        lrat.write(backward.lrat(lrat.binary))
    return verdict


class ProofCheck:
    def __init__(self, formula: Formula, effort: Effort, lrat: LratOutput | None) -> None:
        self._formula, self._effort, self._lrat = formula, effort, lrat
        self._binary = self._dsr_marks = self._saw_witness = False

    def judge(self, read: Callable[[], Chunks | None]) -> Verdict:
        """Checks a proof. `read` returns the file from its start, or None if it no longer can."""
        head, chunks = peek(read() or iter(()), SNIFFED_BYTES)
        if is_certificate(head):
            if self._lrat:
                raise PortfolioError("a certificate cannot be written as LRAT")
            return check_certificate(self._formula, chunks, self._effort)
        self._binary, self._dsr_marks = is_binary(head), has_dsr_marks(head)
        shape = LratShape(self._formula.clauses, self._binary)
        chunks = shape.examine(self._steps(chunks))
        if shape.is_lrat:
            return self._as_lrat(chunks)
        verdict = self._as_sr(chunks)
        # In plain DRAT a lemma may repeat its first literal, which reads as a witness.
        if not verdict and self._saw_witness and (again := read()):
            verdict = self._as_sr(self._steps(again), takes_witnesses=False) or verdict
        # The file may still be LRAT that is damaged, or laid out in an unusual way.
        if not verdict and (again := read()):
            as_lrat = self._as_lrat(self._steps(again))
            verdict = as_lrat if as_lrat or shape.additions else verdict
        if not verdict and (other := other_format(head)):
            return Verdict(False, f"this looks like {other} ({verdict.reason})")
        return verdict

    def _steps(self, chunks: Chunks) -> Chunks:
        return chunks if self._binary else decoded(chunks)

    def _as_sr(self, chunks: Chunks, takes_witnesses: bool = True) -> Verdict:
        store = store_of(self._formula, self._effort)
        store.takes_witnesses = takes_witnesses
        reader = DratReader(store, self._binary, self._dsr_marks)
        verdict = _feed(reader, chunks)
        self._saw_witness |= store.saw_witness
        if verdict is None:
            verdict = judge_store(
                store,
                self._effort,
                self._lrat,
                lambda lemma: reader.describe(store.place_of(lemma)),
            )
        return _read_as("SR" if store.saw_witness else "DRAT", verdict)

    def _as_lrat(self, chunks: Chunks) -> Verdict:
        allowance = Allowance(self._effort.memory)
        # To write trimmed LRAT, also collect the steps in a store and check them again as DRAT.
        store = store_of(self._formula, self._effort, allowance) if self._lrat else None
        listener = None if store is None else DratReader(store, binary=False).take_step
        checker = LratChecker(self._formula, allowance, self._binary, listener)
        verdict = _feed(checker, chunks)
        if verdict is None:
            verdict = self._conclude_lrat(checker, store)
        verdict = _read_as("LRAT", verdict)
        if verdict or not checker.most_pivots:
            return verdict
        kind = "an LPR or LSR proof" if checker.most_pivots == 2 else "an LSR proof"
        advice = "check the PR or SR proof that it was made from"
        return Verdict(False, f"this looks like {kind}; {advice} ({verdict.reason})")

    def _conclude_lrat(self, checker: LratChecker, store: Store | None) -> Verdict:
        """Gives the verdict on an LRAT proof whose steps have all held."""
        if not checker.refuted:
            return Verdict(False, "the proof ends without the empty clause")
        if store is not None:
            return judge_store(store, self._effort, self._lrat, lambda lemma: "as DRAT")
        counts = f"{checker.lemmas} lemmas were checked, {checker.by_rat} of them RAT"
        return Verdict(True, f"the proof refutes the formula; {counts}")


def _feed(reader: StepReader, chunks: Chunks) -> Verdict | None:
    try:
        for chunk in chunks:
            reader.feed(chunk)
        reader.finish()
    except Malformed as error:
        return Verdict(False, str(error))
    return None


def _read_as(name: str, verdict: Verdict) -> Verdict:
    if verdict:
        return Verdict(True, f"read as {name}, {verdict.reason}")
    return Verdict(False, f"{verdict.reason}; it was read as {name}")
