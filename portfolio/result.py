"""What the functions of the API return."""

from __future__ import annotations

from collections import Counter
from dataclasses import dataclass, field
from enum import StrEnum
from functools import cached_property
from typing import TYPE_CHECKING, Any, NamedTuple

if TYPE_CHECKING:
    from portfolio.model import Model

MAIN_COUNTERS = ("decisions", "propagations", "conflicts", "restarts", "flips")
SHARING_COUNTERS = ("exported", "imported", "used")


class Status(StrEnum):
    SAT = "SAT"
    UNSAT = "UNSAT"
    UNKNOWN = "UNKNOWN"


class Outcome(StrEnum):
    WON = "won"
    CANCELLED = "cancelled"
    GAVE_UP = "gave-up"
    OUT_OF_MEMORY = "out-of-memory"
    CRASHED = "crashed"
    RUNNING = "running"
    """Seen only by a `progress` callback."""


class Shortfall(StrEnum):
    """Those reasons for having no answer that a bench tells apart."""

    BAD_MODEL = "bad-model"
    NO_MODEL = "no-model"
    """A program said SAT, and printed no values."""
    CONFLICT_LIMIT = "conflict-limit"


class Cost(NamedTuple):
    """The time spent loading and searching, without that of starting and ending processes."""

    seconds: float
    cpu_seconds: float


@dataclass(frozen=True)
class WorkerReport:
    """How one member of the race fared."""

    config: str
    seed: int
    outcome: Outcome
    seconds: float
    """Wall-clock time in this member's own turns."""
    peak_memory: int
    """Resident bytes of its process, which it shares with any member that it takes turns with."""
    decisions: int
    propagations: int
    conflicts: int
    restarts: int
    flips: int
    counters: dict[str, int]
    """The engine's other counters, where not 0. Their names are not part of the public API."""
    error: str | None
    """Why it crashed or gave up."""
    exported: int = 0
    imported: int = 0
    used: int = 0
    """Imported clauses, of three or more literals, that took part in a conflict."""
    job: int = 0
    """From 0. Members of one job take turns in one process."""
    node: str | None = None
    """On a cluster, the address of its Dask worker."""
    losses: int = 0
    """How often it lost its process, and was started again. Its work counts across those."""
    _shortfall: Shortfall | None = field(default=None, repr=False)
    _cost: Cost = field(default=Cost(0.0, 0.0), repr=False, compare=False)
    _size_left: tuple[int, int] | None = field(default=None, repr=False, compare=False)
    _memory_now: int = field(default=0, repr=False, compare=False)


@dataclass(frozen=True)
class Cubes:
    """How far a race has come with the cubes into which it has split the formula."""

    refuted: int
    open: int
    """The cubes that are left. Each may be split again."""
    done: float
    """The estimated share of the work on cubes that is done, from 0 to 1. It never falls."""


@dataclass(eq=False)
class RaceProgress(list[WorkerReport]):
    """A list with a report on each member, which also has the figures of the whole race."""

    seconds: float
    stage: str
    variables: int
    """The variables left in the most simplified formula."""
    clauses: int
    """Its clauses. Of the learned ones, only the binary count."""
    conflicts: int
    conflicts_per_second: float
    """For all members together, over the last few seconds."""
    shared: int
    """The clauses that members have exported."""
    memory: int
    """The bytes that count against the memory limit."""
    jobs: int
    running_jobs: int
    losses: int
    """How often a job has been started again."""
    seconds_since_save: float | None
    """None until this run has saved a checkpoint."""
    cubes: Cubes | None = None
    """None until the race splits."""
    seconds_left: tuple[float, float] | None = None
    """The least and the most that refuting the open cubes is likely to take, if that is known."""

    @property
    def done(self) -> float | None:
        return self.cubes.done if self.cubes else None


