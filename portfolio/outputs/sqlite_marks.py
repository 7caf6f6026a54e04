"""Reads whose database a file is, without changing it or disturbing those who have it open."""

from __future__ import annotations

import sqlite3
from contextlib import closing
from pathlib import Path


def read_marks(path: Path) -> tuple[int, int] | None:
    """Returns the file's application id and format version, or None if it is no SQLite file.

    Only SQLite may open such a file: any other `close` drops all of this process's locks on it,
    those of other threads too. Opened as immutable, it takes no lock, and no journal is replayed.
    """
    address = f"{path.absolute().as_uri()}?mode=ro&immutable=1"
    try:
        with closing(sqlite3.connect(address, uri=True)) as connection:
            # Be lenient, since in mid-commit the header may count pages that the file still lacks.
            connection.execute("PRAGMA writable_schema = ON")
            [(application,)] = connection.execute("PRAGMA application_id").fetchall()
            [(version,)] = connection.execute("PRAGMA user_version").fetchall()
            return application, version
    except sqlite3.DatabaseError as error:
        if error.sqlite_errorcode != sqlite3.SQLITE_NOTADB:
            raise
    return None
