"""Expands a table whose options list several values into one configuration per combination."""

from __future__ import annotations

import math
from collections.abc import Mapping
from itertools import product
from typing import Any

from engines.options import OPTIONS
from portfolio.configuration.checks import Invalid, NoEffect, build_config
from portfolio.configuration.model import Config, toml_value

MOST_CONFIGS = 10_000
# Each combination is checked and named by itself, so a sweep multiplies its table's text.
MOST_SWEPT_TEXT = 10_000_000


def build_configs(
    name: str, table: Mapping[str, Any], base: Config | None, room: int = MOST_CONFIGS
) -> tuple[Config, ...]:
    """An option is dropped from the combinations in which it has no effect.

    `room` is how many more configurations the file may have.
    """
    axes = {key: values for key, values in table.items() if _is_sweep(key, values)}
    count = math.prod(map(len, axes.values()))
    if not 0 < count <= MOST_CONFIGS:
        cause = f"the lists give {count} combinations; from 1 to {MOST_CONFIGS} are allowed"
        raise Invalid(cause, min(axes, key=lambda key: len(axes[key])))
    if count > room:
        raise Invalid(
            f"with this table, the file passes its limit of {MOST_CONFIGS} configurations"
        )
    if not axes:
        return (build_config(name, table, base),)
    longest = (max(map(len, map(str, axes.get(key, [table[key]])))) for key in table)
    if count * (len(name) + sum(longest)) > MOST_SWEPT_TEXT:
        raise Invalid(f"spelt out, its combinations pass the limit of {MOST_SWEPT_TEXT} characters")
    configs: dict[str, Config] = {}
    idle: dict[str, NoEffect] = {}
    used: set[str] = set()
    for values in product(*axes.values()):
        own = {**table, **dict(zip(axes, values, strict=True))}
        config = _without_idle_options(name, own, base, idle)
        used |= own.keys()
        settings = [f"{key}={_spelt(own[key])}" for key in axes if key in own]
        label = ":".join([name, *settings])
        configs[label] = config._replace(name=label)
    for key in idle.keys() - used:
        raise idle[key]
    return tuple(configs.values())


def _without_idle_options(
    name: str, table: dict[str, Any], base: Config | None, idle: dict[str, NoEffect]
) -> Config:
    while True:
        try:
            return build_config(name, table, base)
        except NoEffect as error:
            idle[error.keys[0]] = error
            del table[error.keys[0]]


def _is_sweep(key: str, value: Any) -> bool:
    if key not in OPTIONS or not isinstance(value, list | tuple):
        return False
    # An option that takes a list is swept by a list of lists.
    takes_list = isinstance(OPTIONS[key].default, tuple)
    return not takes_list or (bool(value) and all(isinstance(v, list | tuple) for v in value))


def _spelt(value: Any) -> str:
    return value if isinstance(value, str) else toml_value(value)
