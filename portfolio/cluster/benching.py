"""Performs a bench's runs as Dask tasks. Dask places them, and repeats those of a lost node."""

from __future__ import annotations

import queue
import threading
import time
import uuid
from contextlib import suppress
from typing import Any

from portfolio.cluster import node
from portfolio.cluster.connection import Cluster, explain, in_background
from portfolio.defaults import default_jobs
from portfolio.errors import ClusterError, FormulaError
from portfolio.studies.running.slots import Finished, Slots
from portfolio.studies.running.tasks import FILE_CHANGED, Describe, Solve, Task, read_again
from portfolio.version import build

# Queue more runs than cores, so that a node's next run is there when its last one ends.
QUEUED_A_CORE = 2
ATTEMPTS = 5
SECONDS_BETWEEN_CENSUSES = 1.0
SECONDS_WITHOUT_NODES = 20


class ClusterRuns:
    """Sends runs to the cluster, but describes formulas locally, since the files are here."""

    def __init__(self, cluster: Cluster, node_memory: int) -> None:
        """Each node divides `node_memory` among its threads. With 0, it picks the amount too."""
        self._node_memory = node_memory
        self._client, self._cores = cluster.client, sum(cluster.cores.values())
        self._local = Slots(default_jobs())
        self._busy = 0
        self._unsent: queue.SimpleQueue[tuple[Solve, int] | None] = queue.SimpleQueue()
        self._finished: queue.SimpleQueue[tuple[Solve, Any]] = queue.SimpleQueue()
        self._futures: dict[str, Any] = {}
        self._sent: tuple[str, Any, int] | None = None
        self._nodes_seen = time.monotonic()
        self._closed = threading.Event()
        in_background(self._send_all)
        in_background(self._count_cores)

    def has_room(self, task: Task) -> bool:
        if isinstance(task, Describe):
            return self._local.has_room(task)
        return self._busy < QUEUED_A_CORE * self._cores

    def start(self, task: Task) -> None:
        if isinstance(task, Describe):
            self._local.start(task)
        else:
            self._busy += task.cores
            self._unsent.put((task, 1))

    def collect(self, seconds: float) -> Finished:
        if not self._busy:
            return self._local.collect(seconds)
        with suppress(queue.Empty):
            task, outcome = self._finished.get(timeout=seconds)
            if isinstance(outcome, ClusterError):
                raise outcome
            self._busy -= task.cores
            return [(task, outcome)]
        if time.monotonic() - self._nodes_seen > SECONDS_WITHOUT_NODES:
            raise ClusterError("the cluster has lost all its nodes; the same command resumes")
        return []

    def close(self) -> None:
        self._closed.set()
        self._unsent.put(None)
        self._local.close()
        for future in list(self._futures.values()):
            future.release()

    def _count_cores(self) -> None:
        while not self._closed.wait(SECONDS_BETWEEN_CENSUSES):
            with suppress(Exception):
                if cores := sum(self._client.nthreads().values()):
                    self._cores, self._nodes_seen = cores, time.monotonic()

    def _send_all(self) -> None:
        while (item := self._unsent.get()) is not None and not self._closed.is_set():
            try:
                self._send(*item)
            except FormulaError:
                self._finished.put((item[0], FILE_CHANGED))
            except Exception as error:
                self._try_again(*item, error)
                self._closed.wait(SECONDS_BETWEEN_CENSUSES)
        self._sent = None

    def _send(self, task: Solve, attempt: int) -> None:
        # A formula that only a lost node held is gone, and the runs that needed it are cancelled.
        if not self._sent or self._sent[0] != task.hash or self._sent[1].status != "finished":
            formula = read_again(task.path, task.hash)
            [data] = self._client.scatter([bytes(formula.buffer)], hash=False, timeout=5)
            self._sent = task.hash, data, formula.variables
        name = f"portfolio-run-{uuid.uuid4().hex}"
        remote = task._replace(memory=self._node_memory)
        future = self._client.submit(node.perform, name, remote, *self._sent[1:], build(), key=name)
        self._futures[name] = future
        future.add_done_callback(lambda done: self._receive(task, attempt, name))
        if self._closed.is_set():
            future.release()

    def _receive(self, task: Solve, attempt: int, name: str) -> None:
        try:
            if not self._closed.is_set():
                self._finished.put((task, self._futures[name].result()))
        except BaseException as error:
            self._try_again(task, attempt, error)
        self._futures.pop(name).release()

    def _try_again(self, task: Solve, attempt: int, error: BaseException) -> None:
        """Retries a run or ends the bench, so that no cluster failure is stored as a result."""
        if attempt < ATTEMPTS:
            self._unsent.put((task, attempt + 1))
        else:
            cause = f"the cluster keeps failing ({explain(error)}); the same command resumes"
            self._finished.put((task, ClusterError(cause)))
