"""What a check may use, and who watches it."""

from __future__ import annotations

from collections.abc import Callable
from enum import StrEnum
from typing import NamedTuple

from portfolio.deadline import Deadline


class Phase(StrEnum):
    READING = "reading the proof"
    CHECKING = "checking the proof"
    WRITING = "writing LRAT"


class Effort(NamedTuple):
    deadline: Deadline
    threads: int
    memory: int
    """Bytes, beside the formula. Past that a check raises MemoryError."""
    progress: Callable[[Phase, float | None], None] | None = None
    """Is told the share of the phase that is done, where that is known."""
    repeatable: bool = True
    """Whether a proof with a bad lemma must get the verdict that one thread would give."""

    def look(self, phase: Phase, share: float | None = None) -> None:
        """Raises `Stopped` once the deadline has passed."""
        if self.progress:
            self.progress(phase, share)
        self.deadline.check()
