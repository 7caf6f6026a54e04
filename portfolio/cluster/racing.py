"""The client's side of a race on a cluster."""

from __future__ import annotations

import pickle
import queue
import time
from concurrent.futures import FIRST_COMPLETED, Future, wait
from contextlib import suppress
from dataclasses import replace

from engines.formula import Formula
from portfolio.cluster.batches import best_of, facts_among, pack, unpack
from portfolio.cluster.connection import Cluster
from portfolio.cluster.delivery import Delivery
from portfolio.cluster.entry import Entry
from portfolio.cluster.fetching import GainsFetcher
from portfolio.cluster.node_process import Finish, NodeRace
from portfolio.configuration.model import Lineup
from portfolio.deadline import POLL_SECONDS
from portfolio.errors import ClusterError
from portfolio.race.channels.messages import DEBUG
from portfolio.race.context import RaceContext
from portfolio.race.control.contest import HELP, Position, time_to_settle
from portfolio.race.judge import Claim, Rejected, judge, outranks
from portfolio.race.planning.plan import Part
from portfolio.race.planning.problem import Problem
from portfolio.result import Outcome, Result, Shortfall, Status, WorkerReport

SECONDS_A_ROUND = 0.5
SECONDS_FOR_LAST_REPORTS = 0.7


class ClusterRace:
    """Takes the first answer that holds. A node's answer is judged again here."""

    def __init__(self, cluster: Cluster, formula: Formula, context: RaceContext) -> None:
        self._cluster, self._formula, self._context = cluster, formula, context
        self._entries: list[Entry] = []
        self._racing: dict[Future[Finish | None], Entry] = {}
        self._errors: list[str] = []
        self._fetcher = GainsFetcher(context.saver, context.warn) if context.saver else None

    def run(self, lineup: Lineup, most_jobs: int | None, seed: int, memory: int | None) -> Result:
        gains = pickle.dumps(self._context.gains) if self._fetcher else b""
        # Pad the gains, so that the formula's words after them stay aligned.
        gains += bytes(-len(gains) % 8)
        delivery = Delivery(self._cluster.client, b"".join([gains, self._formula.buffer]))
        common = NodeRace(lineup, Part(0, 0), 0, seed, self._context.share, memory or 0)
        common = common._replace(gains_bytes=len(gains) or None, conflicts=self._context.conflicts)
        try:
            self._start(delivery, common, most_jobs)
            result = self._wait_for_answer()
            if result.winner and lineup.is_contest:
                result = self._settle(result, lineup)
            self._take_last_reports()
        finally:
            for entry in self._entries:
                entry.abandon()
            delivery.close()
        if len(self._errors) == len(self._entries):
            raise ClusterError(f"every node failed: {'; '.join(self._errors)}")
        seconds, workers = self._context.deadline.elapsed(), self._reports(Outcome.CANCELLED)
        return replace(result, seconds=seconds, workers=workers)

    def _start(self, delivery: Delivery, common: NodeRace, most_jobs: int | None) -> None:
        cores = {name: min(n, most_jobs or n) for name, n in self._cluster.cores.items()}
        total, first = sum(cores.values()), 0
        self._context.say(f"racing on {total} cores of {len(cores)} nodes")
        for address, count in cores.items():
            race = common._replace(part=Part(first, total), cores=count)
            entry = Entry(self._cluster.client, address, race, delivery, self._formula.variables)
            self._entries.append(entry)
            self._racing[entry.finish] = entry
            first += count

    def _wait_for_answer(self) -> Result:
        deadline, last_round = self._context.deadline, time.monotonic()
        while self._racing:
            ending, racing = deadline.passed(), list(self._racing.values())
            waits = self._fetcher is not None and self._fetcher.tend(racing, ending)
            if ending and not waits:
                break
            patience = POLL_SECONDS if ending else deadline.patience()
            for future in wait(self._racing, patience, FIRST_COMPLETED).done:
                finish = future.result()
                result = self._hear(self._racing.pop(future), finish) if finish else None
                if result is not None:
                    return result
            if ending or time.monotonic() >= last_round + SECONDS_A_ROUND:
                last_round = time.monotonic()
                self._hold_round()
        return Result(Status.UNKNOWN, None, 0, [])

    def _settle(self, result: Result, lineup: Lineup) -> Result:
        """Settles a contest between the nodes, each of which has settled its own race."""
        configs = {config.name: config for config in lineup.members}

        def position(report: WorkerReport) -> Position:
            counts = {**report.counters, "imported": report.imported}
            helped = any(map(counts.get, HELP))
            return Position(configs[report.config], report.seed, counts.get("ticks", 0), helped)

        def winner_of(entry: Entry) -> Position:
            return position(next(one for one in entry.workers if one.outcome is Outcome.WON))

        def may_win(entry: Entry) -> bool:
            alive = [one for one in entry.workers if one.outcome in (Outcome.RUNNING, Outcome.WON)]
            return not entry.workers or any(position(one).beats(winner_of(best)) for one in alive)

        [best] = (e for e in self._entries if e.finish not in self._racing and _has_winner(e))
        deadline, settling = self._context.deadline, time_to_settle(self._context.deadline)
        while any(map(may_win, self._racing.values())):
            if settling.passed() or deadline.passed():
                break
            for future in wait(self._racing, SECONDS_A_ROUND / 5, FIRST_COMPLETED).done:
                entry, finish = self._racing.pop(future), future.result()
                if (other := self._hear(entry, finish) if finish else None) is None:
                    continue
                if outranks(other.status, result.status, winner_of(entry).beats(winner_of(best))):
                    result, best, entry = other, entry, best
                entry.workers = _without_winner(entry.workers)
            self._hold_round()
        return replace(result, helped=winner_of(best).helped or self._context.gains.has_handover)

    def _hold_round(self) -> None:
        batches = [batch for entry in self._entries for batch in self._take_news(entry)]
        heard = [clause for batch in batches for clause in unpack(batch)]
        best = best_of(heard) if len(self._racing) > 1 else []
        merged, facts = pack(best), facts_among(best)
        for entry in self._racing.values():
            entry.offer(merged, facts)
        sizes = f"{sum(map(len, batches))} bytes came in, and {len(merged)} go to each node"
        self._context.say(f"round: {sizes}", DEBUG)
        if self._context.progress:
            self._context.progress(self._reports(Outcome.RUNNING))

    def _take_news(self, entry: Entry) -> list[bytes]:
        batches = []
        with suppress(queue.Empty):
            while True:
                batch, news = entry.news.get_nowait()
                batches.append(batch)
                if entry.finish in self._racing:
                    entry.workers = news.workers or entry.workers
                self._pass_on(entry, news.warnings)
                if self._fetcher and news.gains is not None:
                    self._fetcher.hear(entry, news.gains)
        return batches

    def _pass_on(self, entry: Entry, warnings: list[str]) -> None:
        for text in warnings:
            self._context.warn(f"node {entry.address}: {text}")

    def _hear(self, entry: Entry, finish: Finish) -> Result | None:
        self._pass_on(entry, finish.warnings)
        entry.workers = finish.workers or entry.workers
        error, shortfall = finish.error, None
        if error is None and not finish.winner:
            return None
        if error is None:
            try:
                ruling = judge(Problem(self._formula), Claim(finish.status, finish.values))
                return Result(ruling.status, finish.winner, 0, [], ruling.model)
            except Rejected as fault:
                error, shortfall = f"it {fault}", Shortfall.BAD_MODEL
        self._errors.append(f"{entry.address}: {error}")
        self._pass_on(entry, [error])
        entry.workers = [
            replace(one, outcome=Outcome.CRASHED, error=error, _shortfall=shortfall)
            if one.outcome in (Outcome.RUNNING, Outcome.WON)
            else one
            for one in entry.workers
        ]
        return None

    def _take_last_reports(self) -> None:
        for entry in self._racing.values():
            entry.ask_to_stop()
        wait(self._racing, SECONDS_FOR_LAST_REPORTS)
        for future, entry in self._racing.items():
            if future.done() and (finish := future.result()) and finish.workers:
                entry.workers = _without_winner(finish.workers)

    def _reports(self, unfinished: Outcome) -> list[WorkerReport]:
        return [
            replace(
                one,
                outcome=unfinished if one.outcome is Outcome.RUNNING else one.outcome,
                job=entry.first_job + one.job,
                node=entry.address,
            )
            for entry in self._entries
            for one in entry.workers
        ]


def _has_winner(entry: Entry) -> bool:
    return any(one.outcome is Outcome.WON for one in entry.workers)


def _without_winner(workers: list[WorkerReport]) -> list[WorkerReport]:
    return [
        replace(one, outcome=Outcome.CANCELLED) if one.outcome is Outcome.WON else one
        for one in workers
    ]
