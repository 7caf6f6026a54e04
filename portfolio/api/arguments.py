"""Checks of arguments, and reporting of warnings, that the public functions share."""

from __future__ import annotations

import numbers
import sys
import warnings
from typing import Any

from portfolio.configuration.model import Split
from portfolio.dimacs.tolerance import Strictness, Tolerance
from portfolio.durations import parse_duration
from portfolio.errors import FormulaWarning
from portfolio.race.planning.plan import MAX_CONFLICTS


def whole_number(name: str, value: Any, low: int, high: int) -> int:
    if isinstance(value, bool) or not isinstance(value, numbers.Integral):
        raise TypeError(f"{name} must be a whole number, not {value!r}")
    if not low <= int(value) <= high:
        raise ValueError(f"{name} must be from {low} to {high}, not {value}")
    return int(value)


def seconds(name: str, value: Any) -> float:
    if isinstance(value, str):
        try:
            return parse_duration(value)
        except ValueError as error:
            raise ValueError(f"{name}: {error}") from None
    if isinstance(value, bool) or not isinstance(value, numbers.Real):
        raise TypeError(f"{name} must be a number of seconds, not {value!r}")
    if not float(value) >= 0:
        raise ValueError(f"{name} must be 0 or more, not {value}")
    return float(value)


def conflict_limit(value: Any) -> int | None:
    return None if value is None else whole_number("conflicts", value, 1, MAX_CONFLICTS)


def switch(name: str, value: Any) -> bool:
    # Refuse text, since any string, even "false", would count as true.
    if isinstance(value, str | bytes):
        raise TypeError(f"{name} must be True or False, not {value!r}")
    return bool(value)


def log_warning(text: str) -> None:
    import logging

    logging.getLogger("portfolio").warning("%s", text)


def tolerance(strict: Any, relaxed: Any) -> Tolerance:
    strictness = Strictness.chosen(switch("strict", strict), switch("relaxed", relaxed))
    return Tolerance(strictness, _warn_of_input)


def _warn_of_input(text: str) -> None:
    level, frame = 1, sys._getframe()
    while frame.f_back and frame.f_globals.get("__name__", "").startswith("portfolio."):
        level, frame = level + 1, frame.f_back
    warnings.warn(text, FormulaWarning, stacklevel=level)


def split_choice(value: Any) -> Split | None:
    if value is not None and value not in list(Split):
        raise ValueError(f"split must be 'auto', 'always' or 'never', not {value!r}")
    return None if value is None else Split(value)
