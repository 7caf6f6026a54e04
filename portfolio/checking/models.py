"""Checks a model: a list of literals, or a solver's output."""

from __future__ import annotations

import json
import re
from collections.abc import Iterable, Mapping
from typing import Any

import numpy as np
from numpy.typing import NDArray

from engines.formula import Formula
from portfolio.checking.formats import NO_NUMBER
from portfolio.checking.steps import Malformed
from portfolio.dimacs.stream import Chunks, decoded
from portfolio.errors import printable
from portfolio.result import Verdict
from portfolio.sources.values import as_integer, is_truth_value, misleading_kind

LITERALS_AT_ONCE = 1 << 22
SAYS_SAT = (b"s SATISFIABLE", b"SAT", b"SATISFIABLE")
ONE_AT_A_TIME = "the output has several models, so check one at a time"
CLOSING_ZERO, NOT_ZERO = re.compile(rb"0(?<!\S0)(?!\S)"), re.compile(rb"[1-9]")


def check_output(formula: Formula, chunks: Chunks) -> Verdict:
    """Checks a model in the competition's format, MiniSat's result file, or `solve --json`."""
    text = b"".join(decoded(chunks))
    if text.lstrip().startswith(b"{"):
        return check_literals(formula, _json_model(text))
    lines = _value_lines(text)
    words = b" ".join(lines).strip()
    literals = np.fromstring(words, np.int64, sep=" ") if words else np.zeros(0, np.int64)
    verdict = _check(formula, np.trim_zeros(literals, "b"))
    if not (verdict or lines):
        cause = "it has no `v` lines (was the solver told to print no model?)"
        return Verdict(False, f"{cause}, so {verdict.reason}")
    return verdict


def _value_lines(text: bytes) -> list[bytes]:
    values: list[bytes] = []
    ended = False
    for number, line in enumerate(map(bytes.strip, text.splitlines()), 1):
        if not line or line.startswith(b"c"):
            continue
        if line in SAYS_SAT:
            ended = ended or bool(values)
            continue
        values.append(line.removeprefix(b"v"))
        if NO_NUMBER.search(values[-1]):
            found = printable(line[:40].decode(errors="replace"))
            raise Malformed(f"line {number}: expected a model, found '{found}'")
        zero = None if ended else CLOSING_ZERO.search(values[-1])
        ended = ended or bool(zero)
        if ended and NOT_ZERO.search(values[-1], zero.end() if zero else 0):
            raise Malformed(f"line {number}: a second model starts; {ONE_AT_A_TIME}")
    return values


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
    return _check(formula, np.array(literals, np.int64))


def _check_assignment(formula: Formula, model: Mapping[Any, Any]) -> Verdict:
    literals = []
    for key, value in model.items():
        variable = as_integer(key) or 0
        if variable <= 0 or not (is_truth_value(value) or as_integer(value) in (0, 1)):
            cause = f"the model maps {key!r} to {value!r}, not a variable to True or False"
            return Verdict(False, cause)
        literals.append(variable if value else -variable)
    return check_literals(formula, literals)


def _check(formula: Formula, model: NDArray[np.int64]) -> Verdict:
    """Checks an array of true literals. A variable that it leaves out satisfies no clause."""
    foreign = model[(model == 0) | (np.abs(model) > formula.variables)]
    if foreign.size:
        return Verdict(False, f"the model holds {foreign[0]}, which is no literal of the formula")
    # Negative literals index from the end.
    is_true = np.zeros(2 * formula.variables + 1, bool)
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
