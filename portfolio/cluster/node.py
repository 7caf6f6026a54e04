"""The functions that run in a Dask worker.

Solving is left to a child process. It can be killed, it frees the worker's interpreter lock, and
`subprocess` may start one even from a daemonic worker.
"""

from __future__ import annotations

import queue
import threading
import time
from collections import defaultdict
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from multiprocessing.connection import Connection
from typing import Any

from distributed import get_worker

from portfolio.cluster import node_process
from portfolio.cluster.batches import best_of, pack, unpack
from portfolio.cluster.node_process import STOP, Finish, News, NodeRace, Orders
from portfolio.defaults import default_memory
from portfolio.studies.running.slots import open_slot
from portfolio.studies.running.tasks import Solve
from portfolio.system.processes import how_it_ended
from portfolio.version import build

SECONDS_BETWEEN_LOOKS = 0.02


class Mailbox:
    """Connects a race's Dask task to the client's calls, which run on the worker's event loop."""

    def __init__(self) -> None:
        self.arrived: queue.SimpleQueue[Orders] = queue.SimpleQueue()
        self.leaving: queue.SimpleQueue[News] = queue.SimpleQueue()
        self.stopping = False


class Cores:
    """Reserves a node's cores, since Dask counts a task as one thread but a race needs several."""

    def __init__(self) -> None:
        self._busy = 0
        self._line: list[object] = []
        self._lock = threading.Lock()

    @contextmanager
    def taken(self, wanted: int, total: int, unwanted: Callable[[], bool]) -> Iterator[None]:
        """Waits for free cores, first come, first served, and holds them for the block."""
        ticket, wanted = object(), min(wanted, total)
        self._line.append(ticket)
        while not unwanted() and (self._line[0] is not ticket or self._busy + wanted > total):
            time.sleep(SECONDS_BETWEEN_LOOKS)
        with self._lock:
            self._busy += wanted
            self._line.remove(ticket)
        try:
            yield
        finally:
            with self._lock:
                self._busy -= wanted


_mailboxes: dict[str, Mailbox] = {}
_cores: dict[str, Cores] = defaultdict(Cores)


def perform(
    name: str, task: NodeRace | Solve, literals: bytes, variables: int, version: str
) -> Any:
    """Runs as the Dask task whose key is `name`."""
    worker = get_worker()
    if version != build():
        raise RuntimeError(f"node {worker.address} has Portfolio {build()}, not {version}")
    threads = worker.state.nthreads
    mailbox = _mailboxes[name] = Mailbox()

    def unwanted() -> bool:
        # Dask cannot interrupt a task, but marks it once its client has cancelled it or gone.
        return getattr(worker.state.tasks.get(name), "state", None) in (None, "cancelled")

    try:
        with _cores[worker.address].taken(task.cores, threads, unwanted):
            usual = min(default_memory(), worker.memory_manager.memory_limit or 2**63)
            task = task._replace(memory=memory_for(task, task.memory or usual, threads))
            return _supervise(task, literals, variables, mailbox, unwanted)
    finally:
        del _mailboxes[name]


def memory_for(task: NodeRace | Solve, whole: int, threads: int) -> int:
    """A race has the node to itself, however few its jobs. A bench's runs share it."""
    return whole if isinstance(task, NodeRace) else whole * min(task.cores, threads) // threads


def _supervise(
    task: NodeRace | Solve,
    literals: bytes,
    variables: int,
    box: Mailbox,
    unwanted: Callable[[], bool],
) -> Any:
    child, process = open_slot(node_process.__name__)
    try:
        with suppress(EOFError, ConnectionError):
            child.send((task, variables))
            child.send_bytes(literals)
            return _converse(child, box, unwanted)
    finally:
        process.kill()
        child.close()
        cause = f"its process {how_it_ended(process.wait())}"
    return Finish([], [], error=cause) if isinstance(task, NodeRace) else task.failure(cause)


def _converse(child: Connection, mailbox: Mailbox, unwanted: Callable[[], bool]) -> Any:
    told_to_stop = False
    while not unwanted():
        if mailbox.stopping and not told_to_stop:
            told_to_stop = True
            _tell(child, STOP)
        if child.poll(SECONDS_BETWEEN_LOOKS):
            message = child.recv()
            if not isinstance(message, News):
                return message
            mailbox.leaving.put(message)
            arrived: list[Orders] = _drained(mailbox.arrived)
            if not told_to_stop:
                clauses = best_of(unpack(one.clauses) for one in arrived)
                cubes = [orders for one in arrived for orders in one.cubes]
                _tell(child, Orders(clauses, any(one.wants_gains for one in arrived), cubes))
    return None


def _tell(child: Connection, message: object) -> None:
    # The child may have sent its final message and ended already.
    with suppress(ConnectionError):
        child.send(message)


def _drained(source: queue.SimpleQueue[Any]) -> list[Any]:
    return [source.get() for _ in range(source.qsize())]


def trade(name: str, orders: Orders) -> News:
    """Takes one round's orders, and returns this node's news. Both have their clauses packed."""
    mailbox = _mailboxes.get(name) or Mailbox()
    mailbox.arrived.put(orders)
    news: list[News] = _drained(mailbox.leaving)
    return News(
        pack(best_of(one.clauses for one in news)),
        next((one.workers for one in reversed(news) if one.workers), []),
        [text for one in news for text in one.warnings],
        next((one.gains for one in reversed(news) if one.gains is not None), None),
        [cubes for one in news for cubes in one.cubes],
    )


def has_started(name: str) -> bool:
    return name in _mailboxes


def stop(name: str) -> bool:
    """Asks a race to end and report. Returns False if it is not running."""
    mailbox = _mailboxes.get(name)
    if mailbox:
        mailbox.stopping = True
    return mailbox is not None
