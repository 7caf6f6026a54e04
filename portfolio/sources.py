"""Turns whatever a caller passes as a formula into a checked `Formula`."""

from __future__ import annotations

import operator
import os
import sys
from array import array
from collections.abc import Callable, Iterable
from typing import Any

from engines.formula import MAX_VARIABLE, Formula
from portfolio.dimacs.reader import read_dimacs, too_large
from portfolio.errors import FormulaError
from portfolio.limits import Deadline
from portfolio.memory import default_limit

CLAUSES_BETWEEN_CHECKS = 1 << 14


def load_formula(
    source: Any, deadline: Deadline, warn: Callable[[str], None] | None, memory: int | None = None
) -> Formula:
    memory = memory or default_limit()
    if isinstance(source, str | os.PathLike):
        return read_dimacs(os.fsdecode(source), deadline, warn, memory)
    # Nobody holds an array unless NumPy is loaded, and loading it is slow.
    if "numpy" in sys.modules and isinstance(source, sys.modules["numpy"].ndarray):
        return _from_array(source, deadline, memory)
    if hasattr(source, "clauses"):
        if getattr(source, "atmosts", None):
            raise FormulaError("the formula has cardinality constraints; encode them as clauses")
        return _from_clauses(source.clauses, getattr(source, "nv", 0), deadline, memory)
    if isinstance(source, bytes | bytearray) or not isinstance(source, Iterable):
        raise TypeError(
            "a formula is a path, a list of clauses, a NumPy array or an object with .clauses, "
            f"not {type(source).__name__}"
        )
    return _from_clauses(source, 0, deadline, memory)


def _from_clauses(
    clauses: Iterable[Any], declared: int, deadline: Deadline, memory: int
) -> Formula:
    literals = array("i")
    for index, clause in enumerate(clauses):
        if index % CLAUSES_BETWEEN_CHECKS == 0:
            deadline.check()
            if 8 * len(literals) > memory:
                raise FormulaError(too_large(memory))
        if isinstance(clause, str | bytes) or not hasattr(clause, "__iter__"):
            raise FormulaError(f"clauses[{index}] is {clause!r}, not a list of literals")
        for literal in clause:
            if type(literal) is not int or not 0 < abs(literal) <= MAX_VARIABLE:
                literal = _checked_literal(literal, index)
            literals.append(literal)
        literals.append(0)
    return _formula(literals, declared)


def _checked_literal(literal: Any, index: int) -> int:
    if isinstance(literal, bool) or not hasattr(literal, "__index__"):
        raise FormulaError(f"clauses[{index}] holds {literal!r}, which is not an integer")
    number = operator.index(literal)
    if number == 0:
        raise FormulaError(f"clauses[{index}] holds 0, which is no literal; leave out the ending 0")
    if abs(number) > MAX_VARIABLE:
        raise FormulaError(f"clauses[{index}] holds a variable past the limit of {MAX_VARIABLE}")
    return number


def _from_array(literals: Any, deadline: Deadline, memory: int) -> Formula:
    import numpy as np

    if literals.size and literals.dtype.kind not in "iu":
        raise FormulaError(f"the array holds {literals.dtype}, not integers")
    if literals.ndim == 2:
        if literals.all():
            literals = np.pad(literals, ((0, 0), (0, 1)))
        elif literals[:, -1].any() or not literals[:, :-1].all():
            return _from_clauses(literals, 0, deadline, memory)
    elif literals.ndim != 1:
        raise FormulaError(f"the array has {literals.ndim} dimensions, not 1 or 2")
    if literals.size and max(int(literals.max()), -int(literals.min())) > MAX_VARIABLE:
        raise FormulaError(f"the array holds a variable past the limit of {MAX_VARIABLE}")
    # Always a copy: compiled code must not see the caller's later changes.
    return _formula(literals.astype(np.int32, order="C").ravel(), 0)


def _formula(literals: Any, declared: int) -> Formula:
    try:
        return Formula(literals, declared)
    except ValueError as error:
        raise FormulaError(str(error)) from None
