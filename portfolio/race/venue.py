"""What all the races of one solve have in common."""

from __future__ import annotations

from collections.abc import Callable
from typing import TYPE_CHECKING, NamedTuple

from portfolio.result import WorkerReport

if TYPE_CHECKING:
    from portfolio.limits import Deadline
    from portfolio.race.logs import RaceLog
    from portfolio.race.proof_file import ProofFile

Progress = Callable[[list[WorkerReport]], None]
Trace = Callable[[str], None]


class Venue(NamedTuple):
    deadline: Deadline
    warn: Callable[[str], None]
    share: bool
    memory: int
    """Bytes, for the formula and all workers."""
    log: RaceLog | None = None
    proof: ProofFile | None = None
    progress: Progress | None = None
    trace: Trace | None = None
