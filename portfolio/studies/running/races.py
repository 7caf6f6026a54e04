"""Records the winner of an ordinary solve."""

from __future__ import annotations

import os
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path
from typing import Any, NamedTuple

from engines.formula import Formula
from portfolio.configuration.model import Lineup
from portfolio.deadline import Deadline
from portfolio.errors import PortfolioError, printable
from portfolio.outputs.files import FilePath
from portfolio.result import Result
from portfolio.studies.running.identity import Identity
from portfolio.studies.running.measuring import describe, run_of
from portfolio.studies.storage.database import open_database
from portfolio.studies.storage.locks import Locked, NoLocks, Patience
from portfolio.studies.storage.records import Entrant, Limits

SECONDS_FOR_A_STUCK_LOCK = 10


class FinishedRace(NamedTuple):
    source: Any
    formula: Formula
    lineup: Lineup
    lineup_name: FilePath | None
    """None if the members were named one by one."""
    jobs: int
    seed: int
    share: bool
    deterministic: bool
    conflicts: int | None
    result: Result
    cpu_seconds: float | None


def check_database(db: FilePath, force: bool) -> None:
    """Refuses an unusable database before any search. Trouble with locks is left for later."""
    with suppress(Locked, NoLocks), open_database(db, True, Patience(0), force):
        pass


def record_race(
    db: FilePath, race: FinishedRace, deadline: Deadline, warn: Callable[[str], None]
) -> None:
    """Stores the race, and warns of each wrong answer that the database shows on this formula."""
    source, path = race.source, "(Python)"
    if isinstance(source, str | os.PathLike):
        path = "(standard input)" if source == "-" else os.path.abspath(source)  # noqa: PTH100
    members = "+".join(config.name for config in race.lineup.members)
    name = printable(Path(race.lineup_name).stem) if race.lineup_name else members
    entrant = Entrant(name, race.lineup, True, race.jobs, race.share, (), race.deterministic)
    entrant = Identity(entrant, None).entrant()
    subject = describe(path, race.formula)
    run = run_of(race.result, race.lineup, race.seed, Limits(deadline.limit, race.conflicts))
    run = run._replace(cpu_seconds=race.cpu_seconds)
    patience = Patience(SECONDS_FOR_A_STUCK_LOCK, deadline)
    try:
        with open_database(db, True, patience) as database, database.transaction():
            number = database.add_formula(subject)
            database.add_run("solve", number, database.add_entrant(entrant), run)
            complaints = [fault.sentence for fault in database.wrong_answers(number).values()]
    except PortfolioError as error:
        # Only warn, since the answer matters more than its record.
        complaints = [f"the race was not recorded: {error}"]
    for complaint in complaints:
        warn(complaint)
