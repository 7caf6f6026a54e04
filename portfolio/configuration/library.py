"""The shipped configurations and lineups, and the choice of what races."""

from __future__ import annotations

import os
from collections.abc import Iterable, Iterator, Mapping
from functools import cache
from pathlib import Path
from typing import Any

from portfolio.configuration.checks import Invalid
from portfolio.configuration.files import base_of, read_lineup
from portfolio.configuration.model import Config, Lineup
from portfolio.configuration.sweeps import build_configs
from portfolio.errors import ConfigError, suggestion
from portfolio.sources.values import one_or_many

CONFIGURATIONS_FILE = "configurations.toml"
# The lineup `native` promises to have no guests. It equals `default` as long as that has none.
NATIVE = "The best from Portfolio's own engines alone"

NameOrPath = str | os.PathLike[str]
ConfigChoice = NameOrPath | Mapping[str, Any]


class UnknownName(ConfigError):
    """Neither a shipped name nor a file."""


def _folder() -> Path:
    package = Path(__file__).resolve().parents[1]
    # A wheel has the folder inside the package; a checkout has it alongside.
    return package / "configs" if (package / "configs").is_dir() else package.parent / "configs"


@cache
def shipped_configs() -> dict[str, Config]:
    lineup = read_lineup(_folder() / CONFIGURATIONS_FILE, {})
    return {config.name: config for config in lineup.members}


@cache
def _shipped_lineup(name: str) -> Lineup:
    if name == "native":
        return _shipped_lineup("default")._replace(description=NATIVE)
    lineup = read_lineup(_folder() / f"{name}.toml", shipped_configs())
    return lineup._replace(starts_quickly=name == "default")


@cache
def shipped_lineups() -> list[str]:
    paths = _folder().glob("*.toml")
    return sorted(["native", *(path.stem for path in paths if path.name != CONFIGURATIONS_FILE)])


def _is_path(choice: NameOrPath) -> bool:
    if not isinstance(choice, str):
        return True
    return choice.endswith(".toml") or os.sep in choice or os.path.isfile(choice)  # noqa: PTH113


def find_lineup(choice: NameOrPath) -> Lineup:
    if choice in shipped_lineups():
        return _shipped_lineup(str(choice))
    if _is_path(choice):
        return read_lineup(Path(choice), shipped_configs())
    if choice in shipped_configs():
        raise UnknownName(f"{choice!r} is a configuration, not a lineup")
    raise UnknownName(f"unknown lineup {choice!r}. {suggestion(str(choice), shipped_lineups())}")


def find_configs(choice: ConfigChoice) -> tuple[Config, ...]:
    """Resolves a shipped name, a file's members, or a dict of options to configurations."""
    shipped = shipped_configs()
    if isinstance(choice, Mapping):
        table = dict(choice)
        name = str(table.pop("name", "custom"))
        try:
            return build_configs(name, table, base_of(table, shipped))
        except Invalid as error:
            raise ConfigError(f"configuration {name!r}: {error}") from None
    if isinstance(choice, str) and choice in shipped:
        return (shipped[choice],)
    if _is_path(choice):
        return read_lineup(Path(choice), shipped).members
    if choice in shipped_lineups():
        raise UnknownName(f"{choice!r} is a lineup, not a configuration")
    raise UnknownName(f"unknown configuration {choice!r}. {suggestion(str(choice), shipped)}")


def files_behind(choices: Iterable[Any], lineups: Iterable[Lineup]) -> Iterator[NameOrPath]:
    """Yields the files read for these choices, and those that the lineups' programs may read."""
    import shutil

    yield from _folder().glob("*.toml")
    for choice in choices:
        if isinstance(choice, str | os.PathLike):
            is_shipped = choice in shipped_configs() or choice in shipped_lineups()
            yield from [] if is_shipped else [Path(choice)]
    for config in (config for lineup in lineups for config in lineup.everyone()):
        if words := config.options["command"]:
            yield from map(Path, [shutil.which(words[0]) or words[0], *words[1:]])


def choose_lineup(
    configs: ConfigChoice | Iterable[ConfigChoice] | None,
    lineup: NameOrPath | None,
    traced: bool = False,
) -> Lineup:
    if traced and configs is None and lineup is None:
        # The default would simplify away the steps that a student came to see.
        configs = "vsids-luby"
    if configs is None:
        return find_lineup("default" if lineup is None else lineup)
    if lineup is not None:
        raise ConfigError("give configurations or a lineup, not both")
    members = tuple(config for choice in one_or_many(configs) for config in find_configs(choice))
    if not members:
        raise ConfigError("the list of configurations is empty")
    return Lineup(members)
