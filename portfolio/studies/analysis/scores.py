"""Loads a database's runs as tables of formula by entrant, in which like meets like."""

from __future__ import annotations

import os
from collections import Counter, defaultdict
from collections.abc import Collection, Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from portfolio.errors import ConfigError, suggestion
from portfolio.studies.storage.database import Database

Table = NDArray[np.float64]
RUNS = """
    SELECT formula, entrant, seed, status, ending, time_limit, seconds, decisions, conflicts
    FROM runs WHERE source = 'bench'
    ORDER BY ending = 'solved', ending = 'gave-up', time_limit"""


class Row(NamedTuple):
    formula: int
    entrant: int
    seed: int
    status: str
    ending: str
    limit: float
    seconds: float
    decisions: int | None
    conflicts: int | None


class Scores(NamedTuple):
    limit: float
    entrants: list[int]
    names: list[str]
    wrong: list[bool]
    formulas: list[str]
    statuses: list[str]
    folders: dict[str, list[int]]
    # Each is a mean over seeds.
    par2: Table
    solved: Table
    decisions: Table
    conflicts: Table
    # Each run's formula, entrant and PAR-2, in order of seed.
    runs: tuple[NDArray[np.intp], NDArray[np.intp], Table]


def entrant_labels(database: Database) -> dict[int, str]:
    """Entrants that share a name are told apart by their hashes."""
    rows = database.rows(
        """SELECT id, name, kind, jobs, hash FROM entrants
        WHERE id IN (SELECT entrant FROM runs WHERE source = 'bench')"""
    )
    names = [name if kind == "config" else f"{name} -j {jobs}" for _, name, kind, jobs, _ in rows]
    counts = Counter(names)
    return {
        row[0]: name if counts[name] == 1 else f"{name}@{row[4][:6]}"
        for row, name in zip(rows, names, strict=True)
    }


def named_entrants(database: Database, names: Collection[str]) -> set[int]:
    """By label, or by name. With no names, all."""
    labels = entrant_labels(database)
    plain = dict(database.rows("SELECT id, name FROM entrants"))
    chosen = set() if names else set(labels)
    for name in names:
        matches = {number for number in labels if name in (labels[number], plain[number])}
        if not matches:
            hint = suggestion(name, labels.values()) if labels else ""
            raise ConfigError(f"{database.name} has no runs of {name!r}. {hint}".strip())
        chosen |= matches
    return chosen


def load_scores(
    database: Database, entrants: Collection[int], limit: float | None, notes: list[str]
) -> Scores | None:
    """None if there is nothing to compare. Adds to `notes` whatever it leaves out."""
    labels, wrong = entrant_labels(database), database.wrong_answers()
    # Of several runs that differ only in their limit, the last tells most.
    latest = {row[:3]: row for row in database.rows(RUNS) if row[1] in entrants}
    rows = sorted(map(Row._make, latest.values()), key=lambda row: row.seed)
    if limit is not None:
        rows = [row for row in rows if row.ending != "timeout" or row.limit >= limit]
    if not rows:
        return None
    formulas, entrants = _common_ground(rows, labels, notes)
    place_of = {number: place for place, number in enumerate(formulas)}
    column_of = {number: column for column, number in enumerate(entrants)}
    rows = [row for row in rows if row.formula in place_of and row.entrant in column_of]
    limit = _common_limit(rows, notes) if limit is None else limit

    places = np.array([place_of[row.formula] for row in rows])
    columns = np.array([column_of[row.entrant] for row in rows])
    solved = np.array(
        [row.ending == "solved" and row.seconds <= limit and row[:2] not in wrong for row in rows]
    )
    par2 = np.where(solved, [row.seconds for row in rows], 2 * limit)
    cells = places * len(entrants) + columns

    def means(values: object) -> Table:
        sums = np.bincount(cells, np.asarray(values, dtype=float))
        return (sums / np.bincount(cells)).reshape(len(formulas), len(entrants))

    # A checked SAT outranks UNSAT, and sorts before it.
    answers = "SELECT formula, min(status) FROM runs WHERE status != 'UNKNOWN' GROUP BY formula"
    statuses, liars = dict(database.rows(answers)), {entrant for _, entrant in wrong}
    names, folders = _places(database, place_of)
    return Scores(
        limit=limit,
        entrants=entrants,
        names=[labels[number] for number in entrants],
        wrong=[number in liars for number in entrants],
        formulas=names,
        statuses=[statuses.get(number, "UNKNOWN") for number in formulas],
        folders=folders,
        par2=means(par2),
        solved=means(solved),
        decisions=means([row.decisions for row in rows]),
        conflicts=means([row.conflicts for row in rows]),
        runs=(places, columns, par2),
    )


def _common_ground(
    rows: Sequence[Row], labels: dict[int, str], notes: list[str]
) -> tuple[list[int], list[int]]:
    """The formulas that all have run, less any entrant that would more than halve them."""
    covered: dict[int, set[int]] = defaultdict(set)
    for row in rows:
        covered[row.entrant].add(row.formula)
    by_coverage = sorted(covered, key=lambda entrant: (-len(covered[entrant]), entrant))
    common, most, kept = covered[by_coverage[0]], len(covered[by_coverage[0]]), []
    for entrant in by_coverage:
        shared = common & covered[entrant]
        if 2 * len(shared) >= most:
            common = shared
            kept.append(entrant)
        else:
            notes.append(
                f"{labels[entrant]} is left out: it has run only {len(shared)} of these formulas."
            )
    if missed := len(set().union(*covered.values())) - len(common):
        notes.append(f"Formulas left out, since not all have run them: {missed}.")
    return sorted(common), sorted(kept)


def _common_limit(rows: Sequence[Row], notes: list[str]) -> float:
    """The greatest limit at which every run's result is known."""
    longest = max(row.limit for row in rows)
    limit = min((row.limit for row in rows if row.ending == "timeout"), default=longest)
    if limit < longest:
        notes.append(f"All runs are cut at {limit:g} s, since some timed out there.")
    return limit


def _places(database: Database, place_of: dict[int, int]) -> tuple[list[str], dict[str, list[int]]]:
    """Each formula's name, and each folder's formulas. One formula may lie in several."""
    every = database.rows("SELECT formula, path FROM files WHERE path LIKE '/%' ORDER BY path")
    files = [(place_of[formula], path) for formula, path in every if formula in place_of]
    parents = {path.rpartition("/")[0] for _, path in files}
    root = os.path.commonpath([f"{parent}/" for parent in parents]).rstrip("/")
    top = root.rpartition("/")[2] or "/"
    names = [""] * len(place_of)
    folders: dict[str, set[int]] = defaultdict(set)
    for place, path in files:
        name = path[len(root) + 1 :]
        names[place] = names[place] or name
        folders[name.rpartition("/")[0] or top].add(place)
    return names, {folder: sorted(places) for folder, places in sorted(folders.items())}
