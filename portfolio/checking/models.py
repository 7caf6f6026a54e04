"""Checks a model: a list of literals, or a solver's output."""

from __future__ import annotations

import json
import re
from collections.abc import Iterable
from typing import Any

import numpy as np
from numpy.typing import NDArray

from engines.formula import Formula
from portfolio.checking.drat import Malformed
from portfolio.dimacs.stream import Chunks, decoded
from portfolio.errors import printable
from portfolio.result import Verdict

LITERALS_AT_ONCE = 1 << 22
NUMBERS = re.compile(rb"(?:\s*+-?\d{1,18}+(?!\S))*+\s*")


def check_output(formula: Formula, chunks: Chunks) -> Verdict:
    """Takes the competition's format, MiniSat's result file, or `solve --json`."""
    text = b"".join(decoded(chunks))
    if text.lstrip().startswith(b"{"):
        return check_literals(formula, _json_model(text))
    values = []
    for number, line in enumerate(map(bytes.strip, text.splitlines()), 1):
        if line.startswith(b"c") or line in (b"", b"s SATISFIABLE", b"SAT", b"SATISFIABLE"):
            continue
        values.append(line.removeprefix(b"v"))
        if not NUMBERS.fullmatch(values[-1]):
            found = printable(line[:40].decode(errors="replace"))
            raise Malformed(f"line {number}: expected a model, found '{found}'")
    words = b" ".join(values).strip()
    literals = np.fromstring(words, np.int64, sep=" ") if words else np.zeros(0, np.int64)
    return _check(formula, np.trim_zeros(literals, "b"))


def _json_model(text: bytes) -> list[Any]:
    try:
        model = json.loads(text).get("model")
    except (ValueError, RecursionError) as error:
        raise Malformed(f"not valid JSON: {error}") from None
    if not isinstance(model, list):
        raise Malformed("the JSON holds no model")
    return model


def check_literals(formula: Formula, model: Iterable[Any]) -> Verdict:
    given = list(model)
    for literal in given:
        if isinstance(literal, bool) or not hasattr(literal, "__index__") or abs(literal) >= 2**62:
            return Verdict(False, f"the model holds {literal!r}, which is no literal")
    return _check(formula, np.array(given, np.int64))


def _check(formula: Formula, model: NDArray[np.int64]) -> Verdict:
    """A variable that the model leaves out satisfies nothing."""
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
