"""Turns whatever a caller passes as a formula into a checked `Formula`."""

from __future__ import annotations

import os
import sys
from array import array
from collections.abc import Iterable, Sequence, Sized
from typing import Any

from engines.formula import MAX_VARIABLE, Formula
from portfolio.deadline import Deadline
from portfolio.defaults import default_memory
from portfolio.dimacs.reader import read_dimacs, too_large
from portfolio.dimacs.syntax import FOR_MAXSAT
from portfolio.dimacs.tolerance import Tolerance
from portfolio.errors import FormulaError
from portfolio.sources.compound import clauses_of_compound, is_compound
from portfolio.sources.literals import check_clause, checked_literal
from portfolio.sources.values import as_integer, misleading_kind

CLAUSES_BETWEEN_CHECKS = 1 << 14
PLAIN_CLAUSES = (list, tuple, set, frozenset)
# Where other libraries keep the part of a problem that is not in `.clauses`.
BESIDE_CLAUSES = {
    **dict.fromkeys(("atmosts", "atleasts"), "encode cardinality constraints as clauses"),
    **dict.fromkeys(("xors", "xor_clauses"), "encode XOR constraints as clauses"),
    **dict.fromkeys(("soft", "hard", "weights"), f"this is MaxSAT, not CNF. {FOR_MAXSAT}"),
    **dict.fromkeys(("prefix", "quantifiers"), "this is a quantified formula, not CNF"),
}


def load_formula(
    source: Any, deadline: Deadline, tolerance: Tolerance, memory: int | None = None
) -> Formula:
    memory = memory or default_memory()
    if isinstance(source, str | os.PathLike):
        return read_dimacs(os.fsdecode(source), deadline, tolerance, memory)
    declared = 0
    if is_compound(source):
        source, declared = clauses_of_compound(source)
    elif hasattr(source, "clauses") or hasattr(source, "soft"):
        source, declared = _clauses_of_holder(source)
    # Do not import NumPy, which is slow. A caller that passes an array has loaded it already.
    if "numpy" in sys.modules and isinstance(source, sys.modules["numpy"].ndarray):
        return _from_array(source, declared, deadline, memory)
    if isinstance(source, bytes | bytearray) or not isinstance(source, Iterable):
        raise TypeError(
            "a formula is a path, a list of clauses, a NumPy array or an object with .clauses, "
            f"not {type(source).__name__}"
        )
    if kind := misleading_kind(source):
        raise FormulaError(f"the formula is {kind}, not a list of clauses or a path")
    return _from_clauses(source, declared, deadline, memory)


def plain_clauses(source: Any) -> Sequence[Any] | None:
    """Returns the source's list of clauses if `load_formula` would read just that, or else None."""
    if type(source) not in (list, tuple) and hasattr(source, "clauses") and not is_compound(source):
        source = _clauses_of_holder(source)[0]
    return source if type(source) in (list, tuple) else None


def _clauses_of_holder(holder: Any) -> tuple[Any, int]:
    """Returns its clauses and variable count. Raises if it holds other constraints as well."""
    for name, cause in BESIDE_CLAUSES.items():
        extra = getattr(holder, name, None)
        if isinstance(extra, Sized) and not isinstance(extra, str) and len(extra):
            raise FormulaError(f"the formula has .{name}: {cause}")
    clauses = getattr(holder, "clauses", None)
    if not isinstance(clauses, Iterable) or isinstance(clauses, str):
        raise TypeError(f"the formula's .clauses is {type(clauses).__name__}, not a list of them")
    declared = as_integer(getattr(holder, "nv", 0))
    if declared is None or not 0 <= declared <= MAX_VARIABLE:
        raise FormulaError(f"the formula's .nv is {holder.nv!r}, not from 0 to {MAX_VARIABLE}")
    return clauses, declared


def _from_clauses(
    clauses: Iterable[Any], declared: int, deadline: Deadline, memory: int
) -> Formula:
    literals = array("i")
    for index, clause in enumerate(clauses):
        if index % CLAUSES_BETWEEN_CHECKS == 0:
            deadline.check()
            if 8 * len(literals) > memory:
                raise FormulaError(too_large(memory))
        if type(clause) not in PLAIN_CLAUSES:
            check_clause(clause, index)
        for literal in clause:
            if type(literal) is not int or not 0 < abs(literal) <= MAX_VARIABLE:
                literal = checked_literal(literal, index)
            literals.append(literal)
        literals.append(0)
    return _formula(literals, declared)


def _from_array(literals: Any, declared: int, deadline: Deadline, memory: int) -> Formula:
    import numpy as np

    if kind := misleading_kind(literals):
        raise FormulaError(f"the formula is {kind}; pass the clauses without them")
    literals = np.asarray(literals)
    if literals.dtype.kind == "O" and literals.ndim:
        return _from_clauses(literals, declared, deadline, memory)
    if literals.size and literals.dtype.kind not in "iu":
        raise FormulaError(f"the array holds {literals.dtype}, not integers")
    if literals.ndim == 2:
        if literals.all():
            literals = np.pad(literals, ((0, 0), (0, 1)))
        elif literals[:, -1].any() or not literals[:, :-1].all():
            return _from_clauses(literals, declared, deadline, memory)
    elif literals.ndim != 1:
        raise FormulaError(f"the array has {literals.ndim} dimensions, not 1 or 2")
    if literals.size and max(int(literals.max()), -int(literals.min())) > MAX_VARIABLE:
        raise FormulaError(f"the array holds a variable past the limit of {MAX_VARIABLE}")
    # Always a copy: compiled code must not see the caller's later changes.
    return _formula(literals.astype(np.int32, order="C").ravel(), declared)


def _formula(literals: Any, declared: int) -> Formula:
    try:
        return Formula(literals, declared)
    except ValueError as error:
        raise FormulaError(str(error)) from None
