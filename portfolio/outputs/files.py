"""Opening an output: one of our own descriptors, a device, or a file that is replaced whole."""

from __future__ import annotations

import errno
import fcntl
import os
import re
import sys
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import NamedTuple

from portfolio.outputs.privacy import ANYONE
from portfolio.system.descriptors import give_name

FilePath = str | os.PathLike[str]
MOST_LINKS = 40


def own_descriptor(path: FilePath) -> int | None:
    """The descriptor of ours that the path stands for: `/dev/fd/3`, or where output goes."""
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
    """A copy to write to. Opening its path anew would lose its place in the file."""
    if fcntl.fcntl(descriptor, fcntl.F_GETFL) & os.O_ACCMODE == os.O_RDONLY:
        raise OSError(errno.EBADF, "it is open only for reading")
    for stream in (sys.stdout, sys.stderr):
        with suppress(AttributeError, OSError, ValueError):
            stream.flush()
    return os.dup(descriptor)


def is_special(path: FilePath) -> bool:
    """A pipe or a device is written to, never replaced."""
    return Path(path).exists() and not Path(path).is_file()


def require_writable(path: Path) -> None:
    """Renaming would replace even a file that is protected."""
    if path.is_dir():
        raise OSError(errno.EISDIR, os.strerror(errno.EISDIR))
    if path.exists() and not os.access(path, os.W_OK):
        raise OSError(errno.EACCES, os.strerror(errno.EACCES))


class NewFile(NamedTuple):
    """The name of a file that is yet to be made. It never has more permissions than `mode`."""

    path: Path
    mode: int

    def create(self) -> int:
        return os.open(self.path, os.O_WRONLY | os.O_CREAT | os.O_EXCL, self.mode)

    def link(self, descriptor: int) -> None:
        """Makes it of a file that has no name."""
        os.fchmod(descriptor, os.fstat(descriptor).st_mode & self.mode)
        give_name(descriptor, self.path)


@contextmanager
def staged(target: Path, widest: int = ANYONE) -> Iterator[NewFile]:
    """If all goes well, it takes the target's place, and its permissions as far as `widest`."""
    path, kept = target.with_name(f".portfolio-{os.urandom(8).hex()}"), None
    with suppress(OSError):
        kept = target.stat().st_mode & widest
    try:
        yield NewFile(path, 0o666 & widest if kept is None else kept)
        # The umask may have taken some away.
        if kept is not None:
            with suppress(OSError):
                path.chmod(kept)
        path.replace(target)
    finally:
        with suppress(OSError):
            path.unlink()
