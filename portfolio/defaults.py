"""The jobs and the memory limit of a call that names none: the environment's, or the machine's."""

from __future__ import annotations

import os
import re

from portfolio.errors import ConfigError
from portfolio.sizes import parse_size
from portfolio.system.machine import usable_cores
from portfolio.system.memory import usable_memory

MAX_JOBS = 1024


def preset_jobs() -> int | None:
    if not (text := os.environ.get("PORTFOLIO_JOBS", "").strip()):
        return None
    if not re.fullmatch(r"[0-9]{1,9}", text) or not 1 <= int(text) <= MAX_JOBS:
        raise ConfigError(
            f"PORTFOLIO_JOBS must be a whole number from 1 to {MAX_JOBS}, not {text[:40]!r}"
        )
    return int(text)


def preset_memory() -> int | None:
    try:
        text = os.environ.get("PORTFOLIO_MEMORY", "").strip()
        return parse_size(text) if text else None
    except ValueError as error:
        raise ConfigError(f"PORTFOLIO_MEMORY: {error}") from None


def default_jobs() -> int:
    return preset_jobs() or min(usable_cores(), MAX_JOBS)


def default_memory() -> int:
    return preset_memory() or usable_memory()
