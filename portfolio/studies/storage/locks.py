"""Waiting for a locked database. SQLite's own wait heeds neither a time limit nor Ctrl-C."""

from __future__ import annotations

import sqlite3
import time
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path
from typing import NamedTuple, TypeVar

from portfolio.deadline import Deadline
from portfolio.errors import DatabaseError

SECONDS_A_TRY = 0.05
# Enough for another writer's commit.
SECONDS_PAST_THE_DEADLINE = 0.5

T = TypeVar("T")


class Locked(DatabaseError):
    """Another holds the database, and the wait is over."""


class Patience(NamedTuple):
    seconds: float = 120
    """For a lock under which nothing changes. While others take turns, the wait goes on."""
    deadline: Deadline | None = None


def when_unlocked(attempt: Callable[[], T], file: Path, name: str, patience: Patience) -> T:
    changed = in_time = time.monotonic()
    stamp = None
    while True:
        try:
            return attempt()
        except sqlite3.OperationalError as error:
            if error.sqlite_errorcode & 0xFF != sqlite3.SQLITE_BUSY:
                raise
        now, before, stamp = time.monotonic(), stamp, _stamp(file)
        if before is not None and stamp != before:
            changed = now
        if not (patience.deadline and patience.deadline.passed()):
            in_time = now
        if now - changed >= patience.seconds or now - in_time >= SECONDS_PAST_THE_DEADLINE:
            raise Locked(f"{name}: it is locked by another program")
        # SQLite does not wait at all where that could deadlock.
        time.sleep(SECONDS_A_TRY / 10)


def _stamp(file: Path) -> int | None:
    with suppress(OSError):
        return file.stat().st_mtime_ns
    return None
