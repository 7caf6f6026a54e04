"""From a database to a report, and its files."""

from __future__ import annotations

import io
from collections.abc import Collection

from portfolio.outputs.files import FilePath
from portfolio.outputs.guards import refuse_to_share
from portfolio.outputs.saving import guard_text_output, save_text
from portfolio.studies.analysis.ranking import rank
from portfolio.studies.analysis.scores import Scores, load_scores, named_entrants
from portfolio.studies.analysis.spreadsheet import SHEET, write_runs
from portfolio.studies.results import Ranking, Report
from portfolio.studies.storage.database import Database, open_database

RACE_WINS = "SELECT winner, count(*) FROM runs WHERE source = 'solve' GROUP BY 1 ORDER BY 2 DESC, 1"
MOST_FILES_NAMED = 5


def make_report(
    db: FilePath,
    names: Collection[str],
    limit: float | None,
    csv: FilePath | None,
    html: FilePath | None,
    force: bool,
) -> Report:
    refuse_to_share({"the CSV": csv, "the page": html})
    guard_text_output(csv, SHEET, db, force)
    if html is not None:
        from portfolio.studies.analysis.page import PAGE, page_of

        guard_text_output(html, PAGE, db, force)
    with open_database(db, writing=False) as database, database.transaction(writing=False):
        notes: list[str] = []
        scores = load_scores(database, named_entrants(database, names), limit, notes)
        notes += _caveats(database)
        wins, wrong = dict(database.rows(RACE_WINS)), list(database.wrong_answers().values())
        # Written later, since a slow reader of the CSV would keep the database locked.
        runs = io.StringIO(newline="")
        if csv is not None:
            write_runs(database, runs)
    if csv is not None:
        save_text(csv, runs.getvalue())
    report = _report(scores, wins, notes, wrong)
    if html is not None:
        save_text(html, page_of(report, scores))
    return report


def _report(
    scores: Scores | None, wins: dict[str, int], notes: list[str], wrong: list[str]
) -> Report:
    if scores is None:
        return Report(None, None, {}, {}, wins, notes, wrong)
    by_status: dict[str, Ranking] = {
        status: rank(scores, [n for n, own in enumerate(scores.statuses) if own == status])
        for status in ("SAT", "UNSAT")
        if status in scores.statuses
    }
    by_folder = {folder: rank(scores, places) for folder, places in scores.folders.items()}
    overall = rank(scores, range(len(scores.formulas)))
    return Report(scores.limit, overall, by_folder, by_status, wins, notes, wrong)


def _caveats(database: Database) -> list[str]:
    [(machines, versions, failed)] = database.rows(
        """SELECT count(DISTINCT machine), count(DISTINCT version),
        total(ending IN ('crashed', 'out-of-memory')) FROM runs WHERE source = 'bench'"""
    )
    errors = database.rows("SELECT error FROM unreadable ORDER BY path")
    caveats = [
        (machines > 1, f"The runs are from {machines} machines, whose speeds may differ."),
        (versions > 1, f"The runs are from {versions} releases of Portfolio."),
        (failed, f"Runs that crashed or ran out of memory, and count as unsolved: {failed:.0f}."),
        *((True, f"Unreadable: {error}") for (error,) in errors[:MOST_FILES_NAMED]),
        (errors[MOST_FILES_NAMED:], f"Unreadable files in all: {len(errors)}."),
    ]
    return [text for applies, text in caveats if applies]