@dataclass(frozen=True, eq=False)
class Result:
    status: Status
    winner: str | None
    seconds: float
    workers: list[WorkerReport] = field(repr=False)
    _model: Model | None = field(default=None, repr=False)
    _proof_checked: bool = field(default=False, repr=False)
    core: list[int] | None = field(default=None, repr=False)
    """For UNSAT under assumptions: some of them that cannot hold together. Otherwise None."""
    earlier_seconds: float = field(default=0.0, repr=False)
    """The seconds that earlier runs had spent on its checkpoint when this one started."""
    helped: bool = field(default=False, repr=False)
    """In a fair race: whether the winner had taken clauses or phases from other members."""
    cubes: Cubes | None = field(default=None, repr=False)
    """None if the race never split."""
    _outlook: Any = field(default=None, repr=False)
    _last_race_began: float = field(default=0.0, repr=False)
    _saved: bool = field(default=False, repr=False)
    _is_stored: bool = field(default=False, repr=False)
    _final_answers: Counter[Status] | None = field(default=None, repr=False)
    """For the last question of iCNF, the answers to all final questions with no clause between."""
    _unasked: int = field(default=0, repr=False)
    """For iCNF, how many later questions are UNKNOWN too, since the time is up."""

    def __bool__(self) -> bool:
        """True for SAT and false for UNSAT. Either would be a wrong answer for UNKNOWN."""
        if self.status is Status.UNKNOWN:
            raise ValueError("an UNKNOWN result is neither true nor false; test its status first")
        return self.status is Status.SAT

    @property
    def verified(self) -> bool:
        """Whether the answer was checked against the input. A model always is."""
        return self.status is Status.SAT or self._proof_checked

    @cached_property
    def model(self) -> list[int] | None:
        """For SAT, the true literal of each variable 1, 2, 3, ...; otherwise None."""
        return None if self._model is None else self._model.literals()

    def __getstate__(self) -> dict[str, Any]:
        # A pool worker returns its result by pickling it, so replace the compiled model by a list.
        return {**vars(self), "model": self.model, "_model": None}


@dataclass(frozen=True)
class Estimate:
    """How long a solve would take. A figure that cannot be told is None."""

    status: Status
    """UNKNOWN, unless the formula was solved on the way."""
    core_seconds: float | None
    """The likely CPU time of all jobs together, if there is no model to be found sooner."""
    low: float | None
    high: float | None
    """The range of that. Either bound may be known when `core_seconds` is not."""
    seconds: float | None
    """The likely wall-clock time on `jobs` cores."""
    jobs: int


@dataclass(frozen=True)
class Verdict:
    """What `check` found. It is true if the answer holds."""

    holds: bool
    reason: str

    def __bool__(self) -> bool:
        return self.holds


@dataclass(frozen=True)
class Structure:
    """Things of which every permutation is a symmetry."""

    kind: str
    """One of "rows", "rows-and-columns", "graph" (a variable for each edge) and "subsets"."""
    sizes: list[int]
    """How many of them there are; for rows and columns, of each."""


@dataclass(frozen=True)
class Symmetry:
    """The ways to permute and negate variables that keep what unit propagation leaves."""

    generators: int
    negating: int
    """How many of those change the sign of some variable."""
    moved_variables: int
    order_bits: float
    """They generate at least 2 to this power symmetries."""
    complete: bool
    """False if the search was cut short, so that there may be more."""
    structures: list[Structure]


@dataclass(frozen=True)
class Inspection:
    """What `inspect` found."""

    variables: int
    used_variables: int
    clauses: int
    literals: int
    clause_lengths: dict[int, int]
    """How many clauses have each length, as written."""
    xors: int
    """XOR constraints over two or more variables that the clauses spell out."""
    xor_lengths: dict[int, int]
    classes: list[str]
    """The engines that decide it without search: "trivial", "horn", "two-sat", "gauss"."""
    shapes: list[str]
    """Why: "all-true", "all-false", "horn", "dual-horn", "2-cnf", "affine"."""
    symmetry: Symmetry | None = None
    """None for a formula that is too large to look at."""
