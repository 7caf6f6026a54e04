"""The time, threads and memory that a check may use, and where it reports its progress."""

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
    """In bytes, not counting the formula. A check that needs more raises MemoryError."""
    progress: Callable[[Phase, float | None], None] | None = None
    """This is called with the phase, and the share of it that is done or None if unknown."""
    repeatable: bool = True
    """Whether a proof with a bad lemma must get the verdict that one thread would give."""

    def look(self, phase: Phase, share: float | None = None) -> None:
        """Reports progress, and raises `Stopped` once the deadline has passed."""
        if self.progress:
            self.progress(phase, share)
        self.deadline.check()
