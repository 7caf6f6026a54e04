"""A node's supply of cubes from the client's tree, and what the two say to each other."""

from __future__ import annotations

from collections import deque
from typing import NamedTuple

from engines.cubes.tasks import Cube, Report, Task
from portfolio.race.cubes.dealer import SHORTEST_TASK


class CubeNews(NamedTuple):
    branch: bool
    reports: list[Report]
    work: int
    """The ticks of the node's members since its last news."""
    takers: int


class CubeOrders(NamedTuple):
    branch: bool
    tasks: list[Task]
    frozen: list[int]
    """The tree's variables that the node has not been told yet."""
    share: float
    ticks_a_task: int
    blame: Cube | None


class Supply:
    """The `Source` of a node's members. It holds a few tasks ahead, to bridge the network."""

    def __init__(self, branch: bool, frozen: list[int], portion: float) -> None:
        self.frozen, self.portion = frozen, portion
        self.work = self.takers = 0
        self.share, self.ticks_a_task = 0.0, SHORTEST_TASK
        self.blame: Cube | None = None
        self._branch = branch
        self._waiting: deque[Task] = deque()
        self._held: dict[int, tuple[int, Task]] = {}
        self._reports: list[Report] = []
        self._work_told = 0

    def take_orders(self, orders: CubeOrders) -> None:
        self._waiting += orders.tasks
        self.frozen += orders.frozen
        self.share, self.ticks_a_task, self.blame = orders.share, orders.ticks_a_task, orders.blame

    def take_news(self) -> CubeNews | None:
        if self.work == self._work_told:
            return None
        news = CubeNews(self._branch, self._reports, self.work - self._work_told, self.takers)
        self._reports, self._work_told = [], self.work
        return news

    def take_refutations(self) -> list[Cube]:
        return []

    def deal(self, holder: int) -> Task | None:
        if not self._waiting:
            return None
        task = self._waiting.popleft()
        self._held[task.serial] = holder, task
        return task

    def hear(self, report: Report) -> None:
        if self._held.pop(report.serial, None):
            self._reports.append(report)

    def take_back(self, holder: int) -> None:
        for serial in [serial for serial, (own, _) in self._held.items() if own == holder]:
            self._waiting.appendleft(self._held.pop(serial)[1])
