"""What all the races of one solve have in common."""

from __future__ import annotations

from collections.abc import Callable
from contextlib import AbstractContextManager
from enum import StrEnum
from typing import TYPE_CHECKING, NamedTuple, Protocol

from portfolio.race.channels.messages import INFO
from portfolio.race.cubes.dealer import CubeWishes
from portfolio.race.planning.gains import Gains
from portfolio.result import WorkerReport

if TYPE_CHECKING:
    from engines.formula import Formula
    from engines.sharing.seat import Seat
    from portfolio.deadline import Deadline
    from portfolio.race.channels.logs import RaceLog
    from portfolio.race.cubes.outlook import Outlook
    from portfolio.race.cubes.rota import Source
    from portfolio.race.proof.parts import ProofParts

Progress = Callable[[list[WorkerReport], "Outlook | None"], None]
Trace = Callable[[str], None]

# Slurm and Kubernetes usually send SIGKILL 30 s after SIGTERM, and writing needs its time too.
SECONDS_FOR_LAST_GAINS = 15.0


class Stage(StrEnum):
    CONNECTING = "connecting"
    READING = "reading"
    SIMPLIFYING = "simplifying"
    RACING = "racing"
    CHECKING_PROOF = "checking the proof"
    WRITING_PROOF = "writing the proof"


class Relay(Protocol):
    """A race's connection to other machines."""

    def joined(
        self, memory: memoryview, formula: Formula, member: int, members: int
    ) -> AbstractContextManager[None]:
        """Takes a member's place in the exchange."""

    def cubes(self, branch: bool) -> Source:
        """Returns this machine's supply from the tree of the main group, or of the branch."""

    def tend(self) -> None:
        """Is called many times a second."""


class Host(Protocol):
    """The first job's one member, which searches in the coordinator's own process."""

    def seated(self, memory: memoryview, seat: Seat) -> AbstractContextManager[None]: ...

    def take_turn(self) -> bool:
        """Searches for a turn. Returns True on an answer, which ends the race with no winner."""

    def freeze(self, variables: list[int]) -> None:
        """Keeps the variables of cubes from being eliminated."""


class Saver(Protocol):
    """Takes what a race has gained, from time to time."""

    wants_last: bool
    """Whether a race that is stopped should first gather its gains once more."""

    def is_due(self) -> bool: ...

    def keep(self, gains: Gains) -> None: ...


class RaceContext(NamedTuple):
    deadline: Deadline
    warn: Callable[[str], None]
    share: bool
    memory: int
    """Bytes, for the formula and all workers."""
    log: RaceLog | None = None
    proof: ProofParts | None = None
    progress: Progress | None = None
    trace: Trace | None = None
    relay: Relay | None = None
    enter: Callable[[Stage], None] = lambda stage: None
    """Is called as each stage begins."""
    deterministic: bool = False
    host: Host | None = None
    saver: Saver | None = None
    gains: Gains = Gains()
    """The gains of earlier runs, from which the race resumes."""
    jobs_before: int = 0
    """On a cluster, the number of jobs on the nodes before this one."""
    conflicts: int | None = None
    """Each member's limit."""
    rehearses: bool = False
    """Whether members warm up before their own time starts to count, as in a bench."""
    restarts_jobs: bool = True
    """Whether a job that loses its process starts again. In a deterministic race none does."""
    cubes: CubeWishes = CubeWishes()

    def say(self, text: str, level: int = INFO) -> None:
        if self.log:
            self.log.write(level, text)

    def warn_of_chance(self, text: str) -> None:
        """Warns of a mishap that may not recur, and so makes a deterministic run unrepeatable."""
        self.warn(f"{text}, so this run is not repeatable" if self.deterministic else text)
