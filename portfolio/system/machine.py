"""This machine: its name, and the cores that may be used."""

from __future__ import annotations

import math
import os
from contextlib import suppress
from functools import cache
from itertools import takewhile
from pathlib import Path

from portfolio.system.cgroups import MEMBERSHIP, MOUNT, cgroup_quota
from portfolio.system.processes import status_field


def usable_cores() -> int:
    cores, quota = _allowed_cores(), cgroup_quota(MEMBERSHIP, MOUNT)
    return cores if quota is None else max(1, min(cores, math.ceil(quota)))


def _allowed_cores() -> int:
    with suppress(AttributeError, OSError):
        return len(os.sched_getaffinity(0))
    present = os.cpu_count() or 1
    with suppress(OSError, IndexError, ValueError):
        mask = int(status_field("self", b"Cpus_allowed").replace(b",", b""), 16)
        # The mask may include cores that are offline.
        return min(present, mask.bit_count())
    return present


@cache
def machine() -> str:
    system, fields = os.uname(), {}
    with suppress(OSError), Path("/proc/cpuinfo").open(errors="replace") as lines:
        for line in takewhile(str.strip, lines):
            key, _, value = line.partition(":")
            fields[key.strip()] = value.strip()
    # ARM processors tell no name, only the numbers of their maker and model.
    numbers = filter(None, map(fields.get, ("CPU implementer", "CPU part")))
    name = fields.get("model name") or " ".join([system.machine, *numbers])
    return f"{system.nodename}: {name}, {os.cpu_count()} cores, {system.sysname}"


def processor_of(machine: str) -> str:
    """Extracts the processor's model from `machine()`, which identical nodes have in common."""
    return machine.partition(": ")[2].rsplit(", ", 2)[0]
