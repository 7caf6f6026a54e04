"""Reads a TOML file of configurations, with or without a lineup of them."""

from __future__ import annotations

import re
import tomllib
from collections import ChainMap
from collections.abc import Mapping
from pathlib import Path
from typing import Any, TypeVar

from engines.catalogue import ENGINES
from portfolio.configuration.checks import Invalid, check_keys, text_at
from portfolio.configuration.model import FORMAT, Config, Lineup, Split
from portfolio.configuration.sweeps import MOST_CONFIGS, build_configs
from portfolio.dimacs.stream import encoding_of
from portfolio.errors import ConfigError, printable, suggestion
from portfolio.sizes import spell_size

LISTS = ("members", "extras", "shortcuts", "specialists")
TOP_KEYS = ("format", "description", *LISTS, "simplify_once", "fair", "split", "configs")
MOST_BYTES = 4 << 20
# Each string and comment. One that is never closed runs to its end, so the search stays linear.
QUOTED = re.compile(
    r'"""[^"\\]*(?:(?:\\.?|"(?!""))[^"\\]*)*"{0,5}|'
    r"'''.*?(?:'{3,5}|\Z)|"
    r'"[^"\\\n]*(?:\\.[^"\\\n]*)*"?|'
    r"'[^'\n]*'?|#[^\n]*",
    re.DOTALL,
)
DEEP_KEY = re.compile(r"\.[^.=,\n]*\.[^.=,\n]*\.")

Known = TypeVar("Known")


def read_lineup(path: Path, shipped: Mapping[str, Config]) -> Lineup:
    """A file that lists no `members` stands for all the configurations that it defines."""
    name = printable(str(path))
    text = _read_text(path, name)
    _refuse_deep_keys(text, name)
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
        with path.open("rb") as file:
            content = file.read(MOST_BYTES + 1)
        if len(content) > MOST_BYTES:
            raise ConfigError(f"{name}: it is past the limit of {spell_size(MOST_BYTES)} for TOML")
        text = content.decode(encoding_of(content))
    except OSError as error:
        raise ConfigError(f"{name}: cannot read it: {error.strerror}") from error
    except UnicodeDecodeError as error:
        line = content.count(b"\n", 0, error.start) + 1
        raise ConfigError(f"{name}: line {line}: not UTF-8 text; save the file as UTF-8") from None
    return re.sub(r"\r+\n?", "\n", text)


def _refuse_deep_keys(text: str, name: str) -> None:
    """No key of ours is that deep, and tomllib's work grows with the square of a key's depth."""
    code = QUOTED.sub(lambda quoted: "\n" * quoted[0].count("\n"), text)
    if deep := DEEP_KEY.search(code):
        line = code.count("\n", 0, deep.start()) + 1
        raise ConfigError(
            f"{name}: line {line}: too many dots: a key has at most three parts, as in "
            "configs.NAME.OPTION, so put a name or value with dots in quotes"
        )


def _build_lineup(document: dict[str, Any], shipped: Mapping[str, Config]) -> Lineup:
    version = document.get("format", FORMAT)
    if type(version) is not int or version != FORMAT:
        raise Invalid(f"this release reads format = {FORMAT}, not {version!r}", "format")
    check_keys(document, TOP_KEYS)
    tables = document.get("configs", {})
    if not isinstance(tables, dict) or not all(isinstance(t, dict) for t in tables.values()):
        raise Invalid("write each configuration as a table: [configs.NAME]", "configs")
    if len(tables) > MOST_CONFIGS:
        cause = f"it has {len(tables)} configurations; the limit for a file is {MOST_CONFIGS}"
        raise Invalid(cause, "configs", list(tables)[MOST_CONFIGS])
    defined: dict[str, Config] = {}
    bases, room = ChainMap(defined, dict(shipped)), MOST_CONFIGS
    groups: dict[str, tuple[Config, ...]] = {}
    for name, table in tables.items():
        try:
            if len(groups.get(text_at(table, "base"), ())) > 1:
                raise Invalid("a sweep cannot be a base", "base")
            groups[name] = build_configs(name, table, base_of(table, bases), room)
            room -= len(groups[name])
            defined |= {config.name: config for config in groups[name]}
        except Invalid as error:
            raise Invalid(str(error), "configs", name, *error.keys) from None
    known = {name: (config,) for name, config in bases.items()} | groups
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
        others = {config.name for config in extras + shortcuts + specialists}
        members = tuple(config for config in defined.values() if config.name not in others)
    if not members:
        raise Invalid("nothing to race: list `members`, or add a [configs.NAME] table", "members")
    once, fair = _switch(document, "simplify_once", False), _switch(document, "fair", True)
    if once and not members[0].kind.learns:
        raise Invalid('simplify_once needs a first member with engine = "cdcl"', "simplify_once")
    description = text_at(document, "description")
    lineup = Lineup(members, extras, description, shortcuts, specialists, once, fair)
    if (split := document.get("split", Split.NEVER)) not in list(Split):
        raise Invalid(f'split must be "auto", "always" or "never", not {split!r}', "split")
    lineup = lineup._replace(split=Split(split))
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
    groups = [_named(name, known, key) for name in names]
    if (count := sum(map(len, groups))) > MOST_CONFIGS:
        raise Invalid(f"{key} has {count} configurations; the limit is {MOST_CONFIGS}", key)
    return tuple(config for group in groups for config in group)


def _named(name: str, known: Mapping[str, Known], key: str) -> Known:
    if name not in known:
        raise Invalid(f"unknown configuration {name!r} in {key}. {suggestion(name, known)}", key)
    return known[name]


def _line_of(text: str, keys: tuple[str, ...]) -> int | None:
    """Finds a key's line by searching for each key in turn, since tomllib keeps no positions."""
    code = re.sub(r"(?m)^[ \t]*#.*", "", text)
    position = None
    for key in keys:
        found = re.compile(rf"(?<![\w-]){re.escape(key)}[\"']?[ \t]*[=.\]]").search(
            code, position or 0
        )
        position = found.start() if found else position
    return None if position is None else code.count("\n", 0, position) + 1
