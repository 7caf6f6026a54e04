"""Reads and writes a result database.

It keeps SQLite's rollback journal: a write-ahead log does not work on a cluster's network disks.
"""

from __future__ import annotations

import json
import os
import sqlite3
from collections.abc import Iterator, Mapping
from contextlib import closing, contextmanager
from pathlib import Path
from typing import Any

from portfolio.errors import DatabaseError, printable
from portfolio.outputs.files import require_writable, staged
from portfolio.studies.storage import schema
from portfolio.studies.storage.locks import SECONDS_A_TRY, Patience, when_unlocked
from portfolio.studies.storage.records import FAILURES, Entrant, Run, Subject

FAILED = f"ending IN ({', '.join(repr(ending.value) for ending in FAILURES)})"
ADD_RUN = f"""
    INSERT INTO runs (source, formula, entrant, {", ".join(Run._fields)})
    VALUES (?, ?, ?{", ?" * len(Run._fields)})
    ON CONFLICT (formula, entrant, seed, time_limit) WHERE source = 'bench' DO UPDATE
    SET {", ".join(f"{name} = excluded.{name}" for name in Run._fields)}
    WHERE {FAILED} OR (ending = 'timeout' AND excluded.ending = 'solved')"""
IS_FINISHED = f"""
    SELECT 1 FROM runs WHERE source = 'bench' AND formula = ? AND entrant = ? AND seed = ?
    AND (ending IN ('solved', 'gave-up') OR (time_limit >= ? AND NOT (? AND {FAILED})))"""
# A stored SAT had its model checked, so in a dispute it is UNSAT that is wrong.
WRONG_ANSWERS = """
    SELECT DISTINCT formula, entrant, name, error,
        (SELECT min(path) FROM files WHERE files.formula = runs.formula),
        (SELECT winner FROM runs AS other WHERE other.formula = runs.formula AND status = 'SAT')
            AS finder
    FROM runs JOIN entrants ON entrants.id = entrant
    WHERE (ending = 'bad-model' OR (status = 'UNSAT' AND finder IS NOT NULL))"""


@contextmanager
def open_database(
    path: str | os.PathLike[str],
    writing: bool,
    patience: Patience | None = None,
    force: bool = False,
) -> Iterator[Database]:
    """Turns SQLite's errors, also those raised in the block, into `DatabaseError`.

    With `force`, a new database takes the place of a foreign file.
    """
    name, file = printable(os.fspath(path)), Path(path).absolute()
    try:
        with closing(_connect(file, writing, force)) as connection:
            database = Database(connection, name, file, patience or Patience())
            if schema.version_of(database.rows) < schema.VERSION:
                with database.transaction():
                    schema.migrate(database.rows)
            yield database
    except (schema.Refused, sqlite3.Error) as error:
        raise DatabaseError(f"{name}: {error}") from error


def _connect(file: Path, writing: bool, force: bool) -> sqlite3.Connection:
    try:
        if file.exists() and schema.is_foreign(file):
            if not force:
                hint = "; name another file, or give --force" * writing
                raise schema.Refused(f"it is not a Portfolio database, and was left as it is{hint}")
            require_writable(file)
            with staged(file.resolve()) as new:
                os.close(new.create())
        if not (writing or (file.exists() and file.stat().st_size)):
            raise schema.Refused("there is no such database; `portfolio bench` makes one")
        if writing and not os.access(file if file.exists() else file.parent, os.W_OK):
            raise schema.Refused("cannot write it: no permission, or no such folder")
    except OSError as error:
        raise schema.Refused(f"cannot open it: {error.strerror}") from error
    return sqlite3.connect(file, timeout=SECONDS_A_TRY, isolation_level=None)


class Database:
    def __init__(
        self, connection: sqlite3.Connection, name: str, file: Path, patience: Patience
    ) -> None:
        self.name = name
        self._connection, self._file, self._patience = connection, file, patience

    def rows(self, query: str, *values: object) -> list[Any]:
        def attempt() -> list[Any]:
            return self._connection.execute(query, values).fetchall()

        return when_unlocked(attempt, self._file, self.name, self._patience)

    @contextmanager
    def transaction(self, writing: bool = True) -> Iterator[None]:
        # Two writers that each began by reading would deadlock.
        self.rows("BEGIN IMMEDIATE" if writing else "BEGIN")
        try:
            yield
            self.rows("COMMIT")
        finally:
            self._connection.rollback()

    def add_formula(self, subject: Subject) -> int:
        path, features = printable(subject.path), json.dumps(subject.features)
        self.rows("INSERT OR IGNORE INTO formulas VALUES (NULL, ?, ?)", subject.hash, features)
        [(formula,)] = self.rows("SELECT id FROM formulas WHERE hash = ?", subject.hash)
        self.rows("INSERT OR IGNORE INTO files VALUES (?, ?)", path, formula)
        self.rows("DELETE FROM unreadable WHERE path = ?", path)
        return formula

    def add_unreadable(self, path: str, error: str) -> None:
        self.rows("INSERT OR REPLACE INTO unreadable VALUES (?, ?)", printable(path), error)

    def add_entrant(self, entrant: Entrant) -> int:
        kind = "lineup" if entrant.is_lineup else "config"
        values = entrant.hash(), entrant.name, kind, entrant.jobs, entrant.definition()
        self.rows("INSERT OR IGNORE INTO entrants VALUES (NULL, ?, ?, ?, ?, ?)", *values)
        return self.rows("SELECT id FROM entrants WHERE hash = ?", values[0])[0][0]

    def add_run(self, source: str, formula: int, entrant: int, run: Run) -> None:
        """`source` is "bench" or "solve". A bench's repeat replaces only a worse result."""
        self.rows(ADD_RUN, source, formula, entrant, *run)

    def is_finished(self, formula: int, entrant: int, seed: int, limit: float, retry: bool) -> bool:
        return bool(self.rows(IS_FINISHED, formula, entrant, seed, limit, retry))

    def wrong_answers(self, formula: int | None = None) -> Mapping[tuple[int, int], str]:
        """A sentence for each, by formula and entrant."""
        query = WRONG_ANSWERS if formula is None else f"{WRONG_ANSWERS} AND formula = {formula:d}"
        return {
            (number, entrant): f"{path}: "
            + (error or f"solvers disagree: {name} said UNSAT, but {finder} found a model")
            for number, entrant, name, error, path, finder in self.rows(query)
        }
