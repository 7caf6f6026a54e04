"""Brings a race's formula to its nodes.

It goes through the scheduler to one node, and Dask has the others fetch it from their peers. It is
sent again only if that copy is lost, or does not get through.
"""

from __future__ import annotations

import threading
from collections.abc import Callable
from concurrent.futures import wait
from typing import Any

from portfolio.cluster.connection import SECONDS_TO_ANSWER, in_background

SLOWEST_BYTES_A_SECOND = 2_000_000


class Delivery:
    def __init__(self, client: Any, literals: bytes) -> None:
        self.seconds = SECONDS_TO_ANSWER + len(literals) / SLOWEST_BYTES_A_SECOND
        """How long one transfer should take at most."""
        self._client, self._literals = client, literals
        self._copies: list[Any] = []
        self._lock = threading.Lock()
        self._closed = False

    def copy_for(self, address: str, useless: Any, unwanted: Callable[[], bool]) -> Any:
        """Returns a future of the formula other than `useless`, or None if no longer wanted."""
        with self._lock:
            if self._closed or unwanted():
                return None
            if self._copies and self._copies[-1] is not useless:
                return self._copies[-1]
            sending = in_background(self._send, address)
            # Give up the lock after a while, so that a frozen node does not hold up the others. The
            # network may just be slow, so this caller still waits for the result.
            if wait([sending], self.seconds).not_done:
                self.seconds *= 2
        return sending.result()

    def _send(self, address: str) -> Any:
        [copy] = self._client.scatter([self._literals], hash=False, workers=[address], timeout=2)
        self._copies.append(copy)
        if self._closed:
            copy.release()
        return copy

    def close(self) -> None:
        self._closed = True
        for copy in self._copies:
            copy.release()
