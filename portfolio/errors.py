"""What Portfolio raises and warns of. Each message is complete, and fit to show a user."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from portfolio.result import WorkerReport


class PortfolioError(Exception):
    """The base of Portfolio's own exceptions."""


class FormulaError(PortfolioError, ValueError):
    """The formula cannot be read, or is not CNF."""


class ConfigError(PortfolioError, ValueError):
    """A configuration or lineup is unknown or invalid."""


class RaceError(PortfolioError, RuntimeError):
    """The race could not start, or every worker crashed."""

    _workers: Sequence[WorkerReport] = ()


class ClusterError(RaceError):
    """A cluster cannot be reached or used, or all of its nodes failed."""


class DatabaseError(PortfolioError):
    """A result database cannot be read or written, or is not ours to touch."""


class CheckpointError(PortfolioError):
    """A checkpoint cannot be read or written, or is not one of this formula."""


class WrongAnswerError(PortfolioError):
    """A proof or a model failed its check, or the solvers of a bench disagree."""


class MissingExtraError(PortfolioError):
    """An optional dependency is not installed."""

    def __str__(self) -> str:
        purpose, extra = self.args
        return (
            f"{purpose} needs the extra {extra!r} of portfolio-sat. "
            f"In Portfolio's source folder, run: pip install '.[{extra}]'"
        )


class GuestFailure(Exception):
    """Never leaves the guest's worker. Its text continues a sentence that starts with "it"."""


class GuestsBadModel(GuestFailure):
    """What the guest printed as a model is malformed."""


class GuestKilled(GuestFailure):
    """The guest's program was killed from outside."""


class FormulaWarning(UserWarning):
    """The file is not valid DIMACS, but its meaning is clear, or `relaxed` has chosen one."""


def printable(text: str) -> str:
    """Escapes line breaks and control codes, so that a user's text stays one inert line."""
    return "".join(char if char.isprintable() else ascii(char)[1:-1] for char in text)


def missing_module(error: ModuleNotFoundError) -> str:
    """Returns the message to show. A Python may be built without sqlite3, or a decompressor."""
    return f"this Python lacks the module {error.name}"


def suggestion(wrong: str, known: Iterable[str]) -> str:
    """A sentence that offers the nearest known name, or else a short list of all."""
    from difflib import get_close_matches

    # Comparing takes time in the product of the lengths, and no real name is this long.
    names, wrong = list(known), wrong[:200]
    close = get_close_matches(wrong.lower(), names, n=1, cutoff=0.6)
    if not close and len(names) <= 12:
        return f"Choose from: {', '.join(names)}."
    return f"Did you mean {(close or get_close_matches(wrong, names, n=1, cutoff=0))[0]!r}?"
