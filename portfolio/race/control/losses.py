"""Decides what follows when a job loses its process: who comes back, and after what pause."""

from __future__ import annotations

import math
import time
from collections import Counter
from collections.abc import Sequence
from typing import NamedTuple

from portfolio.deadline import Deadline
from portfolio.race.context import RaceContext
from portfolio.race.control.launch import WorkerProcess
from portfolio.race.control.standings import Standings
from portfolio.race.planning.plan import Member
from portfolio.result import Outcome

FIRST_PAUSE, LONGEST_PAUSE = 0.5, 300.0
# A process that lasts this many seconds resets its job's pause.
HEALTHY_SPELL = 10.0
MOST_CRASHES = 3
# A dropped job waits for this much more room than it held, or it would soon be dropped again.
ROOM_TO_RETURN = 1.25
# After these, only the 10th, the 100th and so on draw a warning.
LOSSES_TOLD = 3


class Absence(NamedTuple):
    process: WorkerProcess
    members: list[Member]
    pause: Deadline
    room: int
    """The bytes that must be free before it returns."""
    was_dropped: bool


class Losses:
    def __init__(self, context: RaceContext, standings: Standings) -> None:
        self.absent: dict[int, Absence] = {}
        """The jobs that wait to start again."""
        self.restarts_jobs = context.restarts_jobs and not context.deterministic
        self._context, self._standings = context, standings
        self._pauses: dict[int, float] = {}
        self._crashes: Counter[int] = Counter()
        self._dropped: set[int] = set()
        self._count = 0

    @property
    def awaits_return(self) -> bool:
        """Whether a race with no one left should wait. What filled its memory would do so again."""
        return any(not absence.was_dropped for absence in self.absent.values())

    def lose(
        self, process: WorkerProcess, members: Sequence[Member], cause: str, culprit: Member | None
    ) -> None:
        """`culprit` is the member that crashed by itself, or None after a kill from outside."""
        if not self.restarts_jobs:
            for member in members:
                self._standings.crash(member, cause)
            return
        self._standings.mark_crashed(members, cause)
        if culprit is None:
            pause = self._await(process, members, False)
            self._tell(f"{members[0]} {cause}", f", and restarts in {pause:g} s")
            return
        self._crashes[culprit.number] += 1
        if self._crashes[culprit.number] < MOST_CRASHES:
            pause = self._await(process, members, False)
            self._tell(f"{culprit} crashed: it {cause}", f"; it restarts in {pause:g} s")
            return
        self._context.warn(f"{culprit} crashed {MOST_CRASHES} times, and is given up: it {cause}")
        rest = [member for member in members if member is not culprit]
        if not all(member.is_specialist for member in rest):
            self._await(process, rest, False)

    def drop(self, process: WorkerProcess, members: Sequence[Member], cause: str) -> None:
        for member in members:
            self._standings.outcomes[member.number] = Outcome.OUT_OF_MEMORY
            if not member.is_specialist:
                is_first = member.number not in self._dropped
                tell = self._context.warn_of_chance if is_first else self._tell
                tell(f"{member} was dropped to free memory: {cause}")
                self._dropped.add(member.number)
        if self.restarts_jobs:
            self._await(process, members, True)

    def end_absence(self, job: int) -> list[Member]:
        """Returns the members that race again."""
        members = self.absent.pop(job).members
        for member in members:
            del self._standings.outcomes[member.number]
            self._standings.errors.pop(member.number, None)
        return [member._replace(losses=member.losses + 1) for member in members]

    def postpone(self, absence: Absence, cause: str) -> None:
        """Tries again later for a job whose process could not start."""
        job = absence.members[0].job
        self._standings.mark_crashed(absence.members, cause)
        pause = self._next_pause(job)
        self.absent[job] = absence._replace(pause=Deadline(pause))
        self._tell(f"{absence.members[0]} {cause}", f", and tries again in {pause:g} s")

    def _next_pause(self, job: int) -> float:
        self._pauses[job] = min(2 * self._pauses.get(job, FIRST_PAUSE / 2), LONGEST_PAUSE)
        return self._pauses[job]

    def _await(self, process: WorkerProcess, members: Sequence[Member], dropped: bool) -> float:
        job, was_healthy = members[0].job, time.monotonic() - process.started >= HEALTHY_SPELL
        if was_healthy:
            self._pauses.pop(job, None)
        pause = self._next_pause(job)
        room = int(process.memory * (ROOM_TO_RETURN if dropped else 1))
        self.absent[job] = Absence(process, list(members), Deadline(pause), room, dropped)
        return pause

    def _tell(self, event: str, sequel: str = "") -> None:
        self._count += 1
        if self._count <= LOSSES_TOLD:
            self._context.warn(event + sequel)
        elif math.log10(self._count).is_integer():
            self._context.warn(f"{self._count} losses so far; last, {event}")
        else:
            self._context.say(event + sequel)
