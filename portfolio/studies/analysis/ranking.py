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
    """An entrant that gave a wrong answer comes last, wins nothing, and is in no virtual best."""
    par2, solved, sound = scores.par2[places], scores.solved[places], ~np.array(scores.wrong)
    best = par2[:, sound].min(axis=1, keepdims=True, initial=scores.penalty)
    resampled = _resampled_means(np.hstack([par2, best]))
    intervals = np.quantile(resampled, [0.025, 0.975], axis=0).T.tolist()
    ever = (solved > 0) & sound
    wins = (ever & (par2 == best)).sum(axis=0)
    alone = (ever & (ever.sum(axis=1, keepdims=True) == 1)).sum(axis=0)
    means, names = par2.mean(axis=0), scores.names
    counters = {name: _means_of_told(table[places]) for name, table in scores.counters.items()}
    unchecked = (scores.unchecked[places] > 0).sum(axis=0)
    order = sorted(range(len(means)), key=lambda n: (scores.wrong[n], means[n], names[n]))
    standings = [
        Standing(
            name=names[column],
            solved=float(solved[:, column].sum()),
            par2=float(means[column]),
            par2_interval=tuple(intervals[column]),
            wins=int(wins[column]),
            alone=int(alone[column]),
            decisions=counters["decisions"][column],
            conflicts=counters["conflicts"][column],
            wrong=scores.wrong[column],
            flips=counters["flips"][column],
            unchecked=int(unchecked[column]),
        )
        for column in order
    ]
    virtual_best = Standing(
        name="virtual best",
        solved=float(solved[:, sound].max(axis=1, initial=0).sum()),
        par2=float(best.mean()),
        par2_interval=tuple(intervals[-1]),
        wins=int(ever.any(axis=1).sum()),
        alone=0,
        decisions=None,
        conflicts=None,
        wrong=False,
        flips=None,
        unchecked=0,
    )
    honest = [column for column in order if not scores.wrong[column]]
    rivals = standings[: len(honest)]
    winner, verdict = _verdict(rivals, resampled[:, honest], len(places), scores.by.unit)
    if winner and (count := standings[0].unchecked):
        verdict += f" It printed no model to check on {count} of them."
    if scores.by.is_time and (models := _processors(scores, places)) > 1:
        verdict += (
            f" But the times come from {models} models of processor, whose speeds may differ."
        )
    return Ranking(len(places), winner, verdict, standings, virtual_best)


def _means_of_told(table: Table) -> list[float | None]:
    sums, counts = np.nansum(table, axis=0).tolist(), (~np.isnan(table)).sum(axis=0).tolist()
    return [total / count if count else None for total, count in zip(sums, counts, strict=True)]


def _processors(scores: Scores, places: Sequence[int]) -> int:
    return len(set().union(*(scores.processors[place] for place in places)))


def _figure(score: float) -> str:
    """Formats a score to three digits, or from 100 as a whole number, never with an exponent."""
    return np.format_float_positional(score, 0 if score >= 100 else 3, False, score >= 100, "-")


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


def _verdict(
    standings: list[Standing], resampled: Table, formulas: int, unit: str
) -> tuple[str | None, str]:
    cannot = "The data cannot tell who wins"
    if not standings or not standings[0].solved:
        return None, f"{cannot}: no sound configuration solved any formula."
    first = standings[0]
    if len(standings) == 1:
        return None, f"{cannot}: {first.name} has no sound rival to be compared with."
    second = standings[1]
    own, other = (f"{_figure(one.par2)} {unit}" for one in (first, second))
    lead = f"PAR-2 {own}, against {other} for {second.name}"
    if formulas < LEAST_FORMULAS:
        return None, f"{cannot}: {first.name} leads ({lead}), but on too few formulas."
    # The margin allows for rounding, since equal columns need not give equal resampled means.
    share = float((resampled[:, 0] < resampled[:, 1:].min(axis=1) * (1 - 1e-9)).mean())
    surety = f"first in {int(100 * share)}% of resamples of the formulas"
    if share >= SURE:
        return first.name, f"{first.name} wins: {lead}, and {surety}."
    return None, f"{cannot}: {first.name} leads ({lead}), but is {surety}."
