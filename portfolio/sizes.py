"""Sizes of memory, as users write them."""

from __future__ import annotations

import re

UNITS = "KMGT"
LEAST_LIMIT = 1 << 20


def parse_size(size: int | str) -> int:
    """Parses bytes, or a number with a unit in powers of 1024, as in `8G`, `1.5GiB` or `500 mb`."""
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
