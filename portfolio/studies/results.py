"""What `bench`, `report` and `tune` return."""

from __future__ import annotations

from dataclasses import dataclass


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
    """Runs still to do, after a cancel."""
    failed: int
    """Runs that crashed, ran out of memory or gave a bad model."""
    unreadable: list[str]
    wrong: list[str]
    """A sentence for each wrong answer that the database holds on these formulas."""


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
    """How often each configuration won a `solve` that was given this database."""
    notes: list[str]
    wrong: list[str]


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
    """Of as many members, picked by their own scores."""
    notes: list[str]
