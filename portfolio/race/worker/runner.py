"""One member's engine, from its first turn to its last."""

from __future__ import annotations

import os
import time
from array import array
from collections.abc import Callable, Sequence
from typing import Any

from engines.answer import Answer
from engines.catalogue import create_engine
from engines.formula import Formula
from portfolio.errors import GuestFailure, GuestsBadModel
from portfolio.race.channels.board import Board, SaveRequest
from portfolio.race.channels.messages import DEBUG, INFO, Kind, Log, Message, send_pieces
from portfolio.race.planning.plan import Member, ProofForm
from portfolio.race.worker.pacing import JobClock
from portfolio.result import MAIN_COUNTERS, Cost
from portfolio.system.memory import peak_memory

# Turns are counted in work, not time, so that one job always searches the same way.
FIRST_TURN_TICKS = 20_000
LONGEST_TURN_TICKS = 2_000_000
# A specialist counts as having spent this much, and what its loading will take, before it starts.
SPECIALIST_HANDICAP = 20_000
TICKS_TO_LOAD_A_WORD = 2
SECONDS_BETWEEN_LOGS = 1.0


class Runner:
    def __init__(
        self,
        member: Member,
        formula: Formula,
        assumptions: Sequence[int],
        board: Board,
        log: Log | None,
        alone: bool,
        clock: JobClock | None,
    ) -> None:
        self.member = member
        self.spent = 0
        if member.is_specialist:
            self.spent = SPECIALIST_HANDICAP + TICKS_TO_LOAD_A_WORD * formula.size
        self.stood_in = 0
        """Its work in place of the lasting members: all of it, if it is a branch that searches."""
        self._formula = formula
        self._assumptions = assumptions
        self._board = board
        self._log = log
        self._alone = alone
        self._clock = clock
        self._longest_turn = clock.period if clock else LONGEST_TURN_TICKS
        self._engine: Any = None
        self._last_request = SaveRequest()
        self._counted = self._hidden = 0
        self._cost = Cost(0.0, 0.0)
        self._memory = self._next_weighing = 0
        self._turn_ticks = FIRST_TURN_TICKS
        self._next_log = time.monotonic() + SECONDS_BETWEEN_LOGS

    def say(self, level: int, text: str) -> None:
        if self._log is not None:
            self._log(level, f"{self.member}: {text}")

    def progress(self) -> str:
        counters = self._board.counters(self.member.number)
        done = [f"{counters[name]} {name}" for name in MAIN_COUNTERS if counters[name]]
        return ", ".join(done) or "no search"

    def served(self, horizon: int) -> float:
        """Its work so far over its share. In a job, the least served goes next."""
        least, most = self.member.share
        promise = self._engine.promise(horizon) if self._engine and least < most else 1.0
        return self.spent / max(least, most * promise)

    def take_turn(self) -> Message | None:
        """Returns the member's last word, if it has come to that."""
        number = self.member.number
        self._board.start_turn(number)
        try:
            return self._search()
        except MemoryError:
            self._engine = None
            return Message(Kind.OUT_OF_MEMORY, number)
        except GuestFailure as error:
            kind = Kind.BAD_MODEL if isinstance(error, GuestsBadModel) else Kind.CRASHED
            return Message(kind, number, str(error).encode(errors="replace"))
        except Exception as error:
            cause = f"failed with {type(error).__name__}: {error}"
            return Message(Kind.CRASHED, number, cause.encode(errors="replace"))
        finally:
            self._board.end_turn(number)

    def take_events(self) -> bytes:
        return self._engine.take_events() if self._engine and self.member.traced else b""

    def send_snapshot(self, pipe: int) -> None:
        """If the coordinator has asked for another."""
        number = self.member.number
        if not self.member.saves or self._board.save_request(number) == self._last_request:
            return
        from portfolio.race.worker.saving import reply_to

        self._last_request = self._board.save_request(number)
        send_pieces(pipe, Kind.SNAPSHOT, number, reply_to(self._last_request, self._engine))

    def _create_engine(self) -> Any:
        member, options = self.member, self.member.config.options
        if options["engine"] == "command" or not (self._alone or member.config.kind.resumes):
            from portfolio.guests.command import Command, hosted

            command = options["command"] or hosted(options["engine"])
            return Command(self._formula, command, member.seed, self._alone)
        if member.only_simplifies:
            from engines.cdcl.simplifier import Simplifier

            return Simplifier(self._formula, options, member.seed)
        if member.bequest:
            from engines.resuming.engine import Resumed

            return Resumed(self._formula, options, member.seed, member.bequest)
        if member.is_optional_branch:
            from engines.symmetry.branch import Branch, Mission

            mission = Mission.LOOK_ONLY if member.only_looks else Mission.IF_WORTHWHILE
            return Branch(self._formula, options, member.seed, mission)
        return create_engine(self._formula, options, member.seed)

    def _timed(self, work: Callable[..., Any], *arguments: Any) -> Any:
        cpu, wall = time.process_time(), time.perf_counter()
        outcome = work(*arguments)
        wall, cpu = time.perf_counter() - wall, time.process_time() - cpu
        self._cost = Cost(self._cost.seconds + wall, self._cost.cpu_seconds + cpu)
        return outcome

    def _start(self) -> None:
        member = self.member
        self.say(INFO, f"started in process {os.getpid()}")
        if member.rehearses:
            from portfolio.race.worker.rehearsal import rehearse

            rehearse(member)
        self._engine = self._timed(self._create_engine)
        if member.conflicts:
            self._engine.limit_conflicts(member.conflicts)
        if self._assumptions and member.assumes:
            self._engine.assume(self._assumptions)
        if member.seat:
            board, apart = self._board, member.config.breaks_symmetry
            self._engine.join(board.branch_exchange if apart else board.exchange, member.seat)
            if self._clock:
                self._engine.pace_by(self._clock.word, self._clock.period)
        if (sink := member.proof) and sink.form is not ProofForm.CERTIFICATE:
            journal = sink.form is ProofForm.JOURNAL
            self._engine.write_proof(
                sink.descriptor, sink.binary, sink.joint, journal, sink.hint_bytes
            )
        if member.traced:
            self._engine.start_trace()

    def _write_certificate(self) -> None:
        if (sink := self.member.proof) and sink.form is ProofForm.CERTIFICATE:
            with open(sink.descriptor, "wb", closefd=False) as file:
                file.write(self._engine.certificate().encode())

    def _search(self) -> Message | None:
        number = self.member.number
        clock, ticks = self._clock, self._turn_ticks
        if self._engine is None:
            self._start()
            if clock:
                # Loading counts no ticks. It shares nothing, so the others need not wait for it.
                clock.reach(clock.word[0] + TICKS_TO_LOAD_A_WORD * self._formula.size)
                ticks = 0
        started = clock.word[0] if clock else 0
        try:
            answer = self._timed(self._engine.run, ticks)
            if answer is Answer.UNSAT:
                self._write_certificate()
        except OSError as error:
            if self.member.proof is None:
                raise
            return Message(Kind.PROOF_FAILED, number, str(error.strerror).encode())
        counters = self._engine.counters()
        # Asking the system for the peak would take a good part of a paced race's short turn.
        if not clock or self.spent >= self._next_weighing or answer is not Answer.NOT_YET:
            self._memory = getattr(self._engine, "peak_memory", peak_memory)()
            self._next_weighing = self.spent + LONGEST_TURN_TICKS
        self._board.publish(
            number, counters, self._memory, getattr(self._engine, "cost", None) or self._cost
        )
        worked = max(counters["ticks"] - self._counted, ticks)
        self.spent += worked
        if self.member.is_optional_branch and counters["conflicts"]:
            self.stood_in = self.spent
        if clock:
            clock.reach(started + worked + counters["hidden_ticks"] - self._hidden)
        self._counted, self._hidden = counters["ticks"], counters["hidden_ticks"]
        if not self.member.traced:
            self._turn_ticks = min(2 * self._turn_ticks, self._longest_turn)
        limit, steps = self.member.conflicts, self.member.config.kind.steps
        if answer is Answer.NOT_YET and limit and counters[steps] >= limit:
            cause = f"it reached the limit of {limit} {steps}"
            return Message(Kind.CONFLICT_LIMIT, number, cause.encode())
        if answer is Answer.NOT_YET:
            if self._log is not None:
                due = time.monotonic() >= self._next_log
                self._next_log += SECONDS_BETWEEN_LOGS * due
                self.say(INFO if due else DEBUG, self.progress())
            return None
        if answer is Answer.GAVE_UP and self.member.only_simplifies:
            return Message(Kind.SIMPLIFIED, number, self._engine.parcel())
        self.say(INFO, f"{answer.name.replace('_', ' ')} after {self.progress()}")
        if answer is Answer.GAVE_UP:
            return Message(Kind.GAVE_UP, number, self._engine.explain().encode())
        if answer is Answer.SAT and (model := self._engine.model()) is not None:
            return Message(Kind.SAT, number, model)
        if answer is Answer.SAT:
            return Message(Kind.NO_MODEL, number, b"it said SAT, but printed no model to check")
        core = self._engine.core() if self.member.assumes else range(len(self._assumptions))
        return Message(Kind.UNSAT, number, array("I", core).tobytes())
