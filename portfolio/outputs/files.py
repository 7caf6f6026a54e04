"""Opening an output: one of our own descriptors, a device, or a file that is replaced whole."""

from __future__ import annotations

import errno
import fcntl
import os
import re
import sys
from contextlib import suppress
from pathlib import Path

from portfolio.outputs.privacy import ANYONE
from portfolio.system.descriptors import can_give_names, give_name, unnamed_file

FilePath = str | os.PathLike[str]
MOST_LINKS = 40


def own_descriptor(path: FilePath) -> int | None:
    """Returns our descriptor for a path such as `/dev/fd/3`, or the file that gets our output."""
    for standard in (1, 2):
        if is_open_as(path, standard):
            return standard
    link = Path(path).absolute()
    with suppress(OSError):
        for _ in range(MOST_LINKS):
            folder = os.path.realpath(link.parent)
            if re.fullmatch(rf"/dev/fd|/proc/{os.getpid()}(/task/\d+)?/fd", folder):
                return int(link.name) if link.name.isdecimal() and link.exists() else None
            link = Path(folder, link.readlink())
    return None


def is_open_as(path: FilePath, descriptor: int) -> bool:
    with suppress(OSError):
        return os.path.samestat(Path(path).stat(), os.fstat(descriptor))
    return False


def share_descriptor(descriptor: int) -> int:
    """Duplicates a descriptor for writing. Reopening its path would lose the file position."""
    if fcntl.fcntl(descriptor, fcntl.F_GETFL) & os.O_ACCMODE == os.O_RDONLY:
        raise OSError(errno.EBADF, "it is open only for reading")
    for stream in (sys.stdout, sys.stderr):
        with suppress(AttributeError, OSError, ValueError):
            stream.flush()
    return os.dup(descriptor)


def is_special(path: FilePath) -> bool:
    """Whether it exists but is no regular file. A pipe or device is written to, never replaced."""
    return Path(path).exists() and not Path(path).is_file()


def require_writable(path: Path) -> None:
    """Refuses a folder or a write-protected file, since renaming would ignore the protection."""
    if path.is_dir():
        raise OSError(errno.EISDIR, os.strerror(errno.EISDIR))
    if path.exists() and not os.access(path, os.W_OK):
        raise OSError(errno.EACCES, os.strerror(errno.EACCES))


class Replacement:
    """A new file, which takes its target's place once it is whole. Close it in any case.

    Where the system allows, it has no name until then, so that nothing can be left behind. It gets
    the target's permissions, and never any beyond `widest`.
    """

    def __init__(self, target: Path, widest: int = ANYONE, unnamed: int | None = None) -> None:
        """`unnamed` is a file in the target's folder that has the content already."""
        self._target = target
        self._staging = target.with_name(f".portfolio-{os.urandom(8).hex()}")
        self._kept: int | None = None
        with suppress(OSError):
            self._kept = target.stat().st_mode & widest
        self._mode = 0o666 & widest if self._kept is None else self._kept
        self._is_unnamed = can_give_names(target.parent)
        self.has_content = self._is_unnamed and unnamed is not None
        if not self._is_unnamed:
            flags = os.O_WRONLY | os.O_CREAT | os.O_EXCL
            self.descriptor = os.open(self._staging, flags, self._mode)
        else:
            self.descriptor = unnamed_file(target.parent) if unnamed is None else os.dup(unnamed)

    def commit(self, aside: Path | None = None) -> None:
        """With `aside`, it takes that name instead, and the target stays as it is."""
        # Close a duplicate, since network file systems may report a full disk only at a close.
        # We avoid fsync, which could wait for a local disk past any time limit.
        os.close(os.dup(self.descriptor))
        if self._is_unnamed:
            os.fchmod(self.descriptor, os.fstat(self.descriptor).st_mode & self._mode)
            give_name(self.descriptor, self._staging)
        # Restore the target's permissions, since the umask may have taken some away.
        if self._kept is not None and aside is None:
            with suppress(OSError):
                self._staging.chmod(self._kept)
        self._staging.replace(aside or self._target)

    def close(self) -> None:
        with suppress(OSError):
            os.close(self.descriptor)
        with suppress(OSError):
            self._staging.unlink()
