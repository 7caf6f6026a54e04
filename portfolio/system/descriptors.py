"""File descriptors, and files that have no name."""

from __future__ import annotations

import errno
import io
import mmap
import os
import resource
import select
from contextlib import suppress
from pathlib import Path
from typing import Any

from portfolio.system.c_library import create_memory_file

DESCRIPTOR_FOLDERS = ("/proc/self/fd", "/dev/fd")
MOST_CLOSED_BLINDLY = 1 << 16


def write_all(descriptor: int, data: bytes | memoryview) -> None:
    """Writes everything, even to a descriptor that another of its users has made non-blocking."""
    rest = memoryview(data).cast("B")
    while rest:
        try:
            rest = rest[os.write(descriptor, rest) :]
        except BlockingIOError:
            poller = select.poll()
            poller.register(descriptor, select.POLLOUT)
            poller.poll()


class PatientFile(io.FileIO):
    """Writes all that it is given. Python's own files lose what a full pipe does not take."""

    def write(self, data: Any) -> int:
        write_all(self.fileno(), data)
        return len(data)


def path_of(descriptor: int) -> str:
    """Returns a path by which a child can open this file, which must also be its standard input."""
    path = f"/proc/{os.getpid()}/fd/{descriptor}"
    return path if os.access(path, os.R_OK) else "/dev/stdin"


def close_descriptors_from(lowest: int) -> None:
    """Closes only open descriptors, since without `close_range` trying all takes minutes."""
    for folder in DESCRIPTOR_FOLDERS:
        with suppress(OSError):
            numbers = list(map(int, os.listdir(folder)))  # noqa: PTH208
            # Some systems list only 0, 1 and 2 here, whatever is open, so do not trust that.
            if max(numbers, default=0) > 2:
                for number in numbers:
                    if number >= lowest:
                        with suppress(OSError):
                            os.close(number)
                return
    os.closerange(lowest, MOST_CLOSED_BLINDLY)


def fill_standard_descriptors() -> None:
    """Opens /dev/null on each of the descriptors 0, 1 and 2 that is closed."""
    # Otherwise a race's pipe could get one of those numbers, which workers redirect.
    while (descriptor := os.open(os.devnull, os.O_RDWR)) <= 2:
        os.set_inheritable(descriptor, True)
    os.close(descriptor)


def allow_open_files(more: int) -> int:
    """Raises the soft limit, if need be, for `more` files. Returns how many it still lacks."""
    soft, hard = resource.getrlimit(resource.RLIMIT_NOFILE)
    needed = more
    with suppress(OSError):
        needed += len(os.listdir("/dev/fd"))  # noqa: PTH208
    if soft == resource.RLIM_INFINITY or needed <= soft:
        return 0
    allowed = needed if hard == resource.RLIM_INFINITY else min(needed, hard)
    resource.setrlimit(resource.RLIMIT_NOFILE, (allowed, hard))
    return needed - allowed


def why_not_shared(error: OSError) -> str:
    """Explains a failure of a call that may have filled an `anonymous_file`."""
    if error.errno == errno.EFBIG:
        return "it needs more shared memory than `ulimit -f` allows, which limits that too"
    return str(error.strerror)


def anonymous_file() -> int:
    """A descriptor of memory to share. It has no name, so nothing can be left behind."""
    if (descriptor := create_memory_file()) >= 0:
        return descriptor
    import tempfile

    with tempfile.TemporaryFile() as file:
        return os.dup(file.fileno())


def unnamed_file(folder: Path) -> int:
    """A descriptor of a file on the folder's disk that vanishes with its last user."""
    with suppress(AttributeError, OSError):
        return os.open(folder, os.O_TMPFILE | os.O_RDWR, 0o666)
    import tempfile

    with tempfile.TemporaryFile(dir=folder) as file:
        return os.dup(file.fileno())


def give_name(descriptor: int, path: Path) -> None:
    """Links an unnamed file into its folder. Not every system can."""
    # Passing `src_dir_fd`, though it is unused, makes Python call linkat, which follows the link.
    os.link(f"/proc/self/fd/{descriptor}", path, src_dir_fd=descriptor)


def can_give_names(folder: Path) -> bool:
    """Tests whether `give_name` works in the folder. Raises OSError if it can hold no new file."""
    descriptor, trial = unnamed_file(folder), folder / f".portfolio-{os.urandom(8).hex()}"
    try:
        give_name(descriptor, trial)
    except OSError:
        return False
    finally:
        os.close(descriptor)
        trial.unlink(missing_ok=True)
    return True


def map_read_only(descriptor: int) -> mmap.mmap | bytes:
    if not os.fstat(descriptor).st_size:
        return b""
    return mmap.mmap(descriptor, 0, access=mmap.ACCESS_READ)
