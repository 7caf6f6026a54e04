"""What can be told of a process: its family, its state, its time and its end."""

from __future__ import annotations

import os
import resource
import signal
from contextlib import suppress
from pathlib import Path

# People, batch systems and the OOM killer send these. A program's own faults raise others.
KILLS = (signal.SIGKILL, signal.SIGTERM, signal.SIGHUP, signal.SIGINT, signal.SIGQUIT)


def status_field(process: int | str, name: bytes) -> bytes:
    with open(f"/proc/{process}/status", "rb") as status:  # noqa: PTH123
        return status.read().partition(b"\n" + name + b":")[2].split(maxsplit=1)[0]


def children_of(parent: int) -> list[int]:
    found: list[int] = []
    if Path(f"/proc/self/task/{os.getpid()}/children").exists():
        with suppress(OSError):
            for listing in Path(f"/proc/{parent}/task").glob("*/children"):
                found += map(int, listing.read_bytes().split())
        return found
    for stat in Path("/proc").glob("[0-9]*/stat"):
        with suppress(OSError, IndexError):
            if int(stat.read_bytes().rpartition(b")")[2].split()[1]) == parent:
                found.append(int(stat.parent.name))
    return found


def descendants_of(parent: int) -> list[int]:
    return [pid for child in children_of(parent) for pid in (child, *descendants_of(child))]


def is_stopped(pid: int) -> bool:
    with suppress(OSError):
        return Path(f"/proc/{pid}/stat").read_bytes().rpartition(b")")[2].startswith(b" T")
    return False


def cpu_seconds() -> float:
    usages = map(resource.getrusage, (resource.RUSAGE_SELF, resource.RUSAGE_CHILDREN))
    return sum(usage.ru_utime + usage.ru_stime for usage in usages)


def exit_descriptor(pid: int) -> int | None:
    """Returns a descriptor that becomes readable when the process ends, or None if unsupported."""
    with suppress(AttributeError, OSError):
        return os.pidfd_open(pid)
    return None


def was_killed(code: int) -> bool:
    """Whether a process with this exit code was ended from outside."""
    return -code in KILLS


def how_it_ended(code: int) -> str:
    if code < 0:
        return f"was killed by signal {-code} ({signal.strsignal(-code)})"
    return f"ended with status {code}"
