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
from portfolio.cluster.connection import Cluster, Newcomers
from portfolio.cluster.dealing import Dealing
from portfolio.cluster.delivery import Delivery
from portfolio.cluster.entry import Entry
from portfolio.cluster.fetching import GainsFetcher
from portfolio.cluster.node_process import Finish, NodeRace, seconds_between_reports
from portfolio.configuration.model import Lineup
from portfolio.deadline import POLL_SECONDS, Deadline
from portfolio.errors import ClusterError
from portfolio.race.channels.messages import DEBUG
from portfolio.race.context import RaceContext
from portfolio.race.control.contest import HELP, Position, time_to_settle
from portfolio.race.judge import Claim, Rejected, judge, outranks
from portfolio.race.planning.plan import Part
from portfolio.race.planning.problem import Problem
from portfolio.result import Outcome, Result, Shortfall, Status, WorkerReport

SECONDS_A_ROUND = 0.5
SECONDS_A_NODE_WHEN_SHORT = 0.05
SECONDS_FOR_LAST_REPORTS = 0.7


class ClusterRace:
    """Takes the first answer that holds. A node's answer is judged again here."""

    def __init__(
        self, cluster: Cluster, formula: Formula, context: RaceContext, race: NodeRace
    ) -> None:
        """`race` has what is the same for all nodes. Its `cores` are the most for each, or 0."""
        self._cluster, self._formula, self._context, self._race = cluster, formula, context, race
        self._entries: list[Entry] = []
        self._racing: dict[Future[Finish | None], Entry] = {}
        self._errors: list[str] = []
        self._dealing = Dealing(race.lineup.split, race.seed, context)
        self._newcomers = Newcomers(cluster, context.warn)
        self._fetcher = GainsFetcher(context, self._dealing.with_trees) if context.saver else None
        self._jobs = 0
        self._progress_timer = Deadline(0)

    def run(self) -> Result:
        gains = self._context.gains._replace(trees=(None, None))
        pickled = pickle.dumps(gains) if self._fetcher else b""
        # Pad the gains, so that the formula's words after them stay aligned.
        pickled += bytes(-len(pickled) % 8)
        self._delivery = Delivery(self._cluster.client, b"".join([pickled, self._formula.buffer]))
        self._race = self._race._replace(gains_bytes=len(pickled) or None)
        try:
            self._start(self._cluster.cores)
            result = self._wait_for_answer()
            if result.winner and self._race.lineup.is_contest:
                result = self._settle(result, self._race.lineup)
            self._take_last_reports()
        finally:
            for entry in self._entries:
                entry.abandon()
            self._delivery.close()
        outlook = self._dealing.outlook()
        if self._fetcher and outlook and not result.winner:
            self._fetcher.keep_again()
        if len(self._errors) == len(self._entries):
            raise ClusterError(f"every node failed: {'; '.join(self._errors)}")
        seconds, workers = self._context.deadline.elapsed(), self._reports(Outcome.CANCELLED)
        cubes = outlook and outlook.after(result.status)
        return replace(result, seconds=seconds, workers=workers, cubes=cubes)

    def _start(self, nodes: dict[str, int]) -> None:
        cores = {name: min(count, self._race.cores or count) for name, count in nodes.items()}
        total = self._jobs + sum(cores.values())
        self._context.say(f"racing on {total} cores of {len(self._entries) + len(cores)} nodes")
        for address, count in cores.items():
            frozen = self._dealing.enrol(address)
            race = self._race._replace(part=Part(self._jobs, total), cores=count, frozen=frozen)
            client, variables = self._cluster.client, self._formula.variables
            entry = Entry(client, address, race, self._delivery, variables)
            self._entries.append(entry)
            self._racing[entry.finish] = entry
            self._jobs += count

    def _seconds_a_round(self) -> float:
        if self._dealing.is_short_of_cubes():
            return min(SECONDS_A_ROUND, SECONDS_A_NODE_WHEN_SHORT * len(self._racing))
        return SECONDS_A_ROUND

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
            if ending or time.monotonic() >= last_round + self._seconds_a_round():
                last_round = time.monotonic()
                self._hold_round()
            # A latecomer would have had less time than the others in a contest.
            if not (ending or self._race.lineup.is_contest) and (nodes := self._newcomers.take()):
                self._start(nodes)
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
        best = best_of(map(unpack, batches)) if len(self._racing) > 1 else b""
        merged, facts = pack(best), facts_among(best)
        for entry in self._racing.values():
            entry.offer(merged, facts, self._dealing.orders_for(entry.address))
        sizes = f"{sum(map(len, batches))} bytes came in, and {len(merged)} go to each node"
        self._context.say(f"round: {sizes}", DEBUG)
        if self._context.progress and self._progress_timer.passed():
            self._context.progress(self._reports(Outcome.RUNNING), self._dealing.outlook())
            self._progress_timer = Deadline(seconds_between_reports(self._jobs))

    def _take_news(self, entry: Entry) -> list[bytes]:
        batches = []
        with suppress(queue.Empty):
            while True:
                news = entry.news.get_nowait()
                batches.append(news.clauses)
                if entry.finish in self._racing:
                    entry.workers = news.workers or entry.workers
                self._pass_on(entry, news.warnings)
                for cubes in news.cubes:
                    self._dealing.hear(entry.address, cubes)
                if self._fetcher and news.gains is not None:
                    self._fetcher.hear(entry, news.gains)
        return batches

    def _pass_on(self, entry: Entry, warnings: list[str]) -> None:
        for text in warnings:
            self._context.warn(f"node {entry.address}: {text}")

    def _hear(self, entry: Entry, finish: Finish) -> Result | None:
        self._pass_on(entry, finish.warnings)
        self._dealing.dismiss(entry.address)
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
