"""From a database to a report, and its files."""

from __future__ import annotations

import io
from collections import Counter, defaultdict
from collections.abc import Collection, Iterable
from dataclasses import replace

from portfolio.outputs.files import FilePath
from portfolio.outputs.guards import refuse_to_share
from portfolio.outputs.saving import guard_text_output, save_text
from portfolio.studies.analysis.entrants import named_entrants
from portfolio.studies.analysis.ranking import rank
from portfolio.studies.analysis.scores import Scores, load_scores
from portfolio.studies.analysis.spreadsheet import SHEET, write_runs
from portfolio.studies.measure import Measure
from portfolio.studies.results import Ranking, Report
from portfolio.studies.storage.database import Database, open_database
from portfolio.studies.storage.records import Ending

RACE_WINS = "SELECT winner, helped FROM runs WHERE source = 'solve'"
MOST_FILES_NAMED = 5

Win = tuple[str, bool | None]
"""The winner, and whether it had help."""
Wins = dict[str, int]


def make_report(
    db: FilePath,
    names: Collection[str],
    by: Measure,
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
        scores = load_scores(database, named_entrants(database, names), by, limit, notes)
        notes += _caveats(database, scores)
        races = database.rows(RACE_WINS)
        wrong = [fault.sentence for fault in database.wrong_answers().values()]
        # Buffer the CSV, since a slow reader of it would otherwise keep the database locked.
        runs = io.StringIO(newline="")
        if csv is not None:
            write_runs(database, runs)
    if csv is not None:
        save_text(csv, runs.getvalue())
    report = _report(scores, by, races, notes, wrong)
    if html is not None:
        save_text(html, page_of(report, scores))
    return report


def _report(
    scores: Scores | None, by: Measure, races: list[Win], notes: list[str], wrong: list[str]
) -> Report:
    wins, helped_wins = _count_wins(races)
    report = Report(None, None, {}, {}, wins, notes, wrong, by, None, helped_wins, {}, {})
    if scores is None:
        return report
    by_status: dict[str, Ranking] = {
        status: rank(scores, [n for n, own in enumerate(scores.statuses) if own == status])
        for status in ("SAT", "UNSAT")
        if status in scores.statuses
    }
    lineups = _wins_within_lineups(scores)
    return replace(
        report,
        timeout=scores.limit,
        penalty=scores.penalty,
        overall=rank(scores, range(len(scores.formulas))),
        by_folder={folder: rank(scores, places) for folder, places in scores.folders.items()},
        by_status=by_status,
        member_wins={label: both[0] for label, both in lineups.items()},
        helped_member_wins={label: both[1] for label, both in lineups.items()},
    )


def _count_wins(races: Iterable[Win], members: Iterable[str] = ()) -> tuple[Wins, Wins]:
    """Counts unhelped and helped wins, the most first. The unhelped list all the `members`."""
    unhelped, helped = Counter(dict.fromkeys(members, 0)), Counter[str]()
    for winner, had_help in races:
        (helped if had_help else unhelped)[winner] += 1
    first, second = (sorted(one.items(), key=lambda p: (-p[1], p[0])) for one in (unhelped, helped))
    return dict(first), dict(second)


def _wins_within_lineups(scores: Scores) -> dict[str, tuple[Wins, Wins]]:
    races: dict[int, list[Win]] = defaultdict(list)
    for row, score in zip(scores.rows, scores.runs[2], strict=True):
        if row.winner and score < scores.penalty:
            races[row.entrant].append((row.winner, row.helped))
    return {
        one.label: _count_wins(races[number], (m["name"] for m in one.definition["members"]))
        for number, one in scores.entrants.items()
        if one.is_lineup
    }


def _caveats(database: Database, scores: Scores | None) -> list[str]:
    endings = Counter(row.ending for row in scores.rows) if scores else Counter()
    failed = endings[Ending.CRASHED] + endings[Ending.OUT_OF_MEMORY]
    skipped, unchecked = endings[Ending.SKIPPED], endings[Ending.UNCHECKED]
    builds = defaultdict(list)
    for one in scores.entrants.values() if scores else ():
        if one.build:
            builds[one.build].append(one.label)
    errors = database.rows("SELECT error FROM unreadable ORDER BY path")
    caveats = [
        (len(builds) > 1, f"The runs are from {len(builds)} releases or builds of Portfolio."),
        *((len(builds) > 1, f"{build} ran {', '.join(ran)}.") for build, ran in builds.items()),
        (failed, f"Runs that crashed or ran out of memory, and count as unsolved: {failed}."),
        (skipped, f"Runs skipped on refuted formulas, which count as unsolved: {skipped}."),
        (unchecked, f"Unchecked answers, SAT with no model, which count as solved: {unchecked}."),
        *((True, f"Unreadable: {error}") for (error,) in errors[:MOST_FILES_NAMED]),
        (errors[MOST_FILES_NAMED:], f"Unreadable files in all: {len(errors)}."),
    ]
    return [text for applies, text in caveats if applies]
