"""The runs of a database, as CSV."""

from __future__ import annotations

import csv
import re
from typing import TextIO

from portfolio.outputs.kinds import Kind, head_of
from portfolio.studies.analysis.scores import entrant_labels
from portfolio.studies.storage.database import Database
from portfolio.studies.storage.records import Run

COLUMNS = ("config", "formula", "formula_hash", "jobs", "source", *Run._fields)
RUNS = f"""
    SELECT entrant, name, (SELECT max(path) FROM files WHERE files.formula = runs.formula),
        formulas.hash, jobs, source, {", ".join(Run._fields)}
    FROM runs JOIN entrants ON entrants.id = entrant JOIN formulas ON formulas.id = formula
    ORDER BY runs.id"""
USERS_TEXT = [COLUMNS.index(name) for name in ("config", "formula", "machine", "winner", "error")]
# What a spreadsheet would take for a formula, a number, a date or a truth value.
NOT_TEXT = re.compile(r"\s*[=+\-@'\t\r]|[\d.][\d\s.,:/%eE+-]*$|(?i:true|false)$")
# One to which a user has added a column is that user's work.
SHEET = Kind(
    "a report's CSV", lambda path: head_of(path).startswith(f"{','.join(COLUMNS)}\r\n".encode())
)


def write_runs(database: Database, file: TextIO) -> None:
    labels, writer = entrant_labels(database), csv.writer(file)
    writer.writerow(COLUMNS)
    for entrant, name, *rest in database.rows(RUNS):
        row = [labels.get(entrant, name), *rest]
        for column in USERS_TEXT:
            row[column] = row[column] and as_text(row[column])
        writer.writerow(row)


def as_text(cell: str) -> str:
    """Some locales split cells at semicolons, so what follows one is guarded too."""
    guarded = re.sub(r";(?=\s*[=+\-@])", ";'", cell) if ";" in cell else cell
    return f"'{guarded}" if NOT_TEXT.match(cell) else guarded
