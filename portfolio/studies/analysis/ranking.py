"""Ranks the entrants on a group of formulas, and says how surely."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np

from portfolio.studies.analysis.scores import Scores, Table
from portfolio.studies.results import Ranking, Standing

RESAMPLES = 1000
SURE = 0.975
# With fewer, even winning on every formula would be chance more than one time in twenty.
LEAST_FORMULAS = 6
MOST_WEIGHTS_AT_ONCE = 2_000_000


def rank(scores: Scores, places: Sequence[int]) -> Ranking:
    par2, solved = scores.par2[places], scores.solved[places]
    best = par2.min(axis=1, keepdims=True)
    resampled = _resampled_means(np.hstack([par2, best]))
    intervals = np.quantile(resampled, [0.025, 0.975], axis=0).T.tolist()
    ever = solved > 0
    wins = (ever & (par2 == best)).sum(axis=0)
    alone = (ever & (ever.sum(axis=1, keepdims=True) == 1)).sum(axis=0)
    means = par2.mean(axis=0)
    decisions, conflicts = (t[places].mean(axis=0) for t in (scores.decisions, scores.conflicts))
    order = sorted(range(len(means)), key=lambda column: (scores.wrong[column], means[column]))
    standings = [
        Standing(
            name=scores.names[column],
            solved=float(solved[:, column].sum()),
            par2=float(means[column]),
            par2_interval=tuple(intervals[column]),
            wins=int(wins[column]),
            alone=int(alone[column]),
            decisions=None if np.isnan(decisions[column]) else float(decisions[column]),
            conflicts=None if np.isnan(conflicts[column]) else float(conflicts[column]),
            wrong=scores.wrong[column],
        )
        for column in order
    ]
    virtual_best = Standing(
        name="virtual best",
        solved=float(solved.max(axis=1).sum()),
        par2=float(best.mean()),
        par2_interval=tuple(intervals[-1]),
        wins=int(ever.any(axis=1).sum()),
        alone=0,
        decisions=None,
        conflicts=None,
        wrong=False,
    )
    honest = [column for column in order if not scores.wrong[column]]
    winner, verdict = _verdict(standings[: len(honest)], resampled[:, honest], len(places))
    return Ranking(len(places), winner, verdict, standings, virtual_best)


def _resampled_means(table: Table) -> Table:
    """Every column gets the same resamples of the formulas, so comparisons are paired."""
    random, count = np.random.default_rng(0), len(table)
    batch = max(1, min(RESAMPLES, MOST_WEIGHTS_AT_ONCE // count))
    means = []
    for _ in range(-(-RESAMPLES // batch)):
        drawn = random.integers(count, size=(batch, count)) + count * np.arange(batch)[:, None]
        weights = np.bincount(drawn.ravel(), minlength=batch * count).reshape(batch, count)
        means.append(weights.astype(float) @ table / count)
    return np.vstack(means)


def _verdict(standings: list[Standing], resampled: Table, formulas: int) -> tuple[str | None, str]:
    cannot = "The data cannot tell who wins"
    if not standings or not standings[0].solved:
        return None, f"{cannot}: no sound configuration solved any formula."
    first = standings[0]
    if len(standings) == 1:
        return None, f"{cannot}: {first.name} has no sound rival to be compared with."
    second = standings[1]
    lead = f"PAR-2 {first.par2:.3g} s, against {second.par2:.3g} s for {second.name}"
    if formulas < LEAST_FORMULAS:
        return None, f"{cannot}: {first.name} leads ({lead}), but on too few formulas."
    # The margin is for rounding: equal columns need not give equal products.
    share = float((resampled[:, 0] < resampled[:, 1:].min(axis=1) * (1 - 1e-9)).mean())
    surety = f"first in {int(100 * share)}% of resamples of the formulas"
    if share >= SURE:
        return first.name, f"{first.name} wins: {lead}, and {surety}."
    return None, f"{cannot}: {first.name} leads ({lead}), but is {surety}."
