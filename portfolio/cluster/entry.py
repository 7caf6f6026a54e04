"""The client's connection to one node of a race."""

from __future__ import annotations

import queue
import threading
import time
import uuid
from collections.abc import Iterable
from concurrent.futures import Future
from contextlib import suppress
from typing import Any

from portfolio.cluster import node
from portfolio.cluster.batches import pack, unpack
from portfolio.cluster.connection import explain, in_background
from portfolio.cluster.delivery import Delivery
from portfolio.cluster.node_process import Finish, News, NodeRace, Orders
from portfolio.cluster.supply import CubeOrders
from portfolio.result import WorkerReport
from portfolio.version import build

SECONDS_BETWEEN_LOOKS = 0.1
MOST_LOSSES = 3


class Entry:
    """One node in the race. A thread talks to it, so that no node can hold up another."""

    def __init__(
        self, client: Any, address: str, race: NodeRace, delivery: Delivery, variables: int
    ) -> None:
        self.address, self.first_job = address, race.part.first_job
        self.workers: list[WorkerReport] = []
        self.news: queue.SimpleQueue[News] = queue.SimpleQueue()
        self.finish: Future[Finish | None] = Future()
        self._client, self._name = client, ""
        self._orders: queue.Queue[Orders | None] = queue.Queue()
        self._owed = b""
        self._owed_cubes: list[CubeOrders] = []
        self._task: Any = None
        self._stop_asked = False
        self._gains_asked = threading.Event()
        self._lock = threading.Lock()
        in_background(self._attend, race, delivery, variables)

    def offer(self, packed: bytes, facts: bytes, cubes: Iterable[CubeOrders] = ()) -> None:
        """Queues a batch. A node that is behind skips it, and gets the rest with a later one."""
        self._owed_cubes += cubes
        if not self._orders.empty():
            self._owed += facts
            return
        packed = pack(self._owed + unpack(packed)) if self._owed else packed
        self._orders.put(Orders(packed, False, self._owed_cubes))
        self._owed, self._owed_cubes = b"", []

    def ask_for_gains(self) -> None:
        """The request goes out with the next round, and the gains come with later news."""
        self._gains_asked.set()

    def ask_to_stop(self) -> None:
        self._stop_asked = True
        self._orders.put(None)

    def abandon(self) -> None:
        self._settle(None)
        self.ask_to_stop()
        if self._task is not None:
            # Unlike `cancel`, this does not wait for the scheduler.
            self._task.release()

    def _settle(self, finish: Finish | None) -> None:
        with self._lock:
            if not self.finish.done():
                self.finish.set_result(finish)

    def _submit(self, race: NodeRace, delivery: Delivery, variables: int) -> bool:
        """Returns True once the node has the formula, or False if the race ended first."""
        data, seconds, losses = None, delivery.seconds, 0
        while (data := delivery.copy_for(self.address, data, self._is_over)) is not None:
            self._name = f"portfolio-race-{uuid.uuid4().hex}"
            arguments = self._name, race, data, variables, build()
            self._task = self._client.submit(
                node.perform, *arguments, key=self._name, workers=[self.address]
            )
            if self._starts_within(seconds):
                return True
            losses += self._task.done()
            self._task.release()
            if losses == MOST_LOSSES:
                raise ConnectionError("the formula did not reach it")
            # Resend, as the formula's holder may be frozen. Wait longer, in case this node is busy.
            seconds *= 2
        return False

    def _starts_within(self, seconds: float) -> bool:
        end, there = time.monotonic() + seconds, {"workers": [self.address]}
        while not self._is_over() and time.monotonic() < end:
            if self._task.done():
                return self._task.status in ("finished", "error")
            if self._client.run(node.has_started, self._name, **there)[self.address]:
                return True
            with suppress(Exception):
                self._task.exception(timeout=SECONDS_BETWEEN_LOOKS)
        return False

    def _is_over(self) -> bool:
        return self._stop_asked or self.finish.done()

    def _attend(self, race: NodeRace, delivery: Delivery, variables: int) -> None:
        client, there = self._client, {"workers": [self.address]}
        try:
            if not self._submit(race, delivery, variables):
                self._settle(None)
                return
            if self.finish.done():
                self._task.release()
                return
            in_background(self._fetch)
            while (orders := self._orders.get()) is not None and not self.finish.done():
                if self._gains_asked.is_set():
                    self._gains_asked.clear()
                    orders = orders._replace(wants_gains=True)
                self.news.put(client.run(node.trade, self._name, orders, **there)[self.address])
            if (
                not self.finish.done()
                and not client.run(node.stop, self._name, **there)[self.address]
            ):
                self._task.result(timeout=0.1)
        except BaseException as error:
            self._lose(error)

    def _fetch(self) -> None:
        try:
            self._settle(self._task.result())
        except BaseException as error:
            self._lose(error)

    def _lose(self, error: BaseException) -> None:
        self._settle(Finish([], [], error=f"it was lost ({explain(error)})"))
