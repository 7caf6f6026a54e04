"""How far a file may stray from valid DIMACS, and where the warnings about it go."""

from __future__ import annotations

from collections.abc import Callable
from enum import Enum, auto
from typing import NamedTuple


class Strictness(Enum):
    STRICT = auto()
    """Only valid DIMACS is read."""
    USUAL = auto()
    """An invalid file is read too, if it has one clear meaning."""
    RELAXED = auto()
    """Even a file that could mean two things is read, in its likelier meaning."""

    @staticmethod
    def chosen(strict: bool, relaxed: bool) -> Strictness:
        if strict and relaxed:
            raise ValueError("give strict or relaxed, not both")
        return Strictness.STRICT if strict else Strictness.RELAXED if relaxed else Strictness.USUAL


class Tolerance(NamedTuple):
    strictness: Strictness = Strictness.STRICT
    warn: Callable[[str], None] = lambda text: None
