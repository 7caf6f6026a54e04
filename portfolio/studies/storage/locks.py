"""Waiting for a locked database. SQLite's own wait heeds neither a time limit nor Ctrl-C."""

from __future__ import annotations

import sqlite3
import subprocess
import sys
import time
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path
from typing import NamedTuple, TypeVar

from portfolio.deadline import Deadline
from portfolio.errors import DatabaseError

SECONDS_A_TRY = 0.05
# This is long enough for another writer to commit.
SECONDS_PAST_THE_DEADLINE = 0.5
SECONDS_BEFORE_DOUBT = 0.3
# This runs in another process, since closing the file here would drop this process's locks on it.
TRY_A_LOCK = """
import errno, fcntl, sys
with open(sys.argv[1], "rb") as file:
    try:
        fcntl.lockf(file, fcntl.LOCK_SH | fcntl.LOCK_NB)
    except OSError as error:
        if error.errno not in (errno.EAGAIN, errno.EACCES):
            print(error.strerror)
"""

T = TypeVar("T")


class Locked(DatabaseError):
    """Another process holds the database, and we have stopped waiting for it."""


class NoLocks(DatabaseError):
    """The disk gives no locks, so waiting would not help."""


class Patience(NamedTuple):
    seconds: float = 120
    """How long to wait while the file does not change. Each change restarts the wait."""
    deadline: Deadline | None = None


def when_unlocked(attempt: Callable[[], T], file: Path, name: str, patience: Patience) -> T:
    changed = in_time = time.monotonic()
    stamp, is_suspect = None, True
    while True:
        try:
            return attempt()
        except sqlite3.OperationalError as error:
            if error.sqlite_errorcode & 0xFF == sqlite3.SQLITE_IOERR:
                _require_locks(file, name)
            if error.sqlite_errorcode & 0xFF != sqlite3.SQLITE_BUSY:
                raise
        now, before, stamp = time.monotonic(), stamp, _stamp(file)
        if before is not None and stamp != before:
            changed = now
        if not (patience.deadline and patience.deadline.passed()):
            in_time = now
        if is_suspect and now - changed >= SECONDS_BEFORE_DOUBT:
            is_suspect = False
            _require_locks(file, name)
        if now - changed >= patience.seconds or now - in_time >= SECONDS_PAST_THE_DEADLINE:
            raise Locked(f"{name}: it is locked by another program")
        # Sleep here too, since SQLite does not wait at all where that could deadlock.
        time.sleep(SECONDS_A_TRY / 10)


def _require_locks(file: Path, name: str) -> None:
    """Raises if the disk has no locks, which SQLite reports as a busy file or a failing disk."""
    command = [sys.executable, "-I", "-S", "-c", TRY_A_LOCK, str(file)]
    with suppress(OSError):
        if cause := subprocess.run(command, capture_output=True, text=True).stdout.strip():
            raise NoLocks(
                f"{name}: its disk gives no file locks ({cause}), which a database needs. Keep it "
                "on a local disk and copy it afterwards, or have locks turned on: lockd for NFS, "
                "the mount option flock for Lustre"
            )


def _stamp(file: Path) -> int | None:
    with suppress(OSError):
        return file.stat().st_mtime_ns
    return None
