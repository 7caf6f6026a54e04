"""Fills in what format 2 holds and format 1 left unsaid.

It imports no table of the present release, since those may change and this migration must not.
"""

from __future__ import annotations

import hashlib
import json
from collections.abc import Callable
from typing import Any

Rows = Callable[..., list[Any]]
"""Runs a statement, with any values."""

LISTS = ("members", "extras", "shortcuts", "specialists")
GUESTS = ("kissat", "cadical", "command")
# Format 1 left these out at their defaults. Each has an effect where another option has some value.
UNSAID = (
    ("shuffle_window", 0, "engine", ("cdcl", "dpll")),
    ("merge_gates", False, "branching", ("vsids", "vmtf")),
    ("break_symmetry", False, "engine", ("cdcl",)),
    ("deal_goals", False, "eliminate", (True,)),
)


def convert_rows(rows: Rows) -> None:
    # Index the runs, since each of a sweep's thousands of entrants would otherwise scan them all.
    rows("CREATE INDEX by_entrant ON runs (entrant)")
    for entrant in rows("SELECT id, hash, name, kind, jobs, definition FROM entrants"):
        _convert_entrant(rows, *entrant)
    rows("DROP INDEX by_entrant")
    for run, counters in rows("SELECT id, counters FROM runs"):
        rows("UPDATE runs SET ticks = ? WHERE id = ?", json.loads(counters).get("ticks"), run)
    rows("UPDATE runs SET short_of_memory = 1 WHERE ending = 'out-of-memory'")
    # Format 1 added a row for each new formula at a path, so the last benched one is current.
    rows(
        """UPDATE files SET current = 1 WHERE rowid IN (
            SELECT max(rowid) FROM files
            WHERE formula IN (SELECT formula FROM runs WHERE source = 'bench') GROUP BY path)"""
    )


def _convert_entrant(
    rows: Rows, number: int, old_hash: str, name: str, kind: str, jobs: int, text: str
) -> None:
    """Splits an entrant by version, which is all that tells builds apart in format 1."""
    # Outside solvers get a build too, since the way in which they are timed has changed.
    definition = {"deterministic": False, "fair": False, **json.loads(text)}
    guests = set()
    for config in (config for key in LISTS for config in definition[key]):
        options = config["options"]
        if options["engine"] in GUESTS:
            guests.add(config["name"])
        for option, default, other, values in UNSAID:
            if options.get(other) in values:
                options.setdefault(option, default)
    text = json.dumps(definition, sort_keys=True)
    rows("UPDATE entrants SET definition = ? WHERE id = ?", text, number)
    for (winner,) in rows("SELECT DISTINCT winner FROM runs WHERE entrant = ?", number):
        query = "UPDATE runs SET guest = ? WHERE entrant = ? AND winner = ?"
        rows(query, winner in guests, number, winner)
    versions = rows("SELECT DISTINCT version FROM runs WHERE entrant = ? ORDER BY 1", number)
    [(first,), *others] = versions or [("0.1.0",)]
    rows("UPDATE entrants SET build = ? WHERE id = ?", first, number)
    for (version,) in others:
        new_hash = hashlib.sha256(f"{old_hash} {version}".encode()).hexdigest()
        columns = new_hash, name, kind, jobs, text, version
        rows("INSERT INTO entrants VALUES (NULL, ?, ?, ?, ?, ?, ?)", *columns)
        [(copy,)] = rows("SELECT id FROM entrants WHERE hash = ?", new_hash)
        rows("UPDATE runs SET entrant = ? WHERE entrant = ? AND version = ?", copy, number, version)
