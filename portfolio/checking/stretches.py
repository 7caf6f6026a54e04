"""Speeds up a backward pass with more threads, without changing the verdict of a single thread.

Threads that share the needed lemmas find different ones from run to run, and so may or may not
meet a bad one. Here one thread works backwards alone. The others start at the proof's beginning,
and check every lemma, needed or not. The backward thread stops once all earlier lemmas have held.
"""

from __future__ import annotations

import threading

from portfolio.checking.agenda import Agenda
from portfolio.checking.lemmas import LemmaChecker

# Each stretch must watch all live clauses anew, so there should be few. But a stretch is wasted if
# the backward thread arrives before it is done, so stretches shrink as that thread comes near.
STRETCHES_A_THREAD = 4
SHORTEST = 64


class Stretches:
    def __init__(self, agenda: Agenda, threads: int) -> None:
        """`agenda` is that of the backward thread."""
        self._agenda, self._parts = agenda, STRETCHES_A_THREAD * threads
        self._lock = threading.Lock()
        self._next = self._sound_below = agenda.store.inputs + 1
        self._held: dict[int, int] = {}
        self._has_failed = False

    def check(self, checker: LemmaChecker) -> None:
        """Checks stretches until one fails. Only the backward thread can tell if that matters."""
        while stretch := self._take():
            if not checker.check_all(stretch.start, stretch.stop):
                self._has_failed = True
                return
            with self._lock:
                self._held[stretch.start] = stretch.stop
                while self._sound_below in self._held:
                    self._sound_below = self._held.pop(self._sound_below)
                self._agenda.stop_at(self._sound_below)

    def _take(self) -> range:
        with self._lock:
            left = self._agenda.unreached().stop - self._next
            size = 0 if self._has_failed else min(left, max(SHORTEST, left // self._parts))
            start, self._next = self._next, self._next + max(0, size)
            return range(start, self._next)
