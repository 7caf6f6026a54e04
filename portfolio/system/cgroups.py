"""The limits that Linux's control groups, of version 1 or 2, put on this process."""

from __future__ import annotations

import os
from collections.abc import Iterator
from contextlib import suppress
from functools import lru_cache
from pathlib import Path, PurePosixPath

MEMBERSHIP, MOUNT = Path("/proc/self/cgroup"), Path("/sys/fs/cgroup")
# The names of a cgroup's limits, its use, and the cache within that, for version 2 and then 1.
# `memory.high` counts as a limit, since past it nothing is killed but everything crawls.
MEMORY_FILES = (
    (("memory.max", "memory.high"), "memory.current", ("inactive_file", "active_file")),
    (
        ("memory.limit_in_bytes",),
        "memory.usage_in_bytes",
        ("total_inactive_file", "total_active_file"),
    ),
)
# Version 1 writes "no limit" as a huge one.
NO_LIMIT = 2**62


def cgroup_quota(membership: Path, mount: Path) -> float | None:
    """The tightest quota, in cores, on this process's cgroup or one above it."""
    quotas = []
    for folder in _folders(membership, mount, "cpu"):
        for files in (["cpu.max"], ["cpu.cfs_quota_us", "cpu.cfs_period_us"]):
            with suppress(OSError, ValueError):
                words = " ".join((folder / name).read_text() for name in files).split()
                quota, period = map(int, words)
                if quota > 0:
                    quotas.append(quota / period)
    return min(quotas, default=None)


def cgroup_rooms(membership: Path, mount: Path) -> list[int]:
    """The bytes left in this process's cgroup, and in each above it, that has a limit."""
    rooms = []
    for folder in _folders(membership, mount, "memory"):
        for limit_files, use_file, caches in MEMORY_FILES:
            if (used := _number(folder / use_file)) is None:
                continue
            statistics = _statistics(folder)
            limits = [_number(folder / name) for name in limit_files]
            # Version 1 also tells of the groups above, which a container cannot see.
            limits.append(statistics.get("hierarchical_memory_limit"))
            limit = min((one for one in limits if one is not None), default=NO_LIMIT)
            if limit < NO_LIMIT:
                rooms.append(max(0, limit - used + sum(statistics.get(n, 0) for n in caches)))
    return rooms


def _number(path: Path) -> int | None:
    with suppress(OSError, ValueError):
        return int(path.read_bytes())
    return None


def _statistics(folder: Path) -> dict[str, int]:
    with suppress(OSError, ValueError):
        return {name: int(n) for name, n in map(str.split, _lines(folder / "memory.stat"))}
    return {}


def _lines(path: Path) -> list[str]:
    with suppress(OSError):
        return os.fsdecode(path.read_bytes()).splitlines()
    return []


def _folders(membership: Path, mount: Path, controller: str) -> tuple[Path, ...]:
    groups = tuple(_lines(membership))
    return _folders_of(groups, membership.with_name("mountinfo"), mount, controller)


@lru_cache(maxsize=4)
def _folders_of(
    groups: tuple[str, ...], mount_table: Path, mount: Path, controller: str
) -> tuple[Path, ...]:
    folders = []
    for line in groups:
        controllers, _, group = line.partition(":")[2].partition(":")
        if controllers and controller not in controllers.split(","):
            continue
        wanted, path = controller if controllers else None, PurePosixPath(group)
        for root, top in (*_listed_mounts(mount_table, wanted), *_usual_mounts(mount, wanted)):
            inside = path.relative_to(root) if path.is_relative_to(root) else PurePosixPath()
            folders += [top / part for part in (inside, *inside.parents)]
    # Remove duplicates, since one folder often has several names.
    return tuple(dict.fromkeys(Path(os.path.realpath(folder)) for folder in folders))


def _listed_mounts(table: Path, controller: str | None) -> Iterator[tuple[str, Path]]:
    """Yields each mount's top cgroup and its folder. A `controller` of None means version 2."""
    for line in _lines(table):
        if " - cgroup" in line:
            place, _, system = (part.split() for part in line.partition(" - "))
            if controller in system[-1].split(",") if controller else system[0] == "cgroup2":
                yield _unescaped(place[3]), Path(_unescaped(place[4]))


def _unescaped(path: str) -> str:
    return path.replace("\\040", " ").replace("\\134", "\\")


def _usual_mounts(mount: Path, controller: str | None) -> list[tuple[str, Path]]:
    """Version 1 names a folder after its controllers, in any order."""
    if controller is None:
        return [("/", mount)]
    return [("/", one) for one in mount.glob("*") if controller in one.name.split(",")]
