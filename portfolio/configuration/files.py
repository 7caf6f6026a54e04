"""Reads a TOML file of configurations, with or without a lineup of them."""

from __future__ import annotations

import re
import tomllib
from collections.abc import Mapping
from pathlib import Path
from typing import Any, TypeVar

from engines.catalogue import ENGINES
from portfolio.configuration.checks import Invalid, check_keys, text_at
from portfolio.configuration.model import FORMAT, Config, Lineup
from portfolio.configuration.sweeps import build_configs
from portfolio.dimacs.stream import encoding_of
from portfolio.errors import ConfigError, printable, suggestion

LISTS = ("members", "extras", "shortcuts", "specialists")
TOP_KEYS = ("format", "description", *LISTS, "simplify_once", "fair", "configs")

Known = TypeVar("Known")


def read_lineup(path: Path, shipped: Mapping[str, Config]) -> Lineup:
    """A file that lists no `members` stands for all the configurations that it defines."""
    name = printable(str(path))
    text = _read_text(path, name)
    try:
        return _build_lineup(tomllib.loads(text), shipped)
    except Invalid as error:
        line = _line_of(text, error.keys)
        place = f"line {line}: " if line else ""
        table = f"in [configs.{printable(error.keys[1])}]: " if len(error.keys) > 1 else ""
        raise ConfigError(f"{name}: {place}{table}{error}") from None
    except (ValueError, RecursionError) as error:
        raise ConfigError(f"{name}: not valid TOML: {error}") from None


def _read_text(path: Path, name: str) -> str:
    try:
        content = path.read_bytes()
        text = content.decode(encoding_of(content))
    except OSError as error:
        raise ConfigError(f"{name}: cannot read it: {error.strerror}") from error
    except UnicodeDecodeError as error:
        line = content.count(b"\n", 0, error.start) + 1
        raise ConfigError(f"{name}: line {line}: not UTF-8 text; save the file as UTF-8") from None
    return re.sub(r"\r+\n?", "\n", text)


def _build_lineup(document: dict[str, Any], shipped: Mapping[str, Config]) -> Lineup:
    version = document.get("format", FORMAT)
    if type(version) is not int or version != FORMAT:
        raise Invalid(f"this release reads format = {FORMAT}, not {version!r}", "format")
    check_keys(document, TOP_KEYS)
    tables = document.get("configs", {})
    if not isinstance(tables, dict) or not all(isinstance(t, dict) for t in tables.values()):
        raise Invalid("write each configuration as a table: [configs.NAME]", "configs")
    defined: dict[str, Config] = {}
    groups: dict[str, tuple[Config, ...]] = {}
    for name, table in tables.items():
        try:
            if len(groups.get(text_at(table, "base"), ())) > 1:
                raise Invalid("a sweep cannot be a base", "base")
            groups[name] = build_configs(name, table, base_of(table, {**shipped, **defined}))
            defined |= {config.name: config for config in groups[name]}
        except Invalid as error:
            raise Invalid(str(error), "configs", name, *error.keys) from None
    known = {name: (config,) for name, config in {**shipped, **defined}.items()} | groups
    extras = _listed(document, "extras", known)
    shortcuts = _listed(document, "shortcuts", known)
    specialists = _listed(document, "specialists", known)
    for config in shortcuts:
        if not config.kind.shapes:
            classes = ", ".join(name for name, kind in ENGINES.items() if kind.shapes)
            raise Invalid(f"{config.name!r} is no shortcut: only {classes} are", "shortcuts")
    if "members" in document:
        members = _listed(document, "members", known)
    else:
        others = extras + shortcuts + specialists
        members = tuple(config for config in defined.values() if config not in others)
    if not members:
        raise Invalid("nothing to race: list `members`, or add a [configs.NAME] table", "members")
    once, fair = _switch(document, "simplify_once", False), _switch(document, "fair", True)
    if once and not members[0].kind.learns:
        raise Invalid('simplify_once needs a first member with engine = "cdcl"', "simplify_once")
    description = text_at(document, "description")
    lineup = Lineup(members, extras, description, shortcuts, specialists, once, fair)
    if document.get("fair") and not lineup.has_only_members:
        raise Invalid("a fair race has no extras, shortcuts, specialists or simplify_once", "fair")
    return lineup


def _switch(document: dict[str, Any], key: str, default: bool) -> bool:
    value = document.get(key, default)
    if type(value) is not bool:
        raise Invalid(f"{key} must be true or false, not {value!r}", key)
    return value


def base_of(table: Mapping[str, Any], known: Mapping[str, Config]) -> Config | None:
    return _named(text_at(table, "base"), known, "base") if "base" in table else None


def _listed(
    document: dict[str, Any], key: str, known: Mapping[str, tuple[Config, ...]]
) -> tuple[Config, ...]:
    names = document.get(key, [])
    if not isinstance(names, list) or not all(isinstance(name, str) for name in names):
        raise Invalid(f'{key} must be a list of names, such as ["dlis", "walksat"]', key)
    return tuple(config for name in names for config in _named(name, known, key))


def _named(name: str, known: Mapping[str, Known], key: str) -> Known:
    if name not in known:
        raise Invalid(f"unknown configuration {name!r} in {key}. {suggestion(name, known)}", key)
    return known[name]


def _line_of(text: str, keys: tuple[str, ...]) -> int | None:
    """Finds a key's line by searching for each key in turn, since tomllib keeps no positions."""
    code = re.sub(r"(?m)^\s*?#.*$", lambda comment: "\n" * comment[0].count("\n"), text)
    position = None
    for key in keys:
        found = re.compile(rf"(?<![\w-]){re.escape(key)}[\"']?[ \t]*[=.\]]").search(
            code, position or 0
        )
        position = found.start() if found else position
    return None if position is None else code.count("\n", 0, position) + 1
