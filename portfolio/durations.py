"""Lengths of time, as users write them."""

from __future__ import annotations

import re
from contextlib import suppress

SECONDS_IN = {"d": 86400, "h": 3600, "m": 60, "s": 1}
ROUGH_UNITS = {"years": 365.25 * 86400, "days": 86400, "hours": 3600, "minutes": 60}
PART = r"([0-9]{1,20}(?:\.[0-9]*)?|\.[0-9]+) ?([dhms]) ?"


def parse_duration(text: str) -> float:
    """Parses seconds, or numbers with units, as in `1.5h` or `1h30m`."""
    if re.fullmatch(f"(?:{PART})+", spelt := text.strip().lower()):
        return sum(float(number) * SECONDS_IN[unit] for number, unit in re.findall(PART, spelt))
    with suppress(ValueError):
        if (seconds := float(text)) >= 0:
            return seconds
    raise ValueError(
        f"{text[:40]!r} is not a number of seconds, nor a duration such as 90s, 20m, 1.5h or 2d"
    )


def spell_duration(seconds: float) -> str:
    """Gives the two greatest units, as in `3h07m`."""
    whole = int(seconds)
    for large, small in ("dh", "hm", "ms"):
        count, rest = divmod(whole, SECONDS_IN[large])
        if count:
            return f"{count}{large}{rest // SECONDS_IN[small]:02}{small}"
    return f"{whole}s"


def rough_amounts(*seconds: float) -> tuple[str, list[str]]:
    """Returns a unit that suits the first duration, and each duration in it, to two digits."""
    unit = next((unit for unit, size in ROUGH_UNITS.items() if seconds[0] >= 2 * size), "seconds")
    amounts = (float(f"{one / ROUGH_UNITS.get(unit, 1):.2g}") for one in seconds)
    return unit, [f"{amount:,.0f}" if amount >= 10 else f"{amount:g}" for amount in amounts]
