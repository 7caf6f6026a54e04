"""The smaller attachments of a race, and the choice of those that it needs."""

from __future__ import annotations

import time
from collections.abc import Callable, Iterator
from contextlib import AbstractContextManager, contextmanager, nullcontext

from engines.records.narration import narrate
from engines.run_setup import Purpose
from portfolio.deadline import Deadline
from portfolio.race.channels.messages import Kind, Message
from portfolio.race.context import Host, Progress, Relay, Trace
from portfolio.race.control.launch import WorkerProcess
from portfolio.race.control.order import WorkOrder
from portfolio.race.control.race import Attachment, Race
from portfolio.race.control.revival import Revival, Succession
from portfolio.race.control.splitting import Splitting, may_split
from portfolio.race.control.watch import Watch
from portfolio.race.planning.plan import Member
from portfolio.race.proof.parts import ProofParts
from portfolio.result import Outcome, Status

SECONDS_BETWEEN_PROGRESS = 0.25
# The reports of hundreds of jobs take a while to gather, and get only this share of the time.
SHARE_FOR_PROGRESS = 0.02
SECONDS_TO_SEEM_SLOW = 2.0
UNUSED_SYMMETRY = (
    "the formula has symmetry, which a DRAT proof cannot use; with --proof-format sr it may be "
    "solved far sooner"
)


def attachments_of(
    race: Race,
    hear: Callable[[WorkerProcess, Message], None],
    start: Callable[[list[Member]], None],
) -> Iterator[Attachment]:
    """Yields the attachments in the order of their calls.

    `hear` takes a member's last word, and `start` gives members a process.
    """
    # `WorkOrder` takes every message that reaches it, so all that take messages must precede it.
    context = race.context
    if context.saver:
        from portfolio.race.control.collector import Collector

        yield Collector(race, context.saver)
    if context.trace:
        yield Tracing(race, context.trace)
    if context.proof:
        yield SymmetryHint(race)
        yield Proving(race, context.proof)
    yield Watch(race)
    if context.deterministic:
        yield WorkOrder(race, hear)
    if may_split(race):
        yield Splitting(race)
    if race.groups.team:
        yield Succession(race)
    if race.losses.restarts_jobs:
        yield Revival(race, start)
    if context.host:
        yield Hosting(race, context.host)
    if context.relay:
        yield Relaying(race, context.relay)
    if context.progress:
        yield Reporting(race, context.progress)


class Tracing(Attachment):
    def __init__(self, race: Race, trace: Trace) -> None:
        self.race, self._trace = race, trace

    def equip(self, member: Member) -> Member:
        return member._replace(traced=True)

    def takes(self, process: WorkerProcess, message: Message) -> bool:
        if message.kind == Kind.EVENTS and (member := self.race.speaker(process, message)):
            speaker = f"{member.config.name}: " if len(self.race.members) > 1 else ""
            for sentence in narrate(message.payload):
                self._trace(speaker + sentence)
        return message.kind == Kind.EVENTS


class SymmetryHint(Attachment):
    """Tells the user, once, of symmetry that another format of proof could have used."""

    _is_told = False

    def tend(self) -> None:
        if self.race.context.deadline.elapsed() >= SECONDS_TO_SEEM_SLOW:
            self.conclude()

    def conclude(self) -> None:
        race = self.race
        finders = (one for one in race.members if one.purpose is Purpose.FIND_SYMMETRY)
        if self._is_told or race.standings.winner:
            return
        if any(race.board.count(finder.number, "symmetries") for finder in finders):
            self._is_told = True
            race.context.warn(UNUSED_SYMMETRY)


class Proving(Attachment):
    def __init__(self, race: Race, proof: ProofParts) -> None:
        self.race, self._proof = race, proof

    def equip(self, member: Member) -> Member:
        joint = self.race.groups.proves_jointly(member)
        return self._proof.equip(member, joint, len(self.race.members))

    def takes(self, process: WorkerProcess, message: Message) -> bool:
        if message.kind == Kind.PROOF_FAILED:
            raise self._proof.failure(message.payload.decode(errors="replace"))
        return False

    def conclude(self) -> None:
        standings = self.race.standings
        if (winner := standings.winner) is None or standings.ruling.status is Status.SAT:
            return
        if hindrance := self._proof.settle(winner):
            self.race.context.warn(f"{winner} found UNSAT, but {hindrance}")
            standings.withdraw(winner)


class Hosting(Attachment):
    def __init__(self, race: Race, host: Host) -> None:
        self.race, self._host = race, host

    @contextmanager
    def attached(self) -> Iterator[None]:
        seat = self.race.groups.seat_of(self.race.members[0])
        with (
            self.race.board.exchange as memory,
            self._host.seated(memory, seat) if seat else nullcontext(),
        ):
            yield

    def patience(self) -> float:
        return 0

    def tend(self) -> None:
        self.race.is_over = self._host.take_turn()


class Relaying(Attachment):
    def __init__(self, race: Race, relay: Relay) -> None:
        self.race, self._relay = race, relay

    def attached(self) -> AbstractContextManager[None]:
        board, formula = self.race.board, self.race.problem.common
        if not self.race.groups.main:
            return nullcontext()
        return self._relay.joined(board.exchange, formula, board.members - 1, board.members)

    def tend(self) -> None:
        self._relay.tend()


class Reporting(Attachment):
    def __init__(self, race: Race, progress: Progress) -> None:
        self.race, self._progress = race, progress
        self._timer = Deadline(SECONDS_BETWEEN_PROGRESS)

    def tend(self) -> None:
        if self._timer.passed():
            started = time.thread_time()
            reports = self.race.reports(Outcome.RUNNING)
            gap = (time.thread_time() - started) / SHARE_FOR_PROGRESS
            self._progress(reports, self.race.outlook())
            self._timer = Deadline(max(SECONDS_BETWEEN_PROGRESS, gap))
