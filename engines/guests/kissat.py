"""Kissat, through the C functions in python-sat's extension, which skip a list for each clause."""

from __future__ import annotations

import weakref
from collections.abc import Mapping
from importlib.util import find_spec
from typing import Any

from engines.answer import Answer
from engines.contract import Engine
from engines.formula import Formula
from engines.guests.feed import feed_function, read_values

try:
    import ctypes
except ImportError:
    # A Python built without libffi.
    ctypes = None  # type: ignore[assignment]

ANSWERS = {10: Answer.SAT, 20: Answer.UNSAT}
CALLS = ("init", "release", "reserve", "set_option", "add", "solve", "value")


def create_kissat(formula: Formula, options: Mapping[str, Any], seed: int) -> Engine:
    """python-sat does not promise to export those functions, hence the fallback."""
    extension = find_spec("pysolvers")
    library = ctypes.CDLL(extension.origin) if extension and ctypes else None
    if all(hasattr(library, f"kissat_{name}") for name in CALLS):
        return Kissat(library, formula, seed)
    from engines.guests.library import KissatByLists

    return KissatByLists(formula, options, seed)


class Kissat(Engine):
    """It can be called only once, so it overruns any budget. It tells no statistics."""

    def __init__(self, library: Any, formula: Formula, seed: int) -> None:
        super().__init__(formula, {}, seed)
        library.kissat_init.restype = ctypes.c_void_p
        self._library, self._formula = library, formula
        self._handle = library.kissat_init()
        solver = ctypes.c_void_p(self._handle)
        weakref.finalize(self, library.kissat_release, solver)
        library.kissat_set_option(solver, b"quiet", 1)
        library.kissat_set_option(solver, b"seed", seed % 2**31)
        library.kissat_reserve(solver, formula.used_variables)
        feed_function(formula, seed, _address(library.kissat_add), self._handle)

    def run(self, ticks: int) -> Answer:
        return ANSWERS[self._library.kissat_solve(ctypes.c_void_p(self._handle))]

    def model(self) -> bytes:
        return read_values(self._formula, _address(self._library.kissat_value), self._handle)


def _address(function: Any) -> int:
    return ctypes.cast(function, ctypes.c_void_p).value or 0
