"""Whether a client keeps up with a large cluster, by a replay of its traffic.

Each node sends a full batch of the formula's own lemmas a round, its members' reports, and a report
on each task that its jobs would have ended by then. The client's side is the real one. Every trade
also makes one call of its size to a real Dask worker.
"""

from __future__ import annotations

import mmap
import pickle
import random
import time
from collections import deque
from collections.abc import Iterator
from contextlib import closing
from pathlib import Path
from tempfile import TemporaryDirectory
from unittest.mock import patch

import click
from loopback import Loopback

import portfolio
from engines.catalogue import create_engine
from engines.cubes.tasks import Fork, Report, Task
from engines.formula import Formula
from engines.gateway import Gateway
from engines.run_setup import Setup, Sharing
from engines.sharing.link import shared_size
from engines.sharing.seat import Seat
from portfolio.api.arguments import tolerance
from portfolio.api.gauges import Gauges
from portfolio.cluster.batches import MOST_WORDS, best_of, pack
from portfolio.cluster.connection import Cluster
from portfolio.cluster.node_process import News, NodeRace, Orders, seconds_between_reports
from portfolio.cluster.racing import SECONDS_A_ROUND, ClusterRace
from portfolio.cluster.supply import CubeNews
from portfolio.configuration.library import find_lineup, shipped_configs
from portfolio.configuration.model import Split
from portfolio.deadline import Deadline
from portfolio.race.context import RaceContext
from portfolio.race.planning.plan import Part
from portfolio.sources.loading import load_formula

TICKS_A_SECOND = 60_000_000
# A made-up report splits its cube this deep, until cubes have so many literals.
FORKS_A_REPORT, DEEPEST = 5, 30


def full_batches(formula: Formula) -> Iterator[bytes]:
    memory = mmap.mmap(-1, shared_size(2, formula))
    setup = Setup(sharing=Sharing(memory, Seat(0, 2)))
    engine = create_engine(formula, shipped_configs()["modern"].options, 0, setup)
    gateway = Gateway(formula, Sharing(memory, Seat(1, 2)))
    while True:
        batch = b""
        while len(batch) < 4 * MOST_WORDS:
            engine.run(1_000_000)
            batch += gateway.trade(b"")
        yield pack(best_of([batch]))


class Node:
    def __init__(self, jobs: int, variables: int, chance: random.Random) -> None:
        self._jobs, self._variables, self._chance = jobs, variables, chance
        self._waiting: deque[Task] = deque()
        self._running: list[tuple[float, Task]] = []

    def cubes(self, orders: Orders, now: float) -> CubeNews:
        self._waiting += (task for one in orders.cubes for task in one.tasks)
        reports = [self._report(task) for end, task in self._running if end <= now]
        self._running = [(end, task) for end, task in self._running if end > now]
        while self._waiting and len(self._running) < self._jobs:
            task = self._waiting.popleft()
            seconds = task.ticks / TICKS_A_SECOND * self._chance.uniform(1, 1.3)
            self._running.append((now + seconds, task))
        work = int(self._jobs * TICKS_A_SECOND * SECONDS_A_ROUND)
        return CubeNews(False, reports, work, self._jobs)

    def _report(self, task: Task) -> Report:
        cube = task.cube or ()
        literals = self._chance.sample(range(1, self._variables), FORKS_A_REPORT)
        path = tuple(Fork(literal, 0.5, b"") for literal in literals if len(cube) < DEEPEST)
        fate = b"" if path else frozenset(cube)
        sample = task.ticks * 2.0 ** (DEEPEST - len(cube))
        return Report(0, task.serial, path, fate, task.ticks, 50, sample, seconds=1.0)


@click.command(help=__doc__)
@click.argument("path", type=click.Path(exists=True))
@click.option("--nodes", "count", default=100)
@click.option("--jobs", default=64, help="On each node.")
@click.option("--seconds", default=120, help="Of the cluster's time.")
def main(path: str, count: int, jobs: int, seconds: int) -> None:
    formula, chance = load_formula(path, Deadline(), tolerance(False, False)), random.Random(0)
    batches = [batch for batch, _ in zip(full_batches(formula), range(count), strict=False)]
    workers = (portfolio.solve(path, jobs=2, timeout=1).workers * jobs)[: jobs * 3 // 2]
    gauges = Gauges(Deadline(), lambda figures: None)
    context = RaceContext(Deadline(), print, True, 0, progress=gauges.report)
    lineup = find_lineup("default").splitting(Split.ALWAYS)
    race = ClusterRace(
        Cluster(None, {}), formula, context, NodeRace(lineup, Part(0, 0), 0, 0, True, 0)
    )
    with (
        patch("portfolio.cluster.entry.in_background"),
        patch.object(race, "_delivery", create=True),
    ):
        race._start({f"node {number}": jobs for number in range(count)})
    nodes = [Node(jobs, formula.variables, chance) for _ in range(count)]
    rounds_a_report = max(1, round(seconds_between_reports(count * jobs) / SECONDS_A_ROUND))
    own, tasks = [], 0
    for number in range(int(seconds / SECONDS_A_ROUND)):
        has_reports, sent = number % rounds_a_report == 0, []
        for entry, node, batch in zip(race._entries, nodes, batches, strict=True):
            orders = entry._orders.get_nowait() if number else Orders()
            cubes = node.cubes(orders or Orders(), number * SECONDS_A_ROUND)
            tasks += len(cubes.reports)
            reports = pickle.loads(pickle.dumps(workers)) * has_reports
            sent.append((orders, pickle.dumps(News(batch, reports, [], None, [cubes]))))
        race._progress_timer = Deadline(0 if has_reports else None)
        started = time.process_time()
        for entry, (orders, news) in zip(race._entries, sent, strict=True):
            pickle.dumps(orders)
            entry.news.put(pickle.loads(news))
        race._hold_round()
        own.append(time.process_time() - started)
    calls = count * seconds_of_a_call(batches[0]) / SECONDS_A_ROUND
    share = sum(own) / seconds
    print(f"{tasks} tasks in {seconds} s. The longest round took {max(own):.2f} s.")
    print(f"The client needs {share:.0%} of a core for itself, and {calls:.0%} for Dask's calls.")


def seconds_of_a_call(batch: bytes, calls: int = 200) -> float:
    with TemporaryDirectory() as scratch, closing(Loopback(Path(scratch))) as cluster:
        cluster.add_nodes(1)
        started = time.process_time()
        for _ in range(calls):
            cluster.client.run(bytes, batch)
        return (time.process_time() - started) / calls


if __name__ == "__main__":
    main()
