"""Reads and writes a result database.

It keeps SQLite's rollback journal: a write-ahead log does not work on a cluster's network disks.
"""

from __future__ import annotations

import json
import os
import sqlite3
from collections.abc import Iterator, Mapping
from contextlib import ExitStack, closing, contextmanager
from pathlib import Path
from typing import Any, NamedTuple

from portfolio.errors import DatabaseError, printable
from portfolio.outputs.files import Replacement, require_writable
from portfolio.studies.storage import schema
from portfolio.studies.storage.locks import SECONDS_A_TRY, Patience, when_unlocked
from portfolio.studies.storage.records import FAILURES, Ending, Entrant, Limits, Run, Subject

FAILED = f"ending IN ({', '.join(repr(ending.value) for ending in FAILURES)})"
ADD_RUN = f"""
    INSERT INTO runs (source, formula, entrant, {", ".join(Run._fields)})
    VALUES (?, ?, ?{", ?" * len(Run._fields)})
    ON CONFLICT (formula, entrant, seed, time_limit, ifnull(conflict_limit, 0))
    WHERE source = 'bench' DO UPDATE
    SET {", ".join(f"{name} = excluded.{name}" for name in Run._fields)}
    WHERE {FAILED} OR short_of_memory OR ending = 'skipped'
        OR (status = 'UNKNOWN' AND excluded.status != 'UNKNOWN')"""
MODELS = "SELECT winner FROM runs WHERE formula = {} AND status = 'SAT' AND ending = 'solved'"
REFUTATIONS = "SELECT winner FROM runs WHERE formula = {} AND status = 'UNSAT'"
IS_REFUTED = f"""
    EXISTS ({REFUTATIONS.format("?1")} AND NOT guest) AND NOT EXISTS ({MODELS.format("?1")})"""
# A stored run also counts for any other limits under which it would have ended the same way.
IS_FINISHED = f"""
    SELECT 1 FROM runs WHERE source = 'bench' AND formula = ?1 AND entrant = ?2 AND seed = ?3
    AND CASE
        WHEN ending IN ('solved', 'unchecked', 'gave-up') THEN 1
        WHEN ending = 'skipped' THEN {IS_REFUTED}
        WHEN ending = 'conflict-limit' THEN conflict_limit >= ?5
        ELSE time_limit >= ?4 AND NOT (?7 AND {FAILED})
    END
    AND (NOT (short_of_memory OR ending = 'crashed') OR memory_limit IS ?6 OR memory_limit >= ?6)"""
BENCHED = """
    SELECT DISTINCT entrant, seed FROM runs WHERE source = 'bench' AND formula = ? AND seed < ?"""
DISPUTES = f"""
    SELECT DISTINCT formula, entrant, name, ending, error,
        (SELECT path FROM files WHERE formula = own.formula ORDER BY NOT current, path),
        ({MODELS.format("own.formula")}) AS finder,
        ({REFUTATIONS.format("own.formula")} ORDER BY guest) AS refuter,
        EXISTS ({REFUTATIONS.format("own.formula")} AND NOT guest)
    FROM runs AS own JOIN entrants ON entrants.id = entrant
    WHERE (
        ending = 'bad-model' OR (status = 'UNSAT' AND finder IS NOT NULL)
        OR (ending = 'unchecked' AND finder IS NULL AND refuter IS NOT NULL))"""


class Fault(NamedTuple):
    sentence: str
    is_certain: bool = True
    """False where two outside solvers disagree, and neither gave anything to check."""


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
        with ExitStack() as stack:
            connection = stack.enter_context(closing(_connect(file, writing, force)))
            database = Database(connection, name, file, patience or Patience())
            if schema.version_of(database.rows) < schema.VERSION:
                if not writing:
                    # Migrate a copy: the file may be read-only, or still used by older releases.
                    copy = stack.enter_context(closing(sqlite3.connect("", isolation_level=None)))
                    with database.transaction(writing=False):
                        schema.version_of(database.rows)
                        connection.backup(copy)
                    database = Database(copy, name, file, Patience())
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
            with closing(Replacement(file.resolve())) as empty:
                empty.commit()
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
        # A writer takes its lock at once, since two that each began by reading would deadlock.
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
        self.rows("INSERT OR IGNORE INTO files VALUES (?, ?, 0)", path, formula)
        self.rows("DELETE FROM unreadable WHERE path = ?", path)
        return formula

    def add_unreadable(self, path: str, error: str) -> None:
        self.rows("INSERT OR REPLACE INTO unreadable VALUES (?, ?)", printable(path), error)

    def set_current(self, path: str, formula: int | None) -> None:
        """Notes the formula that a bench found at the path. Earlier ones are no longer scored."""
        query = "UPDATE files SET current = formula IS ? WHERE path = ?"
        self.rows(query, formula, printable(path))

    def outputs(self) -> set[str]:
        """The files that outside solvers have been seen to write, as `printable` spells them."""
        return {path for (path,) in self.rows("SELECT path FROM outputs")}

    def add_output(self, path: str) -> None:
        self.rows("INSERT OR IGNORE INTO outputs VALUES (?)", printable(path))

    def add_entrant(self, entrant: Entrant) -> int:
        kind = "lineup" if entrant.is_lineup else "config"
        values = entrant.name, kind, entrant.jobs, entrant.definition(), entrant.build
        query = "INSERT OR IGNORE INTO entrants VALUES (NULL, ?, ?, ?, ?, ?, ?)"
        self.rows(query, entrant.hash(), *values)
        return self.rows("SELECT id FROM entrants WHERE hash = ?", entrant.hash())[0][0]

    def redefine_entrant(self, number: int, entrant: Entrant) -> None:
        query = "UPDATE OR IGNORE entrants SET hash = ?, definition = ? WHERE id = ?"
        self.rows(query, entrant.hash(), entrant.definition(), number)

    def add_run(self, source: str, formula: int, entrant: int, run: Run) -> None:
        """`source` is "bench" or "solve". A bench's repeat replaces only a worse result."""
        self.rows(ADD_RUN, source, formula, entrant, *run)

    def is_finished(
        self, formula: int, entrant: int, seed: int, limits: Limits, retry: bool
    ) -> bool:
        return bool(self.rows(IS_FINISHED, formula, entrant, seed, *limits, retry))

    def benched(self, formula: int, seeds: int) -> list[tuple[int, int]]:
        """Returns each entrant and seed below `seeds` that a bench has run on the formula."""
        return self.rows(BENCHED, formula, seeds)

    def is_refuted(self, formula: int) -> bool:
        """Whether one of our engines refuted it. A guest's UNSAT is not trusted to skip runs."""
        return bool(self.rows(f"SELECT {IS_REFUTED}", formula)[0][0])

    def wrong_answers(self, formula: int | None = None) -> Mapping[tuple[int, int], Fault]:
        """Returns the faults, keyed by formula and entrant."""
        query = DISPUTES if formula is None else f"{DISPUTES} AND formula = {formula:d}"
        return {(row[0], row[1]): _fault(*row[2:]) for row in self.rows(query)}


def _fault(
    name: str, ending: str, error: str, path: str, finder: str, refuter: str, is_ours: bool
) -> Fault:
    if ending == Ending.BAD_MODEL:
        return Fault(f"{path}: {error}")
    if ending == Ending.UNCHECKED:
        claims = f"{name} said SAT and printed no model, but {refuter} said UNSAT"
        return Fault(f"{path}: solvers disagree: {claims}", bool(is_ours))
    return Fault(f"{path}: solvers disagree: {name} said UNSAT, but {finder} found a model")
