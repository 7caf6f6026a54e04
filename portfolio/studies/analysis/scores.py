"""Loads a database's runs as tables of formula by entrant, keeping only comparable runs."""

from __future__ import annotations

import os
from collections import Counter, defaultdict
from collections.abc import Collection, Mapping, Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from portfolio.studies.analysis.entrants import Benched
from portfolio.studies.analysis.measures import Row, Scale, can_be_scored
from portfolio.studies.measure import Measure
from portfolio.studies.storage.database import Database
from portfolio.studies.storage.records import Ending
from portfolio.system.machine import processor_of

Table = NDArray[np.float64]
# Of several runs that differ only in their limits, the last in this order is the most telling.
RUNS = f"""
    SELECT {", ".join(Row._fields)} FROM runs WHERE source = 'bench'
    ORDER BY NOT short_of_memory, status != 'UNKNOWN', ending IN ('gave-up', 'skipped'),
        conflict_limit IS NULL, conflict_limit, time_limit"""
CLAIMS = """
    SELECT DISTINCT formula, entrant, status, status = 'SAT' AND ending = 'solved' AS checked
    FROM runs WHERE status != 'UNKNOWN' ORDER BY checked"""


class Scores(NamedTuple):
    by: Measure
    limit: float
    penalty: float
    entrants: dict[int, Benched]
    """In the order of the columns."""
    wrong: list[bool]
    formulas: list[str]
    statuses: list[str]
    folders: dict[str, list[int]]
    processors: list[set[str]]
    """For each formula, the models of processor that its runs were timed on."""
    # Each cell of these tables is a mean over seeds.
    par2: Table
    solved: Table
    unchecked: Table
    counters: dict[str, Table]
    """A cell is NaN where no run reported that counter."""
    rows: list[Row]
    runs: tuple[NDArray[np.intp], NDArray[np.intp], Table]
    """Each row's formula, entrant and PAR-2, in order of seed."""

    @property
    def names(self) -> list[str]:
        return [one.label for one in self.entrants.values()]


def load_scores(
    database: Database,
    entrants: Mapping[int, Benched],
    by: Measure,
    limit: float | None,
    notes: list[str],
) -> Scores | None:
    """Returns None if there is nothing to compare. Adds to `notes` whatever it leaves out."""
    rows = _latest_rows(database, _scorable(entrants, by, notes), notes)
    if limit is not None:
        rows = [row for row in rows if row.ending != Ending.TIMEOUT or row.time_limit >= limit]
    if not rows:
        return None
    common, numbers = _common_ground(rows, entrants, notes)
    # Order by hash, since ids follow the bench's timing, which must not change the resamples.
    formulas = [n for (n,) in database.rows("SELECT id FROM formulas ORDER BY hash") if n in common]
    entrants = {number: entrants[number] for number in numbers}
    place_of = {number: place for place, number in enumerate(formulas)}
    column_of = {number: column for column, number in enumerate(entrants)}
    rows = [row for row in rows if row.formula in place_of and row.entrant in column_of]

    faults = database.wrong_answers()
    liars = {entrant for (_, entrant), fault in faults.items() if fault.is_certain}
    disputed = {formula for (formula, _), fault in faults.items() if not fault.is_certain}
    scale = Scale(rows, entrants, by, limit, notes)
    scores = [None if row[:2] in faults or row[0] in disputed else scale.score(row) for row in rows]
    penalty = scale.penalty(scores)
    if by in (Measure.DECISIONS, Measure.CONFLICTS):
        notes += _unsearched(rows, scores, entrants, by)
    par2 = np.array([penalty if score is None else score for score in scores], dtype=float)
    places = np.array([place_of[row.formula] for row in rows])
    columns = np.array([column_of[row.entrant] for row in rows])
    cells = places * len(entrants) + columns

    def means(values: object) -> Table:
        given = np.asarray(values, dtype=float)
        sums = np.bincount(cells, np.nan_to_num(given))
        counts = np.bincount(cells, ~np.isnan(given))
        return (sums / np.where(counts, counts, np.nan)).reshape(len(formulas), len(entrants))

    statuses = _statuses(database, liars, disputed)
    names, folders = _places(database, place_of)
    processors: list[set[str]] = [set() for _ in formulas]
    for row in rows:
        if row.ending != Ending.SKIPPED:
            processors[place_of[row.formula]].add(processor_of(row.machine))
    return Scores(
        by=by,
        limit=scale.limit,
        penalty=penalty,
        entrants=entrants,
        wrong=[number in liars for number in entrants],
        formulas=names,
        statuses=[statuses.get(number, "UNKNOWN") for number in formulas],
        folders=folders,
        processors=processors,
        par2=means(par2),
        solved=means([score is not None for score in scores]),
        unchecked=means([row.ending == Ending.UNCHECKED for row in rows]),
        counters={
            name: means([getattr(row, name) for row in rows])
            for name in ("decisions", "conflicts", "flips")
        },
        rows=rows,
        runs=(places, columns, par2),
    )


def _scorable(entrants: Mapping[int, Benched], by: Measure, notes: list[str]) -> set[int]:
    kept = {number for number, one in entrants.items() if can_be_scored(one, by)}
    if others := [one.label for number, one in entrants.items() if number not in kept]:
        notes.append(f"Left out, since they count no {by}: {', '.join(others)}.")
    return kept


def _latest_rows(database: Database, entrants: Collection[int], notes: list[str]) -> list[Row]:
    """Returns a row per formula, entrant and seed, for what the paths held at their last bench."""
    latest = {row[:3]: row for row in database.rows(RUNS) if row[1] in entrants}
    current = {formula for (formula,) in database.rows("SELECT formula FROM files WHERE current")}
    if former := {formula for formula, _, _ in latest} - current:
        cause = "their files changed or were unreadable"
        notes.append(f"Formulas left out, since {cause}: {len(former)}.")
    rows = (Row._make(row) for row in latest.values() if row[0] in current)
    return sorted(rows, key=lambda row: row.seed)


def _unsearched(
    rows: Sequence[Row],
    scores: Sequence[float | None],
    entrants: Mapping[int, Benched],
    by: Measure,
) -> list[str]:
    """Notes the answers that scored 0, since simplifying counts no decisions or conflicts."""
    zeros = Counter(row.entrant for row, score in zip(rows, scores, strict=True) if score == 0)
    return [
        f"{entrants[number].label} answered {count} times with no {by}; ticks count all its work."
        for number, count in sorted(zeros.items())
    ]


def _statuses(
    database: Database, liars: Collection[int], disputed: Collection[int]
) -> dict[int, str]:
    """A checked model settles a status. Other answers count unless from a liar or in dispute."""
    return {
        formula: status
        for formula, entrant, status, checked in database.rows(CLAIMS)
        if checked or not (entrant in liars or formula in disputed)
    }


def _common_ground(
    rows: Sequence[Row], entrants: Mapping[int, Benched], notes: list[str]
) -> tuple[set[int], list[int]]:
    """Returns the formulas that all entrants have run, and those entrants."""
    # Leave out an entrant if it would more than halve the number of formulas.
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
            label = entrants[entrant].label
            notes.append(f"{label} is left out: it has run only {len(shared)} of these formulas.")
    if missed := len(set().union(*covered.values())) - len(common):
        notes.append(f"Formulas left out, since not all have run them: {missed}.")
    return common, sorted(kept)


def _places(database: Database, place_of: dict[int, int]) -> tuple[list[str], dict[str, list[int]]]:
    """Returns each formula's name, and each folder's formulas. A formula may be in several."""
    every = database.rows("SELECT formula, path FROM files WHERE current ORDER BY path")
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
