"""Checks a caller's lists of literals. `place` names the list in errors, by index or in words."""

from __future__ import annotations

from collections.abc import Iterable
from typing import Any

from engines.formula import MAX_VARIABLE
from portfolio.errors import FormulaError
from portfolio.sources.values import as_integer, misleading_kind


def check_clause(clause: Any, place: int | str) -> None:
    kind = misleading_kind(clause)
    if kind or not isinstance(clause, Iterable) or getattr(clause, "ndim", 1) == 0:
        raise FormulaError(f"{_named(place)} is {kind or repr(clause)}, not a list of literals")


def checked_literal(literal: Any, place: int | str) -> int:
    number = as_integer(literal)
    if number is None:
        raise FormulaError(f"{_named(place)} holds {literal!r}, which is not an integer")
    if number == 0:
        raise FormulaError(
            f"{_named(place)} holds 0, which is no literal; "
            "leave out any ending 0, and number the variables from 1"
        )
    if abs(number) > MAX_VARIABLE:
        raise FormulaError(f"{_named(place)} holds a variable past the limit of {MAX_VARIABLE}")
    return number


def checked_literals(literals: Any, place: str) -> tuple[int, ...]:
    check_clause(literals, place)
    return tuple(checked_literal(literal, place) for literal in literals)


def _named(place: int | str) -> str:
    return f"clauses[{place}]" if isinstance(place, int) else place
