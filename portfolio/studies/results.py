"""What `bench`, `report` and `tune` return."""

from __future__ import annotations

from dataclasses import dataclass

from portfolio.studies.measure import Measure


@dataclass(frozen=True)
class BenchProgress:
    stage: str
    """First "reading" files, then "solving"."""
    done: int
    total: int
    seconds_left: float | None


@dataclass(frozen=True)
class BenchSummary:
    formulas: int
    ran: int
    skipped: int
    """Runs that the database had already."""
    left: int
    """Runs still to do: after a cancel, or since a file changed or they did not get their time."""
    failed: int
    """Runs that crashed, ran out of memory or gave a bad model."""
    unreadable: list[str]
    wrong: list[str]
    """A sentence for each wrong answer that the database holds on these formulas."""
    hopeless: int = 0
    """Of those in `ran`, the runs that were spared, since they cannot refute a refuted formula."""


@dataclass(frozen=True)
class Standing:
    """One line of a ranking. A formula's seeds are averaged, so `solved` may be fractional."""

    name: str
    solved: float
    par2: float
    par2_interval: tuple[float, float]
    """95%, by resampling the formulas."""
    wins: int
    """Formulas on which it was fastest."""
    alone: int
    """Formulas that no other solved."""
    decisions: float | None
    conflicts: float | None
    wrong: bool
    """Whether it has given a wrong answer on any formula."""
    flips: float | None
    unchecked: int
    """Formulas on which it said SAT and printed no model. They count as solved."""


@dataclass(frozen=True)
class Ranking:
    formulas: int
    winner: str | None
    """None if the data cannot tell."""
    verdict: str
    standings: list[Standing]
    """Best first."""
    virtual_best: Standing


@dataclass(frozen=True)
class Report:
    timeout: float | None
    overall: Ranking | None
    """None if the database has no runs of a bench."""
    by_folder: dict[str, Ranking]
    by_status: dict[str, Ranking]
    race_wins: dict[str, int]
    """How often each configuration won a `solve` that was given this database, unhelped."""
    notes: list[str]
    wrong: list[str]
    by: Measure
    penalty: float | None
    """The score of a run that did not solve its formula."""
    helped_wins: dict[str, int]
    """The other wins of a `solve`: in a fair race, with help from other members."""
    member_wins: dict[str, dict[str, int]]
    """As `race_wins`, for each lineup that is ranked."""
    helped_member_wins: dict[str, dict[str, int]]


@dataclass(frozen=True)
class Tuning:
    """The three scores are PAR-2, each on formulas that were held out from its choice."""

    members: list[str]
    formulas: int
    timeout: float
    par2: float | None
    """None, like the next two, if there are too few formulas to hold any out."""
    best_single_par2: float | None
    best_few_par2: float | None
    """The score of a lineup with as many members, picked by their own scores."""
    notes: list[str]
    by: Measure
