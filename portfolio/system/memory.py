"""How much memory is free, and how much a process has."""

from __future__ import annotations

import mmap
import os
import resource
import sys
from contextlib import suppress
from pathlib import Path

from portfolio.system.cgroups import MEMBERSHIP, MOUNT, cgroup_rooms
from portfolio.system.processes import status_field

USABLE_SHARE = 0.9
# A cgroup may be past its `memory.high` already, and can still solve a small formula.
LEAST_DEFAULT = 64 << 20
INTERPRETER = 32 << 20


def usable_memory() -> int:
    return max(LEAST_DEFAULT, int(USABLE_SHARE * free_memory()))


def free_memory() -> int:
    """What the machine has available, or this process's cgroup if that is less."""
    machine = sys.maxsize
    with suppress(ValueError, OSError):
        machine = os.sysconf("SC_PHYS_PAGES") * os.sysconf("SC_PAGE_SIZE")
    with suppress(OSError, IndexError):
        report = Path("/proc/meminfo").read_bytes()
        machine = 1024 * int(report.partition(b"MemAvailable:")[2].split(maxsplit=1)[0])
    return min([machine, *cgroup_rooms(MEMBERSHIP, MOUNT)])


def peak_memory(pid: int | None = None) -> int:
    """The most resident bytes that a process has had; 0 if that cannot be told."""
    # Prefer /proc, since getrusage counts the memory that the parent had when it spawned us.
    with suppress(OSError, IndexError):
        return 1024 * int(status_field(pid or "self", b"VmHWM"))
    if pid is not None:
        return 0
    unit = 1 if sys.platform == "darwin" else 1024
    return unit * resource.getrusage(resource.RUSAGE_SELF).ru_maxrss


def private_memory(pid: int) -> int:
    """Resident bytes that no file backs; 0 if that cannot be told."""
    with suppress(OSError, ValueError):
        _, resident, backed, *_ = map(int, Path(f"/proc/{pid}/statm").read_bytes().split())
        return (resident - backed) * mmap.PAGESIZE
    return 0


def room_beside(used: int, limit: int) -> int:
    """Returns what is left of a limit for work in this process, beside `used` and Python itself."""
    return max(0, limit - used - min(INTERPRETER, limit // 4))
