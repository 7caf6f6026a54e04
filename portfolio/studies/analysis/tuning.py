"""Picks the configurations whose race would have been fastest."""

from __future__ import annotations

import hashlib
import json
import math
from collections.abc import Collection
from itertools import combinations
from pathlib import Path

import numpy as np

from portfolio.configuration.checks import Invalid, build_config
from portfolio.configuration.model import Config, Lineup, lineup_as_toml
from portfolio.errors import DatabaseError
from portfolio.outputs.files import FilePath
from portfolio.outputs.kinds import Kind, head_of
from portfolio.outputs.saving import guard_text_output, save_text
from portfolio.studies.analysis.entrants import Benched, named_entrants
from portfolio.studies.analysis.scores import Scores, Table, load_scores
from portfolio.studies.measure import Measure
from portfolio.studies.results import Tuning
from portfolio.studies.storage.database import Database, open_database

FOLDS = 10
MOST_SEEDS = 16
MOST_CELLS_TO_ENUMERATE = 20_000_000
MOST_SETS_TO_ENUMERATE = 5000
MOST_LINEUP_BYTES = 1 << 26


def _mark_of(text: bytes) -> str:
    """Returns the first line of a tuned lineup. Its checksum reveals a user's later edits."""
    checksum = hashlib.sha256(text).hexdigest()[:16]
    return f"# Written by `portfolio tune`, which may replace it until you edit it ({checksum})."


def _is_tuned(path: Path) -> bool:
    first, _, rest = head_of(path, MOST_LINEUP_BYTES).partition(b"\n")
    return first == _mark_of(rest).encode()


TUNED = Kind("a lineup as `tune` wrote it", _is_tuned)


def tune_lineup(
    db: FilePath,
    jobs: int,
    output: FilePath | None,
    names: Collection[str],
    by: Measure,
    limit: float | None,
    force: bool,
) -> Tuning:
    guard_text_output(output, TUNED, db, force)
    notes: list[str] = []
    with open_database(db, writing=False) as database, database.transaction(writing=False):
        scores = load_scores(database, _candidates(database, names, notes), by, limit, notes)
        if scores is None or not scores.solved.any():
            raise DatabaseError(f"{database.name}: no configuration has solved a formula in it")
    entrants = list(scores.entrants.values())
    columns = _latest_builds(entrants, notes)
    times = _by_seed(scores)[:, :, columns]
    chosen = best_team(times.reshape(-1, len(columns)), jobs)
    members = tuple(_config(database.name, entrants[columns[n]]) for n in chosen)
    if len(members) < jobs:
        notes.append(f"Only {len(members)} to choose from; reseeded copies will fill the jobs.")
    if output is not None:
        description = f"Tuned for {jobs} jobs on {len(times)} formulas"
        # A tuned lineup is for speed, so no answer should wait for the others to catch up.
        text = lineup_as_toml(Lineup(members, description=description, fair=False))
        save_text(output, f"{_mark_of(text.encode())}\n{text}")
    team, single, few = _cross_validated(times, jobs) if len(times) > 1 else (None, None, None)
    names = [member.name for member in members]
    return Tuning(names, len(times), scores.limit, team, single, few, notes, by)


def _candidates(database: Database, names: Collection[str], notes: list[str]) -> dict[int, Benched]:
    named = {n: one for n, one in named_entrants(database, names).items() if not one.is_lineup}
    faults = database.wrong_answers().items()
    for liar in sorted(named.keys() & {key[1] for key, fault in faults if fault.is_certain}):
        notes.append(f"{named.pop(liar).label} is left out: it has given a wrong answer.")
    return named


def _latest_builds(entrants: list[Benched], notes: list[str]) -> list[int]:
    """Returns the column of each configuration's latest build, so no member is picked twice."""
    latest = {json.dumps(one.definition["members"]): n for n, one in enumerate(entrants)}
    columns = sorted(latest.values())
    for column in sorted(set(range(len(entrants))) - set(columns)):
        notes.append(f"{entrants[column].label} is left out: a later build of it has run.")
    return columns


def _config(database: str, entrant: Benched) -> Config:
    try:
        return build_config(entrant.label, entrant.definition["members"][0]["options"], None)
    except (Invalid, ValueError, LookupError) as error:
        raise DatabaseError(f"{database}: cannot rebuild {entrant.label!r}: {error}") from None


def _by_seed(scores: Scores) -> Table:
    """Returns PAR-2 by formula, seed and entrant. Means would hide what a race gains by luck."""
    places, columns, par2 = scores.runs
    cells = places * len(scores.names) + columns
    counts = np.bincount(cells)
    starts = np.cumsum(counts) - counts
    # An entrant with fewer seeds than another repeats its own.
    picks = starts[:, None] + np.arange(min(counts.max(), MOST_SEEDS)) % counts[:, None]
    table = par2[np.argsort(cells, kind="stable")][picks]
    return table.reshape(*scores.par2.shape, -1).transpose(0, 2, 1)


def best_team(times: Table, size: int) -> list[int]:
    """Picks the columns whose row-wise minimum has the least mean, the most valuable first."""
    columns = range(times.shape[1])
    size = min(size, len(columns))
    sets = math.comb(len(columns), size)
    if sets > MOST_SETS_TO_ENUMERATE or sets * size * len(times) > MOST_CELLS_TO_ENUMERATE:
        team = _improved_by_swaps(times, _greedy(times, size))
    else:
        team = list(min(combinations(columns, size), key=lambda team: _cost(times, list(team))))
    return [team[place] for place in _greedy(times[:, team], size)]


def _cost(times: Table, team: list[int]) -> tuple[float, float]:
    """Returns the team's total time, and to break ties, the sum of its members' own times."""
    return float(times[:, team].min(axis=1).sum()), float(times[:, team].sum())


def _best_addition(times: Table, team: list[int]) -> int:
    fastest = times[:, team].min(axis=1, keepdims=True, initial=np.inf)
    totals = np.minimum(times, fastest).sum(axis=0)
    totals[team] = np.inf
    return int(np.lexsort((times.sum(axis=0), totals))[0])


def _greedy(times: Table, size: int) -> list[int]:
    team: list[int] = []
    while len(team) < size:
        team.append(_best_addition(times, team))
    return team


def _improved_by_swaps(times: Table, team: list[int]) -> list[int]:
    unchanged = 0
    while unchanged < len(team):
        swapped = [*team[1:], _best_addition(times, team[1:])]
        better = swapped[-1] != team[0] and _cost(times, sorted(swapped)) < _cost(
            times, sorted(team)
        )
        team, unchanged = (swapped, 0) if better else ([*team[1:], team[0]], unchanged + 1)
    return team


def _cross_validated(times: Table, size: int) -> tuple[float, float, float]:
    """Returns the held-out PAR-2 of the team, the best entrant, and the `size` best entrants."""
    folds = np.random.default_rng(0).permutation(len(times)) % FOLDS
    totals = np.zeros(3)
    for fold in np.unique(folds):
        seen = times[folds != fold].reshape(-1, times.shape[2])
        by_own_score = np.argsort(seen.sum(axis=0), kind="stable").tolist()
        choices = best_team(seen, size), by_own_score[:1], by_own_score[:size]
        totals += [times[folds == fold][:, :, team].min(axis=2).sum() for team in choices]
    team, single, few = (totals / (times.shape[0] * times.shape[1])).tolist()
    return team, single, few
