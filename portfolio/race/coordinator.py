"""Starts the workers, takes the first answer that holds, and cancels the rest."""

from __future__ import annotations

import select
import time
from collections.abc import Callable
from contextlib import closing
from typing import TYPE_CHECKING

from engines.catalogue import ENGINES
from engines.formula import Formula
from engines.narration import narrate
from portfolio.errors import RaceError, printable
from portfolio.limits import Deadline
from portfolio.model import Model
from portfolio.race.board import Board
from portfolio.race.launch import Launcher, WorkerProcess, signals_held
from portfolio.race.messages import Kind, Message
from portfolio.race.plan import Member
from portfolio.race.worker import INFO
from portfolio.result import MAIN_COUNTERS, Outcome, Result, Status, WorkerReport

if TYPE_CHECKING:
    from portfolio.race.logs import RaceLog
    from portfolio.race.proof_file import ProofFile

SECONDS_BETWEEN_PROGRESS = 0.25
SECONDS_TO_FLUSH_LOGS = 0.2

Progress = Callable[[list[WorkerReport]], None]
Trace = Callable[[str], None]


class Coordinator:
    """Runs one race. It blocks on no single worker, and believes no model that it can check."""

    def __init__(
        self,
        formula: Formula,
        members: list[Member],
        deadline: Deadline,
        log: RaceLog | None,
        warn: Callable[[str], None],
        proof: ProofFile | None,
        trace: Trace | None,
    ) -> None:
        self._formula = formula
        self._members = members
        self._deadline = deadline
        self._log = log
        self._warn = warn
        self._proof = proof
        self._trace = trace
        self._processes: list[WorkerProcess] = []
        self._listening: dict[int, WorkerProcess] = {}
        self._poller = select.poll()
        self._outcomes: dict[int, Outcome] = {}
        self._errors: dict[int, str] = {}
        self._winner: Member | None = None
        self._status = Status.UNKNOWN
        self._model: Model | None = None
        self._over = False

    def run(self, progress: Progress | None) -> Result:
        try:
            self._board = Board.create(len(self._members))
        except OSError as error:
            raise RaceError(f"cannot set up shared memory: {error.strerror}") from error
        with closing(self._board):
            try:
                self._start_workers()
                self._wait_for_answer(progress)
            finally:
                with signals_held():
                    self._stop_workers()
            reports = self._reports(Outcome.CANCELLED)
        if all(report.outcome is Outcome.CRASHED for report in reports):
            causes = dict.fromkeys(f"{report.config} {report.error}" for report in reports)
            raise RaceError(f"every worker crashed: {'; '.join(causes)}")
        if self._proof and self._winner and self._status is Status.UNSAT:
            self._proof.publish(self._winner)
        winner = self._winner.config.name if self._winner else None
        self._say(f"{self._status}, from {winner}" if winner else "no answer")
        return Result(self._status, winner, self._deadline.elapsed(), reports, self._model)

    def _say(self, text: str) -> None:
        if self._log:
            self._log.write(INFO, text)

    def _start_workers(self) -> None:
        jobs = 1 + max(member.job for member in self._members)
        self._say(f"racing {len(self._members)} members in {jobs} processes")
        with closing(Launcher(self._formula, self._board, self._log)) as launcher:
            for job in range(jobs):
                if self._deadline.passed():
                    return
                try:
                    with signals_held():
                        process = launcher.start([m for m in self._members if m.job == job])
                        self._processes.append(process)
                except OSError as error:
                    cause = f"cannot start worker {job + 1} of {jobs}: {error.strerror}"
                    raise RaceError(cause) from error
                self._listening[process.pipe.fileno()] = process
                self._poller.register(process.pipe, select.POLLIN)
        for process in self._processes:
            process.go_on()

    def _wait_for_answer(self, progress: Progress | None) -> None:
        next_progress = time.monotonic() + SECONDS_BETWEEN_PROGRESS
        while not (self._over or self._deadline.passed()):
            self._listen(self._deadline.patience())
            self._over |= len(self._outcomes) == len(self._members)
            if progress and time.monotonic() >= next_progress and not self._over:
                progress(self._reports(Outcome.RUNNING))
                next_progress = time.monotonic() + SECONDS_BETWEEN_PROGRESS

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
        for member in process.members:
            self._board.end_turn(member.number)
            # A signal to the whole process group ends the workers too; that is no crash.
            if not (self._over or member.number in self._outcomes or self._deadline.passed()):
                self._crash(member, ending)

    def _handle(self, process: WorkerProcess, message: Message) -> None:
        if message.kind == Kind.LOG and self._log:
            self._log.write(message.payload[0], message.payload[1:].decode(errors="replace"))
            return
        member = next((m for m in process.members if m.number == message.member), None)
        if self._over or member is None or member.number in self._outcomes:
            return
        if message.kind in (Kind.SAT, Kind.UNSAT):
            self._judge(member, message)
            if not self._over:
                process.go_on()
        elif message.kind == Kind.PROOF_FAILED and self._proof:
            raise self._proof.failure(message.payload.decode(errors="replace"))
        elif message.kind == Kind.EVENTS and self._trace:
            speaker = f"{member.config.name}: " if len(self._members) > 1 else ""
            for sentence in narrate(message.payload):
                self._trace(speaker + sentence)
        elif message.kind == Kind.GAVE_UP:
            self._give_up(member, message.payload.decode(errors="replace"))
        elif message.kind == Kind.OUT_OF_MEMORY:
            self._outcomes[member.number] = Outcome.OUT_OF_MEMORY
            self._warn(f"{member.config.name} (seed {member.seed}) ran out of memory")
        else:
            self._crash(
                member, f"failed with {printable(message.payload.decode(errors='replace'))}"
            )

    def _judge(self, member: Member, answer: Message) -> None:
        if answer.kind == Kind.UNSAT:
            if not ENGINES[member.config.options["engine"]].refutes:
                self._crash(member, "answered UNSAT, which its method cannot know")
            elif self._proof and member.proof is None:
                self._give_up(member, "it found UNSAT, but cannot write the proof")
            else:
                self._accept(member, Status.UNSAT)
            return
        try:
            model = Model(self._formula, answer.payload)
        except ValueError as error:
            self._crash(member, f"returned a bad model: {error}")
            return
        falsified = model.first_falsified()
        if falsified is None:
            self._model = model
            self._accept(member, Status.SAT)
        else:
            self._crash(member, f"returned a bad model: it falsifies clause {falsified}")

    def _accept(self, member: Member, status: Status) -> None:
        self._winner, self._status, self._over = member, status, True
        self._outcomes[member.number] = Outcome.WON

    def _give_up(self, member: Member, cause: str) -> None:
        self._outcomes[member.number] = Outcome.GAVE_UP
        self._errors[member.number] = cause

    def _crash(self, member: Member, cause: str) -> None:
        self._outcomes[member.number] = Outcome.CRASHED
        self._errors[member.number] = cause
        self._warn(f"{member.config.name} (seed {member.seed}) crashed: it {cause}")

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
        memory = {process.members[0].job: process.peak_memory for process in self._processes}
        reports = []
        for member in self._members:
            counters = self._board.counters(member.number)
            main = {name: counters.pop(name) for name in MAIN_COUNTERS}
            reports.append(
                WorkerReport(
                    config=member.config.name,
                    seed=member.seed,
                    outcome=self._outcomes.get(member.number, unfinished),
                    seconds=self._board.seconds(member.number),
                    peak_memory=max(
                        self._board.peak_memory(member.number), memory.get(member.job, 0)
                    ),
                    counters={name: count for name, count in counters.items() if count},
                    error=self._errors.get(member.number),
                    **main,
                )
            )
        return reports
