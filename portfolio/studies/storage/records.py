"""What a result database holds."""

from __future__ import annotations

import hashlib
import json
from enum import StrEnum
from typing import Any, NamedTuple

from portfolio.configuration.model import Config, Lineup, Split


class Ending(StrEnum):
    SOLVED = "solved"
    TIMEOUT = "timeout"
    GAVE_UP = "gave-up"
    OUT_OF_MEMORY = "out-of-memory"
    CRASHED = "crashed"
    BAD_MODEL = "bad-model"
    UNCHECKED = "unchecked"
    """An outside solver said SAT, and printed no model."""
    CONFLICT_LIMIT = "conflict-limit"
    SKIPPED = "skipped"
    """The entrant cannot refute, and one of our engines had already refuted the formula."""


FAILURES = (Ending.OUT_OF_MEMORY, Ending.CRASHED, Ending.BAD_MODEL)
ANSWERS = (Ending.SOLVED, Ending.UNCHECKED)


class Limits(NamedTuple):
    seconds: float | None
    conflicts: int | None = None
    memory: int | None = None
    """None where a cluster's node chooses."""


class Subject(NamedTuple):
    """A formula under study."""

    path: str
    hash: str
    features: dict[str, Any]


class Entrant(NamedTuple):
    """A configuration, which runs on one core, or a lineup."""

    name: str
    lineup: Lineup
    is_lineup: bool = False
    jobs: int = 1
    share: bool = True
    programs: tuple[str, ...] = ()
    """The hashes of the outside programs that it runs."""
    deterministic: bool = False
    build: str | None = None
    """Portfolio's build. None if only outside programs run, so their runs survive our upgrades."""

    def definition(self) -> str:
        """All that bears on its results, as JSON."""

        def spelt(configs: tuple[Config, ...]) -> list[dict[str, Any]]:
            return [{"name": c.name, "options": c.effective_options()} for c in configs]

        lineup = self.lineup
        return json.dumps(
            {
                "members": spelt(lineup.members),
                "extras": spelt(lineup.extras),
                "shortcuts": spelt(lineup.shortcuts),
                "specialists": spelt(lineup.specialists),
                "simplify_once": lineup.simplify_once,
                "fair": lineup.is_contest,
                "share": self.share,
                "deterministic": self.deterministic,
                "programs": self.programs,
                # The runs of outside programs outlive our releases, so their hash must not change.
                **({} if lineup.split is Split.NEVER else {"split": lineup.split}),
            },
            sort_keys=True,
        )

    def hash(self) -> str:
        identity = json.dumps([self.name, self.is_lineup, self.jobs, self.definition(), self.build])
        return hashlib.sha256(identity.encode()).hexdigest()


class Run(NamedTuple):
    """The fields are columns of the table of runs."""

    seed: int
    time_limit: float | None
    version: str
    machine: str
    finished: str
    status: str
    ending: str
    winner: str | None
    seconds: float
    cpu_seconds: float | None
    peak_memory: int | None
    decisions: int | None
    propagations: int | None
    conflicts: int | None
    restarts: int | None
    flips: int | None
    counters: str
    error: str | None
    ticks: int | None
    reading_seconds: float | None
    """The time Portfolio takes to read the plain DIMACS that an outside solver would be given."""
    conflict_limit: int | None
    memory_limit: int | None
    short_of_memory: bool
    """Whether that limit kept any member from running to its end."""
    helped: bool | None
    guest: bool | None
    """Whether the winner is a guest, and not one of our engines."""
