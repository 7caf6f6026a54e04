"""What a configuration and a lineup are, and how each is written as TOML."""

from __future__ import annotations

import json
import math
import re
from collections.abc import Iterable
from enum import StrEnum
from typing import Any, NamedTuple

from engines.catalogue import ENGINES, EngineKind
from engines.options import OPTIONS, unmet_need

FORMAT = 1


class Split(StrEnum):
    """Whether a race splits its formula into cubes."""

    AUTO = "auto"
    ALWAYS = "always"
    NEVER = "never"


class Config(NamedTuple):
    name: str
    description: str
    options: dict[str, Any]
    """A checked value for every option in the table."""

    @property
    def kind(self) -> EngineKind:
        return ENGINES[self.options["engine"]]

    @property
    def breaks_symmetry(self) -> bool:
        return self.options["break_symmetry"]

    def without_symmetry(self) -> Config:
        return self._replace(options={**self.options, "break_symmetry": False})

    def effective_options(self) -> dict[str, Any]:
        return {
            name: value
            for name, value in self.options.items()
            if unmet_need(name, self.options) is None
        }


class Lineup(NamedTuple):
    members: tuple[Config, ...]
    """All of these race, in turns if there are fewer jobs."""
    extras: tuple[Config, ...] = ()
    """These join, in order, only where jobs are left over."""
    description: str = ""
    shortcuts: tuple[Config, ...] = ()
    """Engines for easy classes. The first that fits the formula runs alone, before any race."""
    specialists: tuple[Config, ...] = ()
    """These take turns beside the others, with a share set by the formula and their progress."""
    simplify_once: bool = False
    """Whether one member simplifies the formula for the others."""
    fair: bool = True
    """If false, the first answer wins even where the members could be a contest."""
    starts_quickly: bool = False
    """Whether a small formula first gets a short try in the caller's process."""
    split: Split = Split.NEVER

    @property
    def has_only_members(self) -> bool:
        return not (self.extras or self.shortcuts or self.specialists or self.simplify_once)

    @property
    def is_contest(self) -> bool:
        """Whether the race is run to learn who wins, so the members' order must not matter."""
        return self.fair and self.has_only_members and len({c.name for c in self.members}) > 1

    def places_on(self, jobs: int) -> int:
        """How many members and copies start. In a contest, each has as many copies as any other."""
        count = len(self.members)
        return count * math.ceil(jobs / count) if self.is_contest else max(jobs, count)

    def everyone(self) -> tuple[Config, ...]:
        return self.members + self.extras + self.shortcuts + self.specialists

    def splitting(self, split: Split | None, has_cubes: bool = False) -> Lineup:
        """Applies the user's choice. Giving cubes is a choice to split, unless there is another."""
        return self._replace(split=split or (Split.ALWAYS if has_cubes else self.split))

    def without_symmetry(self) -> Lineup:
        """Drops the specialists that break symmetry. Other members search without breaking it."""
        return self._replace(
            members=tuple(map(Config.without_symmetry, self.members)),
            extras=tuple(map(Config.without_symmetry, self.extras)),
            specialists=tuple(config for config in self.specialists if not config.breaks_symmetry),
        )


def toml_value(value: Any) -> str:
    # JSON spells the values that we use just as TOML does.
    return json.dumps(value, ensure_ascii=False)


def lineup_as_toml(lineup: Lineup) -> str:
    """Returns a file for `--lineup`, with every option in effect spelt out and explained."""
    lines = [f"format = {FORMAT}"]
    if lineup.description:
        lines.append(f"description = {toml_value(lineup.description)}")
    lines.append(f"members = {toml_value([config.name for config in lineup.members])}")
    if lineup.simplify_once:
        lines.append("simplify_once = true")
    if lineup.split is not Split.NEVER:
        lines.append(f"split = {toml_value(lineup.split)}")
    if not lineup.fair:
        lines.append("fair = false")
    for key in ("extras", "shortcuts", "specialists"):
        if configs := getattr(lineup, key):
            lines.append(f"{key} = {toml_value([config.name for config in configs])}")
    for config in {config.name: config for config in lineup.everyone()}.values():
        lines += ["", *_config_lines(config)]
    return "\n".join(lines) + "\n"


def _config_lines(config: Config) -> Iterable[str]:
    bare = re.fullmatch(r"[A-Za-z0-9_-]+", config.name)
    yield f"[configs.{config.name if bare else toml_value(config.name)}]"
    if config.description:
        yield f"description = {toml_value(config.description)}"
    for name, value in config.effective_options().items():
        yield f"{name} = {toml_value(value)}  # {OPTIONS[name].help}"
