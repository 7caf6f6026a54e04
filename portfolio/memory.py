"""Sizes of memory: as users write them, and as much as this process may have."""

from __future__ import annotations

import os
import re
import sys
from contextlib import suppress
from pathlib import Path

from portfolio.race.system import cgroup_folders

USABLE_SHARE = 0.9
UNITS = "KMGT"
LEAST_LIMIT = 1 << 20
# A cgroup's limit, its use, and the part of that which is only cache: in version 2, then 1.
CGROUP_FILES = (
    ("memory.max", "memory.current", ("inactive_file", "active_file")),
    (
        "memory.limit_in_bytes",
        "memory.usage_in_bytes",
        ("total_inactive_file", "total_active_file"),
    ),
)


def parse_size(size: int | str) -> int:
    """Bytes, or a number with a unit of powers of 1024, as in `8G`, `1.5GiB` or `500 mb`."""
    if isinstance(size, bool) or not (isinstance(size, str) or hasattr(size, "__index__")):
        raise TypeError(f"memory must be bytes, or a size such as '8G', not {size!r}")
    found = re.fullmatch(r"\s*(\d{1,20}(?:\.\d+)?) ?(?:([KMGT])I?)?B?\s*", str(size).upper())
    if not found:
        raise ValueError(f"memory must be a size such as 8G or 500M, not {size!r}")
    count = int(float(found[1]) * 1024 ** (1 + UNITS.index(found[2]) if found[2] else 0))
    if count < LEAST_LIMIT:
        raise ValueError(f"memory must be at least 1M, not {count} bytes; give a unit, as in 8G")
    return count


def spell_size(count: int) -> str:
    return f"{count / 2**30:.1f} GiB" if count >= 2**30 else f"{count / 2**20:.0f} MiB"


def default_limit() -> int:
    return int(USABLE_SHARE * free_memory())


def free_memory() -> int:
    """What the machine has available, or this process's cgroup if that is less."""
    machine = sys.maxsize
    with suppress(ValueError, OSError):
        machine = os.sysconf("SC_PHYS_PAGES") * os.sysconf("SC_PAGE_SIZE")
    with suppress(OSError, IndexError):
        report = Path("/proc/meminfo").read_bytes()
        machine = 1024 * int(report.partition(b"MemAvailable:")[2].split(maxsplit=1)[0])
    return min([machine, *cgroup_rooms(Path("/proc/self/cgroup"), Path("/sys/fs/cgroup"))])


def cgroup_rooms(membership: Path, mount: Path) -> list[int]:
    """The bytes left under each limit on this process's cgroup, or one above it."""
    rooms = []
    for folder in cgroup_folders(membership, mount, "memory"):
        for limit_file, use_file, caches in CGROUP_FILES:
            with suppress(OSError, ValueError):
                limit = int((folder / limit_file).read_bytes())
                # Version 1 writes "no limit" as a huge one.
                if limit < 2**62:
                    used = int((folder / use_file).read_bytes())
                    rooms.append(max(0, limit - used + _cached(folder, caches)))
    return rooms


def _cached(folder: Path, names: tuple[str, ...]) -> int:
    with suppress(OSError, ValueError):
        statistics = dict(map(str.split, (folder / "memory.stat").read_text().splitlines()))
        return sum(int(statistics.get(name, 0)) for name in names)
    return 0
