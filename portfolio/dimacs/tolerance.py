"""How far a file may stray from valid DIMACS, and who hears that it does."""

from __future__ import annotations

from collections.abc import Callable
from enum import Enum, auto
from typing import NamedTuple


class Strictness(Enum):
    STRICT = auto()
    """Only valid DIMACS is read."""
    USUAL = auto()
    """So is a file with one clear meaning."""
    RELAXED = auto()
    """So is one that could mean two things, in its likelier meaning."""

    @staticmethod
    def chosen(strict: bool, relaxed: bool) -> Strictness:
        if strict and relaxed:
            raise ValueError("give strict or relaxed, not both")
        return Strictness.STRICT if strict else Strictness.RELAXED if relaxed else Strictness.USUAL


class Tolerance(NamedTuple):
    strictness: Strictness = Strictness.STRICT
    warn: Callable[[str], None] = lambda text: None
