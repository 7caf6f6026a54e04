"""The format of a result database. A change to it is a new entry in `MIGRATIONS`."""

from __future__ import annotations

from collections.abc import Callable
from pathlib import Path

from portfolio.outputs.sqlite_marks import read_marks
from portfolio.studies.storage.from_format_1 import Rows, convert_rows

APPLICATION_ID = int.from_bytes(b"PFol")

# Entry n takes a database from version n to n + 1. A released entry never changes.
MIGRATIONS: tuple[tuple[str | Callable[[Rows], None], ...], ...] = (
    (
        """CREATE TABLE formulas (
            id INTEGER PRIMARY KEY,
            hash TEXT NOT NULL UNIQUE,
            features TEXT NOT NULL
        )""",
        """CREATE TABLE files (
            path TEXT NOT NULL,
            formula INTEGER NOT NULL REFERENCES formulas,
            UNIQUE (formula, path)
        )""",
        """CREATE TABLE unreadable (
            path TEXT PRIMARY KEY,
            error TEXT NOT NULL
        )""",
        """CREATE TABLE entrants (
            id INTEGER PRIMARY KEY,
            hash TEXT NOT NULL UNIQUE,
            name TEXT NOT NULL,
            kind TEXT NOT NULL,
            jobs INTEGER NOT NULL,
            definition TEXT NOT NULL
        )""",
        """CREATE TABLE runs (
            id INTEGER PRIMARY KEY,
            source TEXT NOT NULL,
            formula INTEGER NOT NULL REFERENCES formulas,
            entrant INTEGER NOT NULL REFERENCES entrants,
            seed INTEGER NOT NULL,
            time_limit REAL,
            version TEXT NOT NULL,
            machine TEXT NOT NULL,
            finished TEXT NOT NULL,
            status TEXT NOT NULL,
            ending TEXT NOT NULL,
            winner TEXT,
            seconds REAL NOT NULL,
            cpu_seconds REAL,
            peak_memory INTEGER,
            decisions INTEGER,
            propagations INTEGER,
            conflicts INTEGER,
            restarts INTEGER,
            flips INTEGER,
            counters TEXT NOT NULL,
            error TEXT
        )""",
        """CREATE UNIQUE INDEX one_run_each ON runs (formula, entrant, seed, time_limit)
            WHERE source = 'bench'""",
        "CREATE INDEX answers ON runs (formula, status)",
    ),
    (
        "ALTER TABLE entrants ADD COLUMN build TEXT",
        "ALTER TABLE files ADD COLUMN current INTEGER NOT NULL DEFAULT 0",
        "ALTER TABLE runs ADD COLUMN ticks INTEGER",
        "ALTER TABLE runs ADD COLUMN reading_seconds REAL",
        "ALTER TABLE runs ADD COLUMN conflict_limit INTEGER",
        "ALTER TABLE runs ADD COLUMN memory_limit INTEGER",
        "ALTER TABLE runs ADD COLUMN short_of_memory INTEGER NOT NULL DEFAULT 0",
        "ALTER TABLE runs ADD COLUMN helped INTEGER",
        "ALTER TABLE runs ADD COLUMN guest INTEGER",
        "CREATE TABLE outputs (path TEXT PRIMARY KEY)",
        "CREATE INDEX paths ON files (path)",
        "DROP INDEX one_run_each",
        """CREATE UNIQUE INDEX one_run_each
            ON runs (formula, entrant, seed, time_limit, ifnull(conflict_limit, 0))
            WHERE source = 'bench'""",
        convert_rows,
    ),
)
VERSION = len(MIGRATIONS)


class Refused(Exception):
    """The file is not one that this release may touch."""


def is_foreign(path: Path) -> bool:
    """Whether the file is not our database. Call it first, since opening a file can change it."""
    if not path.is_file():
        raise Refused("it is not a file")
    if not path.stat().st_size:
        return False
    application, version = read_marks(path) or (None, 0)
    if application != APPLICATION_ID:
        # Look again, since another process's first commit may just have been rolled back.
        return path.stat().st_size > 0
    _check_version(version)
    return False


def _check_version(version: int) -> None:
    if version > VERSION:
        raise Refused(
            f"it is in format {version}, from a newer Portfolio; this one reads up to {VERSION}. "
            "It was left as it is"
        )


def version_of(rows: Rows) -> int:
    [(version,)] = rows("PRAGMA user_version")
    _check_version(version)
    return version


def migrate(rows: Rows) -> None:
    """Brings the database to the current version. Call it within a write transaction."""
    for steps in MIGRATIONS[version_of(rows) :]:
        for step in steps:
            rows(step) if isinstance(step, str) else step(rows)
    rows(f"PRAGMA application_id = {APPLICATION_ID}")
    rows(f"PRAGMA user_version = {VERSION}")
