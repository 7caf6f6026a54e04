"""The format of a result database. A change to it is a new entry in `MIGRATIONS`."""

from __future__ import annotations

import sqlite3
import struct
from pathlib import Path

APPLICATION_ID = int.from_bytes(b"PFol")
HEADER = struct.Struct(">16s44xI4xI")

# Entry n takes a database from version n to n + 1. A released entry never changes.
MIGRATIONS = (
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
)
VERSION = len(MIGRATIONS)


class Refused(Exception):
    """The file is not one that this release may touch."""


def check_header(path: Path) -> None:
    """Comes before SQLite sees the file, since even opening one can change it."""
    if not path.is_file():
        raise Refused("it is not a file")
    with path.open("rb") as file:
        head = file.read(HEADER.size)
    if head:
        magic, version, application = HEADER.unpack(head.ljust(HEADER.size))
        if magic != b"SQLite format 3\0" or application != APPLICATION_ID:
            raise Refused("it is not a Portfolio database, and was left as it is")
        _check_version(version)


def _check_version(version: int) -> None:
    if version > VERSION:
        raise Refused(
            f"it is in format {version}, from a newer Portfolio; this one reads up to {VERSION}. "
            "It was left as it is"
        )


def version_of(connection: sqlite3.Connection) -> int:
    version = connection.execute("PRAGMA user_version").fetchone()[0]
    _check_version(version)
    return version


def migrate(connection: sqlite3.Connection) -> None:
    """Needs a write transaction."""
    for statements in MIGRATIONS[version_of(connection) :]:
        for statement in statements:
            connection.execute(statement)
    connection.execute(f"PRAGMA application_id = {APPLICATION_ID}")
    connection.execute(f"PRAGMA user_version = {VERSION}")
