"""Starts the workers, takes the first answer that holds, and cancels the rest."""

from __future__ import annotations

import select
import signal
from contextlib import ExitStack, closing
from dataclasses import replace

from portfolio.deadline import POLL_SECONDS, Deadline
from portfolio.errors import RaceError, printable
from portfolio.race.channels.messages import Kind, Message
from portfolio.race.context import RaceContext, Stage
from portfolio.race.control.attachments import attachments_of
from portfolio.race.control.launch import Launcher, WorkerProcess, release
from portfolio.race.control.order import SECONDS_BETWEEN_LOOKS
from portfolio.race.control.race import Race
from portfolio.race.planning.gains import Gains
from portfolio.race.planning.plan import Member, Plan
from portfolio.race.planning.problem import Problem
from portfolio.result import Outcome, Result, Shortfall
from portfolio.system.descriptors import allow_open_files, why_not_shared
from portfolio.system.lifetime import signals_held
from portfolio.system.processes import was_killed

SECONDS_TO_FLUSH_LOGS = 0.2
# Beside the workers' own, some files must be free: for the board, outputs and guests.
SPARE_FILES, LEAST_SPARE_FILES = 64, 8


class Coordinator:
    """Runs one race, and blocks on no single worker. Each optional feature is an `Attachment`."""

    def __init__(self, problem: Problem, plan: Plan, context: RaceContext) -> None:
        self.simplified: bytes | None = None
        """The simplified formula, once a member whose purpose is to simplify has sent it."""
        self.resumes_from: Gains | None = None
        """The gains of the last save, if the race has lost all else and must begin anew."""
        self._problem, self._plan, self._context = problem, plan, context
        self._deadline, self._log = context.deadline, context.log
        self._listening: dict[int, WorkerProcess] = {}
        self._poller = select.poll()

    def run(self) -> Result:
        began = self._deadline.elapsed()
        only_simplifies = self._plan.members[0].only_simplifies
        self._context.enter(Stage.SIMPLIFYING if only_simplifies else Stage.RACING)
        self._require_files()
        race = self._race = Race(self._problem, self._plan, self._context)
        self._launcher = Launcher(self._problem, race.board, self._log)
        with closing(race.board), closing(self._launcher), ExitStack() as stack:
            self._attachments = list(attachments_of(race, self._hear, self._start_late))
            # Attachments refer back to the coordinator. That cycle would keep the formula alive.
            stack.callback(self._attachments.clear)
            for attachment in self._attachments:
                stack.enter_context(attachment.attached())
            try:
                self._start_workers()
                self._wait_for_answer()
            finally:
                with signals_held():
                    self._stop_workers()
            for attachment in self._attachments:
                attachment.conclude()
            self.resumes_from = race.gains if race.must_resume else None
            return replace(self._result(), _last_race_began=began)

    def _require_files(self) -> None:
        """A worker takes a file for its pipe and one for a log, and a member one for a proof."""
        members = self._plan.members
        jobs = len({member.job for member in members})
        files = jobs * (1 + bool(self._log)) + len(members) * bool(self._context.proof)
        allow_open_files(files + SPARE_FILES)
        if lack := allow_open_files(files + LEAST_SPARE_FILES):
            raise RaceError(
                f"{jobs} jobs need {lack} more open files than `ulimit -Hn` allows; "
                "raise that limit, or give fewer jobs"
            )

    def _start_workers(self) -> None:
        race = self._race
        self._context.say(f"racing {len(race.members)} members in {race.jobs} processes")
        for job in range(self._plan.hosted, race.jobs):
            if self._deadline.passed():
                return
            try:
                self._start(self._plan.members_of(job))
            except OSError as error:
                cause = f"cannot start worker {job + 1} of {race.jobs}: {why_not_shared(error)}"
                raise RaceError(cause) from error
        release(race.processes)

    def _start(self, members: list[Member]) -> WorkerProcess:
        members = list(map(self._equip, members))
        with signals_held():
            process = self._launcher.start(members)
            self._race.processes.append(process)
        self._listening[process.pipe.fileno()] = process
        self._poller.register(process.pipe, select.POLLIN)
        return process

    def _start_late(self, members: list[Member]) -> None:
        # The journals of lost members stay open, so a long race needs ever more files.
        allow_open_files(SPARE_FILES + len(members))
        release([self._start(members)])

    def _equip(self, member: Member) -> Member:
        seat = self._race.groups.seat_of(member)
        member = member._replace(seat=seat, rehearses=self._context.rehearses)
        if member.config.kind.steps and not member.only_simplifies:
            member = member._replace(conflicts=self._context.conflicts)
        for attachment in self._attachments:
            member = attachment.equip(member)
        self._race.members[member.number] = member
        return member

    def _wait_for_answer(self) -> None:
        race = self._race
        while not race.is_over and (patience := self._patience()) is not None:
            self._listen(min(patience, *(one.patience() for one in self._attachments)))
            self._settle()
            for attachment in self._attachments:
                if not race.is_over:
                    attachment.tend()

    def _patience(self) -> float | None:
        """Returns how long to listen next, or None if the race is to end."""
        is_late = self._deadline.passed()
        if self._race.standings.winner:
            # Poll often, since the counters that settle a contest move without a message.
            return None if is_late else SECONDS_BETWEEN_LOOKS
        if is_late or not (self._race.racing() or self._race.losses.awaits_return):
            return POLL_SECONDS if any(one.delays_end() for one in self._attachments) else None
        return self._deadline.patience()

    def _listen(self, seconds: float) -> None:
        for process in self._listening.values():
            if process.outbox and not process.flush():
                seconds = min(seconds, SECONDS_BETWEEN_LOOKS)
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
                self._reap(process)

    def _handle(self, process: WorkerProcess, message: Message) -> None:
        if message.kind == Kind.LOG and self._log:
            self._log.write(message.payload[0], message.payload[1:].decode(errors="replace"))
        elif not (
            self._race.is_over or any(one.takes(process, message) for one in self._attachments)
        ):
            self._hear(process, message)

    def _hear(self, process: WorkerProcess, message: Message) -> None:
        """Handles a member's last word: the message with its answer, or why it has none."""
        race = self._race
        if any(attachment.hears(process, message) for attachment in self._attachments):
            return
        if (member := race.speaker(process, message)) is None:
            return
        if message.kind == Kind.SIMPLIFIED and member.only_simplifies:
            self.simplified, race.is_over = message.payload, True
            return
        if self._is_loss_of_job(process, member, message):
            cause = printable(message.payload.decode(errors="replace"))
            mates = [mate for mate in race.racing(process) if mate is not member]
            process.kill()
            culprit = member if message.kind == Kind.CRASHED else None
            race.losses.lose(process, [member, *mates], cause, culprit)
            return
        race.standings.hear(member, message)
        self._settle()
        if (member.paced or message.kind in (Kind.SAT, Kind.UNSAT)) and not race.is_over:
            process.go_on()
        if not (race.standings.winner or race.racing(process)):
            self._refill(process)

    def _is_loss_of_job(self, process: WorkerProcess, member: Member, message: Message) -> bool:
        """A job starts again as a whole, which for one member's fault pays only if it was alone."""
        if not self._race.losses.restarts_jobs or self._race.standings.winner:
            return False
        lasting = [one for one in self._race.racing(process) if not one.is_specialist]
        was_alone = [one.number for one in lasting] == [member.number]
        return message.kind == Kind.GUEST_KILLED or (message.kind == Kind.CRASHED and was_alone)

    def _settle(self) -> None:
        """After an answer, the race goes on for as long as another member may yet beat it."""
        race = self._race
        if race.is_over or not (winner := race.standings.winner):
            return
        open_jobs = race.contest.open_jobs(race.racing(), winner)
        race.is_over = not open_jobs
        # Kill beaten jobs to free their cores, unless the race has to be deterministic.
        for process in () if race.is_over or winner.paced else race.live_processes():
            if process.members[0].job not in open_jobs and (beaten := race.racing(process)):
                race.standings.outcomes.update({one.number: Outcome.CANCELLED for one in beaten})
                process.kill()

    def _refill(self, process: WorkerProcess) -> None:
        """Gives the job of a process whose members have all ended to the next in line."""
        standings, job = self._race.standings, process.members[0].job
        outcomes = {standings.outcomes[mate.number] for mate in process.members}
        shortfalls = {standings.shortfalls.get(mate.number) for mate in process.members}
        # Refill only after giving up. After a crash or a lack of memory another member would likely
        # end the same way, and after the conflict limit it would add to work that the user bounded.
        if Outcome.GAVE_UP not in outcomes or Shortfall.CONFLICT_LIMIT in shortfalls:
            return
        spent = {self._race.members[number].config.name for number in standings.outcomes}
        if member := self._plan.replacement(job, spent):
            self._context.say(f"job {job + 1} is free, and goes to {member.config.name}")
            try:
                self._start_late([member])
            except OSError as error:
                standings.crash(member, f"could not start: {error.strerror}")

    def _reap(self, process: WorkerProcess) -> None:
        race, ending = self._race, process.reap()
        at_work = [one for one in race.racing(process) if race.board.is_in_turn(one.number)]
        for member in process.members:
            race.board.end_turn(member.number)
        # A signal to the whole process group ends the workers too, and that is no crash.
        if race.is_over or self._deadline.passed():
            return
        if process.exit_code == -signal.SIGXCPU:
            self._context.warn("a worker has reached the limit of CPU time, so the race ends")
            race.is_over = True
            return
        if lost := race.racing(process):
            culprit = None if was_killed(process.exit_code) else [*at_work, *lost][0]
            race.losses.lose(process, lost, ending, culprit)

    def _stop_workers(self) -> None:
        self._race.is_over = True
        try:
            if self._log:
                self._let_workers_flush()
        finally:
            for process in self._race.processes:
                process.kill()
            for process in self._race.live_processes():
                self._reap(process)

    def _let_workers_flush(self) -> None:
        self._race.board.ask_to_stop()
        for process in self._listening.values():
            process.go_on()
        grace = Deadline(SECONDS_TO_FLUSH_LOGS)
        while self._listening and not grace.passed():
            self._listen(grace.patience())

    def _result(self) -> Result:
        race, reports = self._race, self._race.reports(Outcome.CANCELLED)
        # Specialists often give up, so that must not hide that every other member crashed.
        contenders = [
            report
            for report, member in zip(reports, race.members, strict=True)
            if not (member.is_specialist and report.outcome is Outcome.GAVE_UP)
        ]
        all_crashed = all(report.outcome is Outcome.CRASHED for report in contenders)
        if all_crashed and not race.losses.awaits_return:
            causes = dict.fromkeys(f"{report.config} {report.error}" for report in contenders)
            failure = RaceError(f"every worker crashed: {'; '.join(causes)}")
            failure._workers = reports
            raise failure
        winner, (status, model, core) = race.standings.winner, race.standings.ruling
        name, helped = winner and winner.config.name, race.contest.had_help(winner)
        self._context.say(f"{status}, from {name}" if name else "no answer")
        result = Result(status, name, self._deadline.elapsed(), reports, model, core=core)
        outlook = race.outlook()
        cubes = outlook and outlook.after(status)
        return replace(result, helped=helped, cubes=cubes, _outlook=outlook)
