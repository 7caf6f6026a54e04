"""Turns a formula and a user's cubes for it, in files or lists, into a formula and an outline."""

from __future__ import annotations

import os
from array import array
from collections.abc import Iterable
from contextlib import suppress
from typing import Any

from engines.cubes.outlines import outline_of
from engines.formula import Formula
from portfolio.deadline import Deadline
from portfolio.dimacs.reader import read_cubes, read_input
from portfolio.dimacs.script import Script
from portfolio.dimacs.tolerance import Tolerance
from portfolio.errors import FormulaError
from portfolio.sources.literals import checked_literals
from portfolio.sources.loading import load_formula


def load_with_cubes(
    source: Any, cubes: Any, deadline: Deadline, tolerance: Tolerance, memory: int
) -> tuple[Formula, bytes]:
    """The formula may be iCNF, of which every clause counts, wherever it stands."""
    words = None
    if not _is_path(source):
        formula = load_formula(source, deadline, tolerance, memory)
    elif isinstance(
        read := read_input(os.fsdecode(source), deadline, tolerance, memory, True), Script
    ):
        clauses, questions = read.apart()
        formula = Formula(clauses, Formula(bytes(questions)).variables)
        words = questions if _is_same(source, cubes) else None
    else:
        formula = read
    if words is None and _is_path(cubes):
        words = read_cubes(os.fsdecode(cubes), formula.variables, deadline, tolerance, memory)
    elif words is None:
        words = _words_of(cubes, formula.variables)
    return formula, outline_of(words, formula)


def _is_path(source: Any) -> bool:
    return isinstance(source, str | os.PathLike)


def _is_same(source: Any, cubes: Any) -> bool:
    """A pipe cannot be read twice, and a large file should not be."""
    with suppress(OSError):
        return _is_path(cubes) and (source == cubes or os.path.samefile(source, cubes))  # noqa: PTH121
    return False


def _words_of(cubes: Any, variables: int) -> bytearray:
    if isinstance(cubes, bytes | bytearray) or not isinstance(cubes, Iterable):
        raise TypeError(f"cubes must be a path or a list of cubes, not {type(cubes).__name__}")
    words = array("i")
    for index, cube in enumerate(cubes):
        literals = checked_literals(cube, f"cubes[{index}]")
        if max(map(abs, literals), default=0) > variables:
            raise FormulaError(f"cubes[{index}] has a variable past the formula's {variables}")
        words.extend([*literals, 0])
    return bytearray(words)
