"""When to stop: the time limit and the caller's cancel flag."""

from __future__ import annotations

import math
import time
from collections.abc import Callable
from typing import Protocol

POLL_SECONDS = 0.05


class Flag(Protocol):
    def is_set(self) -> bool: ...


class Stopped(Exception):
    """The time ran out, or the caller cancelled."""


class Deadline:
    def __init__(
        self, timeout: float | None = None, cancel: Flag | None = None, started: float | None = None
    ) -> None:
        self._started = time.monotonic() if started is None else started
        self._timeout = math.inf if timeout is None else timeout
        self._cancel = cancel
        self.on_look: Callable[[], None] | None = None
        """Is called by `passed`. Long work checks that often, so a display needs no thread."""
        self.limit = None if self._timeout == math.inf else timeout

    def elapsed(self) -> float:
        return time.monotonic() - self._started

    def passed(self) -> bool:
        if self.on_look:
            self.on_look()
        cancelled = self._cancel is not None and self._cancel.is_set()
        return cancelled or self.elapsed() >= self._timeout

    def remaining(self) -> float:
        return max(0.0, self._timeout - self.elapsed())

    def expire(self) -> None:
        self._timeout = 0

    def check(self) -> None:
        if self.passed():
            raise Stopped

    def patience(self) -> float:
        """Returns how long a caller may block before it must check the deadline again."""
        return min(POLL_SECONDS, self.remaining())
