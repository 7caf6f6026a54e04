"""Lets only one command at a time use a checkpoint.

The lock is the kernel's, so it ends with its process. It lies on the checkpoint itself, and each
new one is locked before it takes the name. Until there is one, an empty file stands in for it.
"""

from __future__ import annotations

import fcntl
import hashlib
import os
from contextlib import suppress
from pathlib import Path
from weakref import WeakSet

from portfolio.outputs.files import is_open_as


class Lock:
    def __init__(self, path: Path) -> None:
        """Takes the lock, or raises BlockingIOError if another command holds it."""
        self.lack: OSError | None = None
        """Why the file system gives no lock, if it does not."""
        self._path = path
        name = hashlib.sha256(os.fsencode(path.name)).hexdigest()[:16]
        self._stand_in = path.with_name(f".portfolio-{name}.lock")
        self._descriptors: list[int] = []
        _locks.add(self)
        try:
            self._take(self._stand_in, os.O_CREAT)
            with suppress(FileNotFoundError):
                self._take(path, 0)
        except BaseException:
            self.release()
            raise
        self.keep_current()

    def _take(self, path: Path, flags: int) -> None:
        while True:
            # NFS gives an exclusive lock only on a file that is open for writing.
            self.add(descriptor := os.open(path, os.O_RDWR | flags, 0o666))
            # Retry if the previous holder replaced or removed the file before unlocking it.
            if is_open_as(path, descriptor):
                return

    def add(self, descriptor: int) -> None:
        """Locks a file, and takes over its descriptor."""
        try:
            fcntl.flock(descriptor, fcntl.LOCK_EX | fcntl.LOCK_NB)
        except BlockingIOError:
            os.close(descriptor)
            raise
        except OSError as error:
            self.lack = error
        self._descriptors.append(descriptor)

    def renew(self) -> None:
        """Locks anew if a user removed the file. Raises BlockingIOError if its name is taken."""
        if self._held_as(self._path):
            return
        if self._path.exists():
            raise BlockingIOError
        if not self._held_as(self._stand_in):
            self._take(self._stand_in, os.O_CREAT)

    def _held_as(self, path: Path) -> list[int]:
        return [descriptor for descriptor in self._descriptors if is_open_as(path, descriptor)]

    def keep_current(self) -> None:
        """Releases all locks but the checkpoint's, or the stand-in's if there is no checkpoint."""
        self._release_all_but(self._held_as(self._path) or self._held_as(self._stand_in))

    def release(self) -> None:
        self._release_all_but([])

    def _release_all_but(self, kept: list[int]) -> None:
        for descriptor in set(self._descriptors) - set(kept):
            self._descriptors.remove(descriptor)
            if is_open_as(self._stand_in, descriptor):
                with suppress(OSError):
                    self._stand_in.unlink()
            # A network file system may report an earlier write error again when the file closes.
            with suppress(OSError):
                os.close(descriptor)

    def disown(self) -> None:
        while self._descriptors:
            os.close(self._descriptors.pop())


def _disown_all() -> None:
    """Closes the locks in a forked worker, which would hold them a while after its parent dies."""
    for lock in _locks:
        lock.disown()


_locks: WeakSet[Lock] = WeakSet()
os.register_at_fork(after_in_child=_disown_all)
