"""Says for each member when it takes a cube, and when it searches the whole formula."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Protocol

from engines.cubes.tasks import Cube, Report, Task

# A member on the whole formula reports each time that its work has grown by this share.
SHARE_BETWEEN_REPORTS = 1 / 16


class Source(Protocol):
    """Where cubes come from: a `Dealer`, or on a cluster's node the client's."""

    frozen: list[int]
    work: int
    takers: int
    portion: float
    """The share of the whole race's jobs that it supplies."""

    @property
    def share(self) -> float: ...

    @property
    def ticks_a_task(self) -> int: ...

    @property
    def blame(self) -> Cube | None: ...

    def take_refutations(self) -> list[Cube]: ...

    def deal(self, holder: int) -> Task | None: ...

    def hear(self, report: Report) -> None: ...

    def take_back(self, holder: int) -> None: ...


class Account:
    """What the rota knows of one member's process."""

    def __init__(self, frozen: int) -> None:
        self.work = 0
        self.credit = 0.0
        """The ticks that it owes to cubes. It starts at 0, so its first task is one."""
        self.duty = 0.0
        self.frozen = frozen
        """How many of the tree's variables it has been told."""


class Rota:
    """The last members take cubes first, so that the others' searches are left alone."""

    def __init__(self, source: Source, shortest_rest: int) -> None:
        self.source, self._shortest_rest = source, shortest_rest
        self.accounts: dict[int, Account] = {}
        # The tree's own refutations must reach the proof in order, so one member writes at a time.
        self._unwritten: list[Cube] = []
        self._scribe: tuple[int, int] | None = None

    def enrol(self, member: int) -> list[int]:
        """Returns the tree's variables so far, for a member whose process is about to start."""
        self.dismiss(member)
        self.accounts[member] = Account(len(self.source.frozen))
        return self.source.frozen

    def dismiss(self, member: int) -> None:
        self.accounts.pop(member, None)
        self.source.take_back(member)
        if self._scribe and self._scribe[0] == member:
            self._scribe = None

    def answer(self, member: int, report: Report) -> Task:
        source, account = self.source, self.accounts[member]
        worked, account.work = report.work - account.work, report.work
        account.credit += account.duty * worked - report.ticks
        source.work += worked
        source.takers = len(self.accounts)
        source.hear(report)
        if self._scribe and self._scribe[0] == member:
            del self._unwritten[: self._scribe[1]]
            self._scribe = None
        self._unwritten += source.take_refutations()
        frozen, account.frozen = tuple(source.frozen[account.frozen :]), len(source.frozen)
        return self._next_task(member, account)._replace(frozen=frozen)

    def _next_task(self, member: int, account: Account) -> Task:
        source = self.source
        if (blame := source.blame) is not None:
            # The member learns the last refutation, and so answers UNSAT as after any search.
            return Task(self._shortest_rest, refuted=(*self._unwritten, blame))
        account.duty = _duty(member, sorted(self.accounts), source.share)
        account.credit = min(account.credit, source.ticks_a_task)
        longest = max(self._shortest_rest, int(SHARE_BETWEEN_REPORTS * account.work))
        if not account.duty:
            return Task(longest)
        if account.credit < 0 and account.duty < 1:
            owed = -account.credit / account.duty
            return Task(int(min(max(owed, source.ticks_a_task), longest)))
        if (task := source.deal(member)) is None:
            return Task(self._shortest_rest)
        if self._unwritten and not self._scribe:
            self._scribe = member, len(self._unwritten)
            return task._replace(refuted=tuple(self._unwritten))
        return task


def _duty(member: int, members: Sequence[int], share: float) -> float:
    after = len(members) - 1 - members.index(member)
    return min(max(share * len(members) - after, 0.0), 1.0)
