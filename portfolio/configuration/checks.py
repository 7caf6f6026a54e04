"""Checks one configuration's table against the table of options."""

from __future__ import annotations

import math
from collections.abc import Collection, Mapping
from typing import Any

from engines.catalogue import ENGINES, RULES_THAT_NEED_LEARNING
from engines.formula import MAX_VARIABLE
from engines.options import OPTIONS, Option, complete, unmet_need
from portfolio.configuration.model import Config, toml_value
from portfolio.errors import suggestion

EXAMPLE_COMMAND = '["kissat", "-q", "{formula}"]'


class Invalid(Exception):
    """A fault in a table. `keys` lead to it from the top of the file."""

    def __init__(self, cause: str, *keys: str) -> None:
        super().__init__(cause)
        self.keys = keys


class NoEffect(Invalid):
    """An option has no effect, given the values of the other options."""


def check_keys(table: Mapping[str, Any], known: Collection[str]) -> None:
    for key in table:
        if key not in known:
            raise Invalid(f"unknown key {key!r}. {suggestion(str(key), known)}", key)


def text_at(table: Mapping[str, Any], key: str) -> str:
    text = table.get(key, "")
    if not isinstance(text, str):
        raise Invalid(f"{key} must be text in quotes, not {text!r}", key)
    return text


def build_config(name: str, table: Mapping[str, Any], base: Config | None) -> Config:
    if not name or not name.isprintable():
        raise Invalid("a configuration's name must be printable text on one line")
    check_keys(table, ["description", "base", *OPTIONS])
    given = {key: _checked(OPTIONS[key], table[key]) for key in table if key in OPTIONS}
    implied = {"engine": "command"} if "command" in given and base is None else {}
    options = complete({**implied, **(base.effective_options() if base else {}), **given})
    kind, has_rule = ENGINES[options["engine"]], unmet_need("branching", options) is None
    if has_rule and not kind.learns and options["branching"] in RULES_THAT_NEED_LEARNING:
        raise Invalid(
            f'branching = "{options["branching"]}" needs conflict analysis, which only '
            'engine = "cdcl" has',
            "branching" if "branching" in given else "engine",
        )
    if kind.is_program and not options["command"]:
        raise Invalid(f'engine = "command" needs a command, such as {EXAMPLE_COMMAND}', "engine")
    for key in given:
        unmet = unmet_need(key, options)
        if unmet is not None:
            other, values = unmet
            raise NoEffect(
                f"{key} has no effect with {other} = {toml_value(options[other])}; "
                f"it needs {' or '.join(map(toml_value, values))}",
                key,
            )
    return Config(name, text_at(table, "description"), options)


def _checked(option: Option, value: Any) -> Any:
    name, kind = option.name, type(option.default)
    if option.words:
        if isinstance(value, list | tuple) and all(map(_is_word, value)):
            return tuple(value)
        raise Invalid(f"{name} must be a list of words, such as {EXAMPLE_COMMAND}", name)
    if kind is tuple:
        if isinstance(value, list | tuple) and all(map(_is_literal, value)):
            return tuple(value)
        raise Invalid(f"{name} must be a list of literals, such as [-1, 2]", name)
    if kind is str:
        if value in option.choices:
            return value
        raise Invalid(f"{name} cannot be {value!r}. {suggestion(str(value), option.choices)}", name)
    if type(value) is not kind and (kind, type(value)) != (float, int):
        wanted = {bool: "true or false", int: "a whole number", float: "a number"}[kind]
        raise Invalid(f"{name} must be {wanted}, not {value!r}", name)
    low, high = option.range or (-math.inf, math.inf)
    if not low <= value <= high:
        raise Invalid(
            f"{name} = {value} is out of range: it must be from {low} to {high}. "
            f"The nearest allowed value is {high if value > high else low}.",
            name,
        )
    return kind(value)


def _is_word(value: Any) -> bool:
    return isinstance(value, str) and "\0" not in value


def _is_literal(value: Any) -> bool:
    return type(value) is int and 0 < abs(value) <= MAX_VARIABLE
