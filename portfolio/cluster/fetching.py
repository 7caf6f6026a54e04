"""Fetches a race's gains from a single node, since each node simplifies its own formula."""

from __future__ import annotations

from collections.abc import Callable, Sequence

from portfolio.cluster.entry import Entry
from portfolio.deadline import Deadline
from portfolio.race.context import SECONDS_FOR_LAST_GAINS, RaceContext
from portfolio.race.planning.gains import Gains

# The node that was asked may be frozen, or just in a long step. The first to deliver counts.
SECONDS_BEFORE_ASKING_ANOTHER = 5.0


class GainsFetcher:
    def __init__(self, context: RaceContext, complete: Callable[[Gains], Gains]) -> None:
        """`complete` adds what the client itself has gained."""
        assert context.saver is not None
        self._saver, self._warn, self._complete = context.saver, context.warn, complete
        self._latest = context.gains
        self._asked: list[Entry] = []
        self._patience = Deadline()
        self._grace: Deadline | None = None
        self._has_last = False

    def tend(self, racing: Sequence[Entry], ending: bool) -> bool:
        """Returns whether it is waiting for a node."""
        if ending and self._grace is None:
            self._grace = Deadline(SECONDS_FOR_LAST_GAINS)
        if self._has_last or not (self._asked or ending or self._saver.is_due()):
            return False
        if self._grace and self._grace.passed():
            self._warn("no node sent its work in time, so the latest is not saved")
            return False
        self._asked = [entry for entry in self._asked if entry in racing]
        if not self._asked or self._patience.passed():
            started = (entry for entry in racing if entry.workers and entry not in self._asked)
            # Only one node runs lookahead, whose path would otherwise be lost.
            if entry := max(started, key=_looks_ahead, default=None):
                entry.ask_for_gains()
                self._asked.append(entry)
                self._patience = Deadline(SECONDS_BEFORE_ASKING_ANOTHER)
        return bool(self._asked)

    def hear(self, entry: Entry, gains: Gains) -> None:
        if entry in self._asked:
            self._asked, self._has_last = [], self._grace is not None
            self._latest = gains
            self.keep_again()

    def keep_again(self) -> None:
        """Saves the client's own gains as they are now, with the latest of a node."""
        self._saver.keep(self._complete(self._latest))


def _looks_ahead(entry: Entry) -> bool:
    return any(worker.counters.get("trials") for worker in entry.workers)
