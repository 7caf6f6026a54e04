"""The entrants that a database holds: their labels, and what they ran."""

from __future__ import annotations

import json
from collections import Counter
from collections.abc import Collection
from typing import Any, NamedTuple

from engines.catalogue import ENGINES, EngineKind
from portfolio.errors import ConfigError, suggestion
from portfolio.studies.storage.database import Database

BENCHED = """
    SELECT id, name, kind, jobs, hash, build, definition FROM entrants
    WHERE id IN (SELECT entrant FROM runs WHERE source = 'bench')"""


class Benched(NamedTuple):
    label: str
    """Its name. Entrants that share one are told apart by their hashes."""
    name: str
    is_lineup: bool
    build: str | None
    definition: dict[str, Any]

    def kinds(self, *lists: str) -> list[EngineKind]:
        configs = (config for key in lists for config in self.definition[key])
        return [ENGINES[config["options"]["engine"]] for config in configs]

    @property
    def runs_a_program(self) -> bool:
        return any(kind.is_program for kind in self.kinds("members"))


def benched_entrants(database: Database) -> dict[int, Benched]:
    rows = database.rows(BENCHED)
    names = [row[1] if row[2] == "config" else f"{row[1]} -j {row[3]}" for row in rows]
    counts, entrants = Counter(names), {}
    for (number, name, kind, _, digest, build, text), label in zip(rows, names, strict=True):
        label += f"@{digest[:6]}" * (counts[label] > 1)
        entrants[number] = Benched(label, name, kind == "lineup", build, json.loads(text))
    return entrants


def named_entrants(database: Database, names: Collection[str]) -> dict[int, Benched]:
    """Returns the entrants with these labels or names, or all of them if `names` is empty."""
    every = benched_entrants(database)
    chosen = {} if names else every
    for name in names:
        matches = {n: one for n, one in every.items() if name in (one.label, one.name)}
        if not matches:
            hint = suggestion(name, [one.label for one in every.values()]) if every else ""
            raise ConfigError(f"{database.name} has no runs of {name!r}. {hint}".strip())
        chosen |= matches
    return chosen
