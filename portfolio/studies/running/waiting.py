"""The order in which a bench starts its tasks."""

from __future__ import annotations

from collections import Counter, defaultdict, deque
from collections.abc import Iterable
from itertools import islice

from portfolio.studies.running.tasks import Solve, Task
from portfolio.studies.storage.records import Entrant


def can_refute(entrant: Entrant) -> bool:
    return any(config.kind.refutes for config in entrant.lineup.everyone())


class Waiting:
    """First in, first out, except for a run that cannot refute.

    Such a run lets others pass while its formula may soon be refuted, or it would search in vain.
    """

    def __init__(self, tasks: Iterable[Task]) -> None:
        """The tasks are drawn only as they are needed, since there may be billions."""
        self._later, self._line = iter(tasks), deque[Task]()
        self._refuting: Counter[str] = Counter()
        self._held: dict[str, list[Task]] = defaultdict(list)

    def first(self) -> Task | None:
        while self._line or self._draw():
            task = self._line[0]
            if not isinstance(task, Solve) or can_refute(task.entrant):
                return task
            if not self._refuting[task.hash]:
                return task
            self._held[task.hash].append(self._line.popleft())
        return None

    def _draw(self) -> bool:
        self._line.extend(islice(self._later, 1))
        return bool(self._line)

    def take_first(self) -> None:
        task = self._line.popleft()
        if isinstance(task, Solve):
            self._refuting[task.hash] += can_refute(task.entrant)

    def note_end(self, task: Task) -> None:
        """Call this for each task that was taken, once any result of it is stored."""
        if isinstance(task, Solve):
            self._refuting[task.hash] -= can_refute(task.entrant)
            if not self._refuting[task.hash]:
                self._line.extendleft(reversed(self._held.pop(task.hash, [])))
