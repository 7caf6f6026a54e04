"""What a node does, in a process of its own: its part of a race, or one run of a bench."""

from __future__ import annotations

import pickle
import time
from collections.abc import Iterator, Sequence
from contextlib import contextmanager, suppress
from multiprocessing.connection import Connection
from typing import Any, NamedTuple

from engines.formula import Formula
from engines.gateway import Gateway
from engines.run_setup import Sharing
from engines.sharing.seat import Seat
from portfolio.cluster.batches import best_of
from portfolio.cluster.supply import CubeNews, CubeOrders, Supply
from portfolio.configuration.model import Lineup
from portfolio.deadline import Deadline
from portfolio.errors import RaceError
from portfolio.race.context import RaceContext
from portfolio.race.planning.gains import Gains
from portfolio.race.planning.plan import Part
from portfolio.race.planning.problem import Problem
from portfolio.race.stages import run_stages
from portfolio.result import Status, WorkerReport
from portfolio.studies.running.slots import join_caller

SECONDS_BETWEEN_TRADES = 0.1
STOP = "stop"
# The client reads the reports of at most this many jobs a second.
REPORTS_A_SECOND = 1000


def seconds_between_reports(jobs: int) -> float:
    return jobs / REPORTS_A_SECOND


class NodeRace(NamedTuple):
    lineup: Lineup
    part: Part
    cores: int
    seed: int
    share: bool
    memory: int
    """The limit in bytes. With 0, the node chooses it."""
    gains_bytes: int | None = None
    """With a checkpoint, the size of the pickled gains that are delivered before the formula."""
    conflicts: int | None = None
    frozen: tuple[list[int], list[int]] = ([], [])
    """The variables of the two trees of cubes so far."""


class News(NamedTuple):
    """What a node's race regularly sends to its Dask worker, which replies with `Orders`."""

    clauses: bytes
    workers: list[WorkerReport]
    warnings: list[str]
    gains: Gains | None = None
    cubes: Sequence[CubeNews] = ()


class Orders(NamedTuple):
    clauses: bytes = b""
    """The clauses that other nodes have shared."""
    wants_gains: bool = False
    cubes: Sequence[CubeOrders] = ()


class Finish(NamedTuple):
    workers: list[WorkerReport]
    warnings: list[str]
    status: Status = Status.UNKNOWN
    winner: str | None = None
    values: bytes = b""
    error: str | None = None


class _Line:
    """Connects the race to its Dask worker, and serves as its cancel flag, relay and saver."""

    wants_last = False

    def __init__(self, caller: Connection, race: NodeRace) -> None:
        self.workers: list[WorkerReport] = []
        self.warnings: list[str] = []
        self._caller = caller
        self._gains: Gains | None = None
        self._wants_gains = False
        self._gateway: Any = None
        self._arrived = b""
        portion = race.cores / race.part.total_jobs
        self._supplies = [Supply(one, list(race.frozen[one]), portion) for one in (False, True)]
        self._report_gap = seconds_between_reports(race.part.total_jobs)
        self._stopped = False
        self._due = self._reports_due = 0.0

    def is_set(self) -> bool:
        self._stopped = self._stopped or self._caller.poll()
        return self._stopped

    def note(self, workers: list[WorkerReport], outlook: object) -> None:
        if time.monotonic() >= self._reports_due:
            self.workers, self._reports_due = workers, time.monotonic() + self._report_gap

    def cubes(self, branch: bool) -> Supply:
        return self._supplies[branch]

    def is_due(self) -> bool:
        return self._wants_gains

    def keep(self, gains: Gains) -> None:
        self._gains, self._wants_gains, self._due = gains, False, 0.0

    @contextmanager
    def joined(
        self, memory: memoryview, formula: Formula, member: int, members: int
    ) -> Iterator[None]:
        self._gateway = Gateway(formula, Sharing(memory, Seat(member, members)))
        view = self._gateway.shared_memory
        try:
            yield
        finally:
            self._gateway = None
            view.release()
            memory.release()

    def tend(self) -> None:
        if time.monotonic() < self._due or self.is_set():
            return
        self._due = time.monotonic() + SECONDS_BETWEEN_TRADES
        leaving = self._gateway.trade(self._arrived) if self._gateway else b""
        cubes = [news for supply in self._supplies if (news := supply.take_news())]
        self._caller.send(News(best_of([leaving]), self.workers, self.warnings, self._gains, cubes))
        self.workers, self._gains = [], None
        self.warnings.clear()
        reply = self._caller.recv()
        self._stopped = reply == STOP
        self._arrived, asked, every_orders = Orders() if self._stopped else reply
        self._wants_gains |= asked
        for orders in every_orders:
            self._supplies[orders.branch].take_orders(orders)


def _race(race: NodeRace, delivered: bytes, variables: int, caller: Connection) -> Finish:
    line, view = _Line(caller, race), memoryview(delivered)
    formula = Formula(view[race.gains_bytes :], variables)
    context = RaceContext(Deadline(None, line), line.warnings.append, race.share, race.memory)
    context = context._replace(progress=line.note, relay=line, conflicts=race.conflicts)
    if race.gains_bytes is not None:
        gains = pickle.loads(view[: race.gains_bytes])
        context = context._replace(saver=line, gains=gains, jobs_before=race.part.first_job)
    try:
        result = run_stages(
            Problem(formula), race.lineup, race.cores, race.seed, context, race.part
        )
    except RaceError as error:
        return Finish(list(error._workers), line.warnings, error=str(error))
    values = result._model.values() if result._model else b""
    return Finish(result.workers, line.warnings, result.status, result.winner, values)


def main() -> None:
    with suppress(EOFError, ConnectionError), join_caller() as caller:
        task, variables = caller.recv()
        delivered = caller.recv_bytes()
        if isinstance(task, NodeRace):
            caller.send(_race(task, delivered, variables, caller))
        else:
            caller.send(task.perform_on(Formula(delivered, variables)))
