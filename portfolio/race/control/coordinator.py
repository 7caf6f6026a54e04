"""Starts the workers, takes the first answer that holds, and cancels the rest."""

from __future__ import annotations

import select
import signal
import time
from collections.abc import Iterator
from contextlib import AbstractContextManager, closing, contextmanager, nullcontext
from dataclasses import replace
from typing import TYPE_CHECKING

from engines.records.narration import narrate
from engines.sharing.link import report_lost_lead
from portfolio.deadline import POLL_SECONDS, Deadline
from portfolio.errors import RaceError
from portfolio.race.channels.board import Board
from portfolio.race.channels.messages import INFO, Kind, Message
from portfolio.race.control.contest import Contest
from portfolio.race.control.judge import Judge
from portfolio.race.control.launch import Launcher, WorkerProcess, release
from portfolio.race.control.order import SECONDS_BETWEEN_LOOKS, WorkOrder
from portfolio.race.control.watch import Watch
from portfolio.race.planning.plan import Member, Plan
from portfolio.race.planning.problem import Problem
from portfolio.race.planning.seats import Circles
from portfolio.race.venue import Stage, Venue
from portfolio.result import Outcome, Result, Shortfall, Status, WorkerReport
from portfolio.system.lifetime import signals_held

if TYPE_CHECKING:
    from portfolio.race.control.collector import Collector

SECONDS_BETWEEN_PROGRESS = 0.25
SECONDS_TO_FLUSH_LOGS = 0.2
SECONDS_TO_SEEM_SLOW = 2.0
UNUSED_SYMMETRY = (
    "the formula has symmetry, which a DRAT proof cannot use; with --proof-format sr it may be "
    "solved far sooner"
)


