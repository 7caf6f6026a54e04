"""Opening an output: one of our own descriptors, a device, or a file that is replaced whole."""

from __future__ import annotations

import errno
import fcntl
import os
import re
import stat
import sys
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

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


@contextmanager
def staged(target: Path) -> Iterator[Path]:
    """A name for a new file, which takes the target's place and permissions if all goes well."""
    path = target.with_name(f".portfolio-{os.urandom(8).hex()}")
    try:
        yield path
        with suppress(OSError):
            path.chmod(stat.S_IMODE(target.stat().st_mode))
        path.replace(target)
    finally:
        with suppress(OSError):
            path.unlink()
