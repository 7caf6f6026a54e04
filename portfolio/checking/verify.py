"""Reads an answer's file, has it checked, and words the verdict."""

from __future__ import annotations

import os
from collections.abc import Callable
from typing import Any

from engines.formula import Formula
from portfolio.checking.backward import Checker
from portfolio.checking.drat import DratReader, Malformed
from portfolio.checking.formats import is_binary, other_format
from portfolio.deadline import Deadline
from portfolio.dimacs.stream import (
    Chunks,
    StreamError,
    decoded,
    display_name,
    open_chunks,
    peek,
    unpacked,
)
from portfolio.errors import PortfolioError
from portfolio.result import Verdict
from portfolio.sources.loading import load_formula
from portfolio.system.memory import default_limit

SNIFFED_BYTES = 1 << 16


def check_answer(
    source: Any, model: Any, proof: Any, warn: Callable[[str], None] | None
) -> Verdict:
    formula = load_formula(source, Deadline(), warn)
    if proof is not None:
        return _check_file(formula, os.fsdecode(proof), _check_proof)
    from portfolio.checking.models import check_literals, check_output

    if isinstance(model, str | os.PathLike):
        return _check_file(formula, os.fsdecode(model), check_output)
    return check_literals(formula, model)


def _check_file(
    formula: Formula, path: str, check: Callable[[Formula, Chunks], Verdict]
) -> Verdict:
    name = display_name(path)
    try:
        with open_chunks(path, Deadline()) as chunks:
            verdict = check(formula, unpacked(chunks, default_limit()))
    except (Malformed, StreamError) as error:
        verdict = Verdict(False, str(error))
    except OSError as error:
        raise PortfolioError(f"{name}: cannot read it: {error.strerror}") from error
    return Verdict(verdict.holds, f"{name}: {verdict.reason}")


def _check_proof(formula: Formula, chunks: Chunks) -> Verdict:
    head, chunks = peek(chunks, SNIFFED_BYTES)
    try:
        verdict = _check_drat(formula, chunks, is_binary(head))
    except Malformed as error:
        verdict = Verdict(False, str(error))
    if not verdict and (other := other_format(head)):
        return Verdict(False, f"this looks like {other} ({verdict.reason})")
    return verdict


def _check_drat(formula: Formula, chunks: Chunks, binary: bool) -> Verdict:
    checker = Checker(formula)
    reader = DratReader(checker, binary)
    for chunk in chunks if binary else decoded(chunks):
        reader.feed(chunk)
    reader.finish()
    if not checker.refuted:
        return Verdict(False, "the proof ends without refuting the formula")
    failed = checker.check_backwards()
    if failed is not None:
        return Verdict(False, f"{reader.describe(failed)}: the lemma is neither RUP nor RAT")
    return Verdict(
        True,
        f"the proof refutes the formula; {checker.checked} of {checker.lemmas} lemmas were "
        f"needed, {checker.by_rat} of them RAT",
    )
