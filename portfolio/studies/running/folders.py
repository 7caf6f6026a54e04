"""Finds the formulas that a user's paths stand for."""

from __future__ import annotations

import os
import re
from collections.abc import Iterable, Iterator
from pathlib import Path

from portfolio.dimacs.syntax import PACKED_SUFFIX
from portfolio.errors import FormulaError, printable

FORMULA_NAME = re.compile(rf"[^.].*\.(cnf|dimacs){PACKED_SUFFIX}?", re.I | re.S)


def find_formulas(paths: Iterable[str | os.PathLike[str]]) -> list[str]:
    """A file given directly may have any name. Unreadable paths are listed too, to be recorded."""
    found: list[str] = []
    for path in map(os.fsdecode, paths):
        if not os.path.lexists(path):
            raise FormulaError(f"{printable(path)}: there is no such file or folder")
        inside = list(_walk(Path(path), set())) if os.path.isdir(path) else [Path(path)]  # noqa: PTH112
        if not inside:
            raise FormulaError(f"{printable(path)}: holds no .cnf or .dimacs file, packed or not")
        found += map(os.path.abspath, inside)
    if not found:
        raise FormulaError("no formula was named")
    return list(dict.fromkeys(found))


def _walk(folder: Path, seen: set[Path]) -> Iterator[Path]:
    seen.add(folder.resolve())
    try:
        entries = sorted(folder.iterdir())
    except OSError:
        yield folder
        return
    for entry in entries:
        if not os.path.isdir(entry):  # noqa: PTH112
            yield from [entry] if FORMULA_NAME.fullmatch(entry.name) else []
        elif not entry.name.startswith(".") and entry.resolve() not in seen:
            yield from _walk(entry, seen)
