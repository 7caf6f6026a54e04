"""From what a user names to the entrants of a bench."""

from __future__ import annotations

import os
import shlex
import shutil
from collections.abc import Iterable, Mapping, Sequence, Set
from pathlib import Path

from portfolio.configuration.library import ConfigChoice, NameOrPath, find_configs, find_lineup
from portfolio.configuration.model import Lineup
from portfolio.errors import ConfigError, printable
from portfolio.studies.storage.records import Entrant

USUAL = ("modern", "vsids-luby", "dlis", "jw", "sato", "walksat")

Solvers = Mapping[str, str | Sequence[str]]


def choose_entrants(
    configs: Iterable[ConfigChoice], lineups: Iterable[NameOrPath], solvers: Solvers, jobs: int
) -> list[Entrant]:
    """Each lineup gets `jobs` cores, and any other entrant gets one."""
    outside = [{"name": name, "command": _words(name, words)} for name, words in solvers.items()]
    races = [
        Entrant(printable(Path(choice).stem), find_lineup(choice), is_lineup=True, jobs=jobs)
        for choice in lineups
    ]
    choices = [*configs, *outside] or ([] if races else USUAL)
    singles = [Entrant(c.name, Lineup((c,))) for choice in choices for c in find_configs(choice)]
    return list({entrant.hash(): entrant for entrant in singles + races}.values())


def _words(name: str, command: str | Sequence[str]) -> list[str]:
    if isinstance(command, Mapping | Set):
        raise ConfigError(f"solver {name!r}: a command is text or a list of words")
    try:
        return shlex.split(command) if isinstance(command, str) else list(map(os.fspath, command))
    except ValueError as error:
        raise ConfigError(f"solver {name!r}: cannot split its command: {error}") from None


def require_programs(entrant: Entrant) -> None:
    for config in entrant.lineup.everyone():
        for program in config.options["command"][:1]:
            if shutil.which(program) is None:
                raise ConfigError(f"{config.name}: cannot run {program!r}: no such program")
