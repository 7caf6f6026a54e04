"""The runs of a database, as CSV."""

from __future__ import annotations

import csv
import re
from typing import TextIO

from portfolio.outputs.kinds import Kind, head_of
from portfolio.studies.analysis.entrants import benched_entrants
from portfolio.studies.storage.database import Database
from portfolio.studies.storage.records import Run

COLUMNS = ("config", "formula", "formula_hash", "jobs", "source", *Run._fields, "build")
RUNS = f"""
    SELECT entrant, name,
        (SELECT path FROM files WHERE formula = runs.formula ORDER BY current DESC, path DESC),
        formulas.hash, jobs, source, {", ".join(Run._fields)}, build
    FROM runs JOIN entrants ON entrants.id = entrant JOIN formulas ON formulas.id = formula
    ORDER BY runs.id"""
USERS_TEXT = [COLUMNS.index(name) for name in ("config", "formula", "machine", "winner", "error")]
# What a spreadsheet would take for a formula, a number, a date or a truth value.
NOT_TEXT = re.compile(r"\s*[=+\-@'\t\r]|[\d.][\d\s.,:/%eE+-]*$|(?i:true|false)$")
# A CSV from a database of format 1 ends at "error". One with other columns was edited by a user.
HEADERS = [f"{','.join(COLUMNS[:end])}\r\n".encode() for end in (None, COLUMNS.index("error") + 1)]
SHEET = Kind("a report's CSV", lambda path: head_of(path).startswith(tuple(HEADERS)))


def write_runs(database: Database, file: TextIO) -> None:
    labels = {number: one.label for number, one in benched_entrants(database).items()}
    writer = csv.writer(file)
    writer.writerow(COLUMNS)
    for entrant, name, *rest in database.rows(RUNS):
        row = [labels.get(entrant, name), *rest]
        for column in USERS_TEXT:
            row[column] = row[column] and as_text(row[column])
        writer.writerow(row)


def as_text(cell: str) -> str:
    """Quotes a cell so that it is read as text, also after ";", where some locales split cells."""
    guarded = re.sub(r";(?=\s*[=+\-@])", ";'", cell) if ";" in cell else cell
    return f"'{guarded}" if NOT_TEXT.match(cell) else guarded