class Coordinator:
    """Runs one race. It blocks on no single worker."""

    def __init__(self, problem: Problem, plan: Plan, venue: Venue) -> None:
        self.parcel: bytes | None = None
        """What a member that only simplifies has sent."""
        self._problem = problem
        self._plan, self._venue = plan, venue
        self._members = plan.members
        self._deadline, self._warn, self._log = venue.deadline, venue.warn, venue.log
        self._proof, self._progress, self._trace = venue.proof, venue.progress, venue.trace
        self._watch = Watch(venue.memory, problem.size_in_bytes)
        self._relay, self._host, self._enter = venue.relay, venue.host, venue.enter
        self._paced, self._warn_of_chance = venue.deterministic, venue.warn_of_chance
        self._circles = Circles(plan, venue.share, venue.relay is not None, self._paced)
        self._jobs = 1 + max(member.job for member in plan.members)
        self._scout = next((member for member in plan.members if member.only_looks), None)
        self._free_jobs: list[int] = []
        self._processes: list[WorkerProcess] = []
        self._listening: dict[int, WorkerProcess] = {}
        self._poller = select.poll()
        self._over = False

    def run(self) -> Result:
        began = self._deadline.elapsed()
        self._enter(Stage.SIMPLIFYING if self._members[0].only_simplifies else Stage.RACING)
        self._board = self._create_board()
        self._contest = Contest(self._plan, self._board, self._venue)
        self._judge = Judge(self._problem, self._venue, self._contest)
        self._outcomes = self._judge.outcomes
        self._order = WorkOrder(self._board, self._jobs) if self._paced else None
        self._launcher = Launcher(self._problem, self._board, self._log)
        self._collector = self._create_collector()
        with closing(self._board), closing(self._launcher), self._relayed(), self._hosted():
            try:
                self._start_workers()
                self._wait_for_answer()
            finally:
                with signals_held():
                    self._stop_workers()
            if not self._judge.winner:
                self._mention_unused_symmetry()
            self._settle_proof()
            reports = self._reports(Outcome.CANCELLED)
            helped = self._contest.had_help(self._judge.winner)
        # Specialists give up as a matter of course.
        contenders = [
            report
            for report, member in zip(reports, self._members, strict=True)
            if not (member.is_specialist and report.outcome is Outcome.GAVE_UP)
        ]
        if all(report.outcome is Outcome.CRASHED for report in contenders):
            causes = dict.fromkeys(f"{report.config} {report.error}" for report in contenders)
            failure = RaceError(f"every worker crashed: {'; '.join(causes)}")
            failure._workers = reports
            raise failure
        judge = self._judge
        winner = judge.winner.config.name if judge.winner else None
        self._say(f"{judge.status}, from {winner}" if winner else "no answer")
        seconds = self._deadline.elapsed()
        result = Result(judge.status, winner, seconds, reports, judge.model, core=judge.core)
        return replace(result, helped=helped, _last_race_began=began)

    def _settle(self) -> None:
        """After an answer, the race goes on for as long as another member may yet beat it."""
        if self._over or not (winner := self._judge.winner):
            return
        racing = (member for member in self._members if member.number not in self._outcomes)
        open_jobs = self._contest.open_jobs(racing, winner)
        self._over = not open_jobs
        # Those that are beaten leave their cores to the rest, unless that would be left to chance.
        for process in () if self._over or self._paced else self._listening.values():
            if process.members[0].job not in open_jobs and (beaten := self._racing(process)):
                self._outcomes.update({member.number: Outcome.CANCELLED for member in beaten})
                process.kill()

    def _relayed(self) -> AbstractContextManager[None]:
        if not (self._relay and self._circles.main):
            return nullcontext()
        places = self._board.members
        return self._relay.joined(self._board.exchange, self._problem.common, places - 1, places)

    @contextmanager
    def _hosted(self) -> Iterator[None]:
        seat = self._circles.seat_of(self._members[0])
        if not (self._host and seat):
            yield
            return
        with self._board.exchange as memory, self._host.seated(memory, seat):
            yield

    def _settle_proof(self) -> None:
        winner = self._judge.winner
        if not (self._proof and winner and self._judge.status is Status.UNSAT):
            return
        if hindrance := self._proof.settle(winner, self._members):
            self._warn(f"{winner} found UNSAT, but {hindrance}")
            self._judge.withdraw(winner)

    def _create_board(self) -> Board:
        circles = self._circles
        try:
            return Board.create(circles.places, *circles.sizes(self._problem))
        except OSError as error:
            cause = f"cannot set up shared memory: {error.strerror}"
            if not (circles.main or circles.branch):
                raise RaceError(cause) from error
        self._warn_of_chance(f"{cause}; racing without sharing")
        self._circles = Circles(self._plan, False, self._relay is not None, self._paced)
        return self._create_board()

    def _create_collector(self) -> Collector | None:
        if self._venue.saver is None:
            return None
        from portfolio.race.control.collector import Collector

        race = self._problem, self._members, self._circles, self._board
        return Collector(*race, self._venue, self._venue.saver)

    def _say(self, text: str) -> None:
        if self._log:
            self._log.write(INFO, text)

    def _start_workers(self) -> None:
        jobs = self._jobs
        self._say(f"racing {len(self._members)} members in {jobs} processes")
        for job in range(1 if self._host else 0, jobs):
            if self._deadline.passed():
                return
            try:
                self._start(self._plan.members_of(job))
            except OSError as error:
                cause = f"cannot start worker {job + 1} of {jobs}: {error.strerror}"
                raise RaceError(cause) from error
        release(self._processes)

    def _start(self, members: list[Member]) -> WorkerProcess:
        members = list(map(self._equip, members))
        for member in members:
            self._members[member.number] = member
        with signals_held():
            process = self._launcher.start(members)
            self._processes.append(process)
        self._listening[process.pipe.fileno()] = process
        self._poller.register(process.pipe, select.POLLIN)
        return process

    def _equip(self, member: Member) -> Member:
        seat, traced = self._circles.seat_of(member), self._trace is not None
        member = member._replace(
            seat=seat, traced=traced, paced=self._paced, rehearses=self._venue.rehearses
        )
        if member.config.kind.steps and not member.only_simplifies:
            member = member._replace(conflicts=self._venue.conflicts)
        if self._collector:
            member = self._collector.equip(member)
        if self._proof:
            joint = self._circles.proves_jointly(member)
            return self._proof.equip(member, joint, len(self._members))
        return member

    def _wait_for_answer(self) -> None:
        next_progress = time.monotonic() + SECONDS_BETWEEN_PROGRESS
        while (patience := self._patience()) is not None:
            self._listen(self._order.patience(patience) if self._order else patience)
            if self._order and (due := self._order.take_due()):
                self._hear(*due)
            self._settle()
            if not self._over and self._watch.is_due():
                self._look_after_workers()
            while self._free_jobs and not (self._over or self._judge.winner):
                self._refill(self._free_jobs.pop())
            self._let_no_one_wait_in_vain()
            if not self._over and self._deadline.elapsed() >= SECONDS_TO_SEEM_SLOW:
                self._mention_unused_symmetry()
            self._over |= self._has_no_one_left() and not self._resting()
            if self._host and not self._over:
                self._over = self._host.take_turn()
            if self._relay and not self._over:
                self._relay.tend()
            if self._progress and time.monotonic() >= next_progress and not self._over:
                self._progress(self._reports(Outcome.RUNNING))
                next_progress = time.monotonic() + SECONDS_BETWEEN_PROGRESS

    def _patience(self) -> float | None:
        """How long to listen next; None if the race has ended. It runs on until it is saved."""
        ending = self._deadline.passed()
        if self._over or self._judge.winner:
            # Counters move without a message.
            return None if self._over or ending else SECONDS_BETWEEN_LOOKS
        if self._collector:
            ending, resting = ending or self._has_no_one_left(), self._resting()
            racing = {m.number for one in self._listening.values() for m in self._racing(one)}
            # A specialist that was stopped by the limit should run again in the next leg.
            final = {n: o for n, o in self._outcomes.items() if n not in self._judge.shortfalls}
            if self._collector.tend(racing | resting, final, ending) and ending:
                return POLL_SECONDS
        if ending:
            return None
        return 0 if self._host else self._deadline.patience()

    def _has_no_one_left(self) -> bool:
        return len(self._outcomes) == len(self._members)

    def _resting(self) -> set[int]:
        """The members that have reached the limit in conflicts, and stay for the last save."""
        savers = {m.number for one in self._listening.values() for m in one.members if m.saves}
        return {n for n in savers if self._judge.shortfalls.get(n) is Shortfall.CONFLICT_LIMIT}

    def _mention_unused_symmetry(self) -> None:
        if self._scout and self._board.count(self._scout.number, "symmetries"):
            self._scout = None
            self._warn(UNUSED_SYMMETRY)

    def _let_no_one_wait_in_vain(self) -> None:
        if self._over:
            return
        if self._order:
            self._order.keep_going({m.job for m in self._members if m.number not in self._outcomes})
        if self._circles.lead in self._outcomes:
            report_lost_lead(self._board.exchange)

    def _look_after_workers(self) -> None:
        busy = [process for process in self._listening.values() if self._racing(process)]
        for process in self._watch.thaw(busy):
            self._warn(f"{process.members[0]} was stopped by a signal, and has been continued")
        saving = self._collector is not None and self._collector.is_gathering()
        if victim := self._watch.victim(busy, saving):
            process, cause = victim
            process.kill()
            for member in self._racing(process):
                self._judge.drop(member, cause)

    def _racing(self, process: WorkerProcess) -> list[Member]:
        return [member for member in process.members if member.number not in self._outcomes]

    def _refill(self, job: int) -> None:
        spent = {self._members[number].config.name for number in self._outcomes}
        if member := self._plan.replacement(job, spent):
            self._say(f"job {job + 1} is free, and goes to {member.config.name}")
            try:
                release([self._start([member])])
            except OSError as error:
                self._judge.crash(member, f"could not start: {error.strerror}")

    def _listen(self, seconds: float) -> None:
        for descriptor, _ in self._poller.poll(1000 * seconds):
            process = self._listening[descriptor]
            try:
                data = process.pipe.recv(1 << 18)
            except ConnectionError:
                data = b""
            for message in process.inbox.take(data):
                self._handle(process, message)
            if not data:
                self._poller.unregister(descriptor)
                del self._listening[descriptor]
                process.kill()
                self._bury(process)

    def _bury(self, process: WorkerProcess) -> None:
        ending = process.reap()
        if process.exit_code == -signal.SIGXCPU and not (self._over or self._deadline.passed()):
            self._warn("a worker has reached the limit of CPU time, so the race ends")
            self._over = True
        for member in process.members:
            self._board.end_turn(member.number)
            # A signal to the whole process group ends the workers too; that is no crash.
            if not (self._over or member.number in self._outcomes or self._deadline.passed()):
                self._judge.crash(member, ending)

    def _handle(self, process: WorkerProcess, message: Message) -> None:
        if message.kind == Kind.LOG and self._log:
            self._log.write(message.payload[0], message.payload[1:].decode(errors="replace"))
        elif self._over:
            return
        elif message.kind == Kind.PROOF_FAILED and self._proof:
            raise self._proof.failure(message.payload.decode(errors="replace"))
        elif message.kind == Kind.EVENTS:
            self._narrate(process, message)
        elif message.kind == Kind.SNAPSHOT and self._collector:
            self._collector.hear(message)
        elif self._order:
            self._order.hold(process, message)
        else:
            self._hear(process, message)

    def _speaker(self, process: WorkerProcess, message: Message) -> Member | None:
        return next((m for m in self._racing(process) if m.number == message.member), None)

    def _narrate(self, process: WorkerProcess, message: Message) -> None:
        if self._trace and (member := self._speaker(process, message)):
            speaker = f"{member.config.name}: " if len(self._members) > 1 else ""
            for sentence in narrate(message.payload):
                self._trace(speaker + sentence)

    def _hear(self, process: WorkerProcess, message: Message) -> None:
        """A member's last word."""
        member = self._speaker(process, message)
        if member is None or self._over:
            return
        if message.kind == Kind.SIMPLIFIED and member.only_simplifies:
            self.parcel, self._over = message.payload, True
            return
        self._judge.hear(member, message)
        self._settle()
        if (self._order or message.kind in (Kind.SAT, Kind.UNSAT)) and not self._over:
            process.go_on()
        outcomes = {self._outcomes.get(mate.number) for mate in process.members}
        shortfalls = {self._judge.shortfalls.get(mate.number) for mate in process.members}
        # After a crash or a lack of memory alone, another would likely end the same way. After the
        # limit in conflicts, it would only add to the work that the user has bounded.
        may_refill = Outcome.GAVE_UP in outcomes and Shortfall.CONFLICT_LIMIT not in shortfalls
        if None not in outcomes and may_refill:
            self._free_jobs.append(member.job)

    def _stop_workers(self) -> None:
        self._over = True
        try:
            if self._log:
                self._let_workers_flush()
        finally:
            for process in self._processes:
                process.kill()
            for process in self._processes:
                if process.alive:
                    self._bury(process)
        if self._log:
            self._log.drain()

    def _let_workers_flush(self) -> None:
        self._board.ask_to_stop()
        for process in self._listening.values():
            process.go_on()
        grace = Deadline(SECONDS_TO_FLUSH_LOGS)
        while self._listening and not grace.passed():
            self._listen(grace.patience())

    def _reports(self, unfinished: Outcome) -> list[WorkerReport]:
        memory = {m.number: p.peak_so_far() for p in self._processes for m in p.members}
        return [
            self._board.report(
                member,
                self._outcomes.get(member.number, unfinished),
                self._judge.errors.get(member.number),
                self._judge.shortfalls.get(member.number),
                memory.get(member.number, 0),
            )
            for member in self._members
        ]
