"""Puts the workers' last words into an order that does not depend on timing."""

from __future__ import annotations

from collections.abc import Callable

from portfolio.race.channels.messages import Message
from portfolio.race.control.launch import WorkerProcess
from portfolio.race.control.race import Attachment, Race
from portfolio.race.planning.plan import Member

SECONDS_BETWEEN_LOOKS = 0.001


class WorkOrder(Attachment):
    """Orders last words by their job's clock, then by job. A worker waits until it is heard."""

    def __init__(self, race: Race, hear: Callable[[WorkerProcess, Message], None]) -> None:
        self.race, self._board, self._hear = race, race.board, hear
        self._going = set(range(race.jobs))
        self._held: dict[int, tuple[int, WorkerProcess, Message]] = {}
        race.board.start_clocks(race.jobs)

    def equip(self, member: Member) -> Member:
        return member._replace(paced=True)

    def patience(self) -> float:
        """Polls often while a word is held back, since clocks move without a message."""
        return SECONDS_BETWEEN_LOOKS if self._held else super().patience()

    def takes(self, process: WorkerProcess, message: Message) -> bool:
        job = process.members[0].job
        self._held[job] = self._board.clock(job), process, message
        return True

    def tend(self) -> None:
        """Passes on the earliest word, once no job can come before it any more."""
        if self._held:
            earliest, job = min((clock, job) for job, (clock, _, _) in self._held.items())
            if all(self._board.clock(one) > earliest for one in self._going - self._held.keys()):
                self._hear(*self._held.pop(job)[1:])
        # Retire the clock of a job that has ended, so that no other job waits for it.
        for job in self._going - {member.job for member in self.race.racing()}:
            if not self.race.is_over:
                self._going.remove(job)
                self._board.retire_clock(job)
