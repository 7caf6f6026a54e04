"""Checks a model: a list of literals, or a solver's output."""

from __future__ import annotations

import json
from collections.abc import Iterable, Mapping
from itertools import chain
from typing import Any

import numpy as np
from numpy.typing import NDArray

from engines.formula import Formula
from portfolio.checking.model_text import ONE_AT_A_TIME, ModelReader
from portfolio.checking.steps import Malformed
from portfolio.dimacs.stream import CHUNK, Chunks, at_most, decoded, peek
from portfolio.result import Verdict
from portfolio.sources.values import as_integer, is_truth_value, misleading_kind

LITERALS_AT_ONCE = 1 << 20
# JSON is read whole, into objects that take up to this many times its size.
JSON_GROWTH = 32
# This allows for a model with a literal on each line, indented, and the reports of 1,024 jobs.
JSON_BYTES_A_VARIABLE, SPARE_JSON_BYTES = 32, 16 << 20


def check_output(formula: Formula, chunks: Chunks, memory: int) -> Verdict:
    """Checks a model in the competition's format, MiniSat's result file, or `solve --json`."""
    head, text = peek(decoded(chunks), CHUNK)
    if head.lstrip().startswith(b"{"):
        needed = JSON_BYTES_A_VARIABLE * formula.variables + SPARE_JSON_BYTES
        most = min(needed, memory // JSON_GROWTH)
        cause = f"its JSON is past the limit of {most} bytes; give the model as `v` lines"
        return check_literals(formula, _json_model(b"".join(at_most(most, text, cause))))
    reader = ModelReader()
    pieces = (np.frombuffer(reader.feed(chunk), np.int64) for chunk in chain(text, [b"\n"]))
    verdict = _check(formula, pieces)
    if not (verdict or reader.has_values):
        cause = "it has no `v` lines (was the solver told to print no model?)"
        return Verdict(False, f"{cause}, so {verdict.reason}")
    return verdict


def _json_model(text: bytes) -> list[Any]:
    try:
        model = json.loads(text).get("model")
    except (ValueError, RecursionError) as error:
        if (
            isinstance(error, json.JSONDecodeError)
            and error.msg == "Extra data"
            and error.doc[error.pos] == "{"
        ):
            raise Malformed(
                f"line {error.lineno}: a second answer starts; {ONE_AT_A_TIME}"
            ) from None
        raise Malformed(f"not valid JSON: {error}") from None
    if not isinstance(model, list):
        raise Malformed("the JSON holds no model")
    return model


def check_literals(formula: Formula, model: Iterable[Any]) -> Verdict:
    """`model` gives the true literals, or maps variables to their values."""
    if isinstance(model, Mapping):
        return _check_assignment(formula, model)
    if kind := misleading_kind(model):
        raise TypeError(f"a model is literals, a dict of truth values or a path, not {kind}")
    literals = []
    for literal in model:
        number = literal if type(literal) is int else as_integer(literal)
        if number is None or abs(number) >= 2**62:
            return Verdict(False, f"the model holds {literal!r}, which is no literal")
        literals.append(number)
    return _check(formula, [np.array(literals, np.int64)])


def _check_assignment(formula: Formula, model: Mapping[Any, Any]) -> Verdict:
    literals = []
    for key, value in model.items():
        variable = as_integer(key) or 0
        if variable <= 0 or not (is_truth_value(value) or as_integer(value) in (0, 1)):
            cause = f"the model maps {key!r} to {value!r}, not a variable to True or False"
            return Verdict(False, cause)
        literals.append(variable if value else -variable)
    return check_literals(formula, literals)


def _check(formula: Formula, pieces: Iterable[NDArray[np.int64]]) -> Verdict:
    """Checks arrays of true literals. A variable that they leave out satisfies no clause."""
    # Negative literals index from the end.
    is_true = np.zeros(2 * formula.variables + 1, bool)
    for model in pieces:
        foreign = model[(model == 0) | (np.abs(model) > formula.variables)]
        if foreign.size:
            cause = f"the model holds {foreign[0]}, which is no literal of the formula"
            return Verdict(False, cause)
        is_true[model] = True
        both = model[is_true[-model]]
        if both.size:
            return Verdict(False, f"the model makes variable {abs(both[0])} both true and false")
    literals = np.frombuffer(formula.buffer, np.int32)
    clauses = open_hits = 0
    for start in range(0, literals.size, LITERALS_AT_ONCE):
        block = literals[start : start + LITERALS_AT_ONCE]
        running = open_hits + np.cumsum(is_true[block])
        at_ends = running[block == 0]
        unsatisfied = np.flatnonzero(np.diff(at_ends, prepend=0) == 0)
        if unsatisfied.size:
            number = clauses + unsatisfied[0] + 1
            return Verdict(False, f"the model does not satisfy clause {number}")
        clauses += at_ends.size
        open_hits = int(running[-1] - (at_ends[-1] if at_ends.size else 0))
    return Verdict(True, f"the model satisfies all {formula.clauses} clauses")
