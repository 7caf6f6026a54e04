"""One member's engine, from its first turn to its last."""

from __future__ import annotations

import os
import time
from array import array
from collections.abc import Callable
from contextlib import suppress
from types import SimpleNamespace
from typing import TYPE_CHECKING, TypeVar

from engines.answer import Answer
from engines.catalogue import create_engine
from engines.contract import Engine
from engines.formula import Formula
from engines.run_setup import ProofForm, Setup, Sharing
from portfolio.errors import GuestFailure, GuestKilled, GuestsBadModel
from portfolio.race.channels.board import Board, SaveRequest
from portfolio.race.channels.messages import DEBUG, INFO, Kind, Log, Message, send_pieces
from portfolio.race.planning.plan import Member
from portfolio.race.worker.pacing import JobClock
from portfolio.result import MAIN_COUNTERS, Cost
from portfolio.system.descriptors import write_all
from portfolio.system.memory import peak_memory

if TYPE_CHECKING:
    from portfolio.guests.command import Command

T = TypeVar("T")

# Turns are counted in work, not time, so that one job always searches the same way.
FIRST_TURN_TICKS = 20_000
LONGEST_TURN_TICKS = 2_000_000
# A specialist starts as if it had already spent these ticks, plus those that loading will take.
SPECIALIST_HANDICAP = 20_000
TICKS_TO_LOAD_A_WORD = 2
# A member logs its counters at this age, and then each time that its age has doubled.
SECONDS_BEFORE_LOGGING = 1.0
# Counting the clauses that are left takes a pass over them, so it gets only this share of the time.
SHARE_FOR_SIZING, SECONDS_BETWEEN_SIZINGS = 0.002, 0.5
FAILURES = {GuestsBadModel: Kind.BAD_MODEL, GuestKilled: Kind.GUEST_KILLED}


class Runner:
    def __init__(
        self,
        member: Member,
        formula: Formula,
        assumptions: tuple[int, ...],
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
        """The ticks that it took from the ordinary members: all it spent, if a branch searches."""
        self._formula = formula
        self._assumptions = assumptions
        self._board = board
        self._log = log
        self._alone = alone
        self._clock = clock
        self._longest_turn = clock.period if clock else LONGEST_TURN_TICKS
        self._engine: Engine | None = None
        self._program: Command | None = None
        self._last_request = SaveRequest()
        self._counted = self._hidden = 0
        self._cost = self._task_began = Cost(0.0, 0.0)
        self._memory = self._next_weighing = 0
        self._turn_ticks = FIRST_TURN_TICKS
        self._born = time.monotonic()
        self._next_log = SECONDS_BEFORE_LOGGING
        self._next_sizing = self._born + SECONDS_BETWEEN_SIZINGS
        self._earlier = board.counters(member.number) if member.losses else None
        """The counters of its lost processes, to which this one's are added."""

    def say(self, level: int, text: str) -> None:
        if self._log is not None:
            self._log(level, f"{self.member}: {text}")

    def progress(self) -> str:
        counters = self._board.counters(self.member.number)
        done = [f"{counters[name]} {name}" for name in MAIN_COUNTERS if counters[name]]
        return ", ".join(done) or "no search"

    def served(self, horizon: int) -> float:
        """Returns its work so far divided by its share. In a job, the least served goes next."""
        least, most = self.member.share
        promise = self._engine.promise(horizon) if self._engine and least < most else 1.0
        return self.spent / max(least, most * promise)

    def take_turn(self) -> Message | None:
        """Runs one turn. Returns the member's final message if it has ended, or else None."""
        number = self.member.number
        self._board.start_turn(number)
        try:
            return self._search()
        except MemoryError:
            self._engine = None
            return Message(Kind.OUT_OF_MEMORY, number)
        except GuestFailure as error:
            kind = FAILURES.get(type(error), Kind.CRASHED)
            return Message(kind, number, str(error).encode(errors="replace"))
        except Exception as error:
            cause = f"failed with {type(error).__name__}: {error}"
            return Message(Kind.CRASHED, number, cause.encode(errors="replace"))
        finally:
            self._board.end_turn(number)

    def take_events(self) -> bytes:
        return self._engine.take_events() if self._engine and self.member.traced else b""

    def take_report(self) -> Message | None:
        if not (self.member.cubes and self._engine and (report := self._engine.take_report())):
            return None
        import pickle

        seconds, cpu = (now - then for now, then in zip(self._cost, self._task_began, strict=True))
        report = report._replace(seconds=seconds, cpu_seconds=cpu)
        return Message(Kind.REPORT, self.member.number, pickle.dumps(report))

    def take_task(self, pickled: bytes) -> None:
        import pickle

        if self._engine:
            self._engine.take_task(pickle.loads(pickled))
        self._task_began = self._cost

    def send_handover(self, pipe: int) -> None:
        number = self.member.number
        if self._board.save_request(number) == self._last_request:
            return
        request = self._last_request = self._board.save_request(number)
        send_pieces(pipe, Kind.HANDOVER, number, reply_to(request, self._engine))

    def _create_engine(self) -> Engine:
        member, options, kind = self.member, self.member.config.options, self.member.config.kind
        if kind.is_program or not (self._alone or kind.resumes):
            from portfolio.guests.command import Command, hosted

            command = options["command"] or hosted(options["engine"])
            self._program = Command(self._formula, command, member.seed, self._alone)
            return self._program
        conflicts = member.conflicts
        if conflicts and self._earlier:
            conflicts = max(1, conflicts - self._earlier[kind.steps])
        setup = Setup(
            member.purpose,
            self._assumptions,
            conflicts,
            self._sharing(),
            member.proof,
            member.traced,
            member.handover,
            member.cubes,
        )
        return create_engine(self._formula, options, member.seed, setup)

    def _sharing(self) -> Sharing | None:
        if (seat := self.member.seat) is None:
            return None
        board, clock = self._board, self._clock
        memory = board.branch_exchange if self.member.config.breaks_symmetry else board.exchange
        return Sharing(memory, seat, clock.word, clock.period) if clock else Sharing(memory, seat)

    def _timed(self, work: Callable[[], T]) -> T:
        cpu, wall = time.process_time(), time.perf_counter()
        outcome = work()
        wall, cpu = time.perf_counter() - wall, time.process_time() - cpu
        self._cost = Cost(self._cost.seconds + wall, self._cost.cpu_seconds + cpu)
        return outcome

    def _start(self) -> Engine:
        self.say(INFO, f"started in process {os.getpid()}")
        if self.member.rehearses:
            from portfolio.race.worker.rehearsal import rehearse

            rehearse(self.member)
        return self._timed(self._create_engine)

    def _search(self) -> Message | None:
        clock, ticks = self._clock, self._turn_ticks
        if self._engine is None:
            self._engine = self._start()
            if clock:
                # Loading counts no ticks and shares nothing, so move the clock on for the others.
                clock.reach(clock.word[0] + TICKS_TO_LOAD_A_WORD * self._formula.size)
                ticks = 0
        engine, sink, started = self._engine, self.member.proof, clock.word[0] if clock else 0
        try:
            answer = self._timed(lambda: engine.run(ticks))
            if answer is Answer.UNSAT and sink and sink.form is ProofForm.CERTIFICATE:
                write_all(sink.descriptor, engine.certificate().encode())
        except OSError as error:
            if sink is None:
                raise
            return Message(Kind.PROOF_FAILED, self.member.number, str(error.strerror).encode())
        counters = engine.counters()
        self._publish(counters, answer)
        worked = max(counters["ticks"] - self._counted, ticks)
        self.spent += worked
        if self.member.is_optional_branch and counters["conflicts"]:
            self.stood_in = self.spent
        if clock:
            clock.reach(started + worked + counters["hidden_ticks"] - self._hidden)
        self._counted, self._hidden = counters["ticks"], counters["hidden_ticks"]
        if not self.member.traced:
            self._turn_ticks = min(2 * self._turn_ticks, self._longest_turn)
        if answer is Answer.NOT_YET:
            self._publish_size(engine)
            return self._go_on()
        kind, payload = self._last_word(engine, answer)
        return Message(kind, self.member.number, payload)

    def _publish(self, counters: dict[str, int], answer: Answer) -> None:
        program = self._program
        # A paced race reads the peak only now and then, as that takes much of a short turn.
        if not self._clock or self.spent >= self._next_weighing or answer is not Answer.NOT_YET:
            self._memory = program.peak_memory() if program else peak_memory()
            self._next_weighing = self.spent + LONGEST_TURN_TICKS
        cost = program.cost if program and program.cost else self._cost
        if self._earlier:
            counters = {name: count + self._earlier[name] for name, count in counters.items()}
        self._board.publish(self.member.number, counters, self._memory, cost)

    def _publish_size(self, engine: Engine) -> None:
        if (started := time.monotonic()) >= self._next_sizing:
            if left := engine.size_left():
                self._board.publish_size(self.member.number, *left)
            gap = (time.monotonic() - started) / SHARE_FOR_SIZING
            self._next_sizing = started + max(SECONDS_BETWEEN_SIZINGS, gap)

    def _go_on(self) -> Message | None:
        limit, steps = self.member.conflicts, self.member.config.kind.steps
        if limit and self._board.count(self.member.number, steps) >= limit:
            cause = f"it reached the limit of {limit} {steps}"
            return Message(Kind.CONFLICT_LIMIT, self.member.number, cause.encode())
        if self._log is not None:
            age = time.monotonic() - self._born
            if due := age >= self._next_log:
                self._next_log = 2 * age
            self.say(INFO if due else DEBUG, self.progress())
        return None

    def _last_word(self, engine: Engine, answer: Answer) -> tuple[Kind, bytes]:
        if self.member.only_simplifies and (handover := engine.hand_over(True)):
            return Kind.SIMPLIFIED, handover.formula
        self.say(INFO, f"{answer.name.replace('_', ' ')} after {self.progress()}")
        if answer is Answer.GAVE_UP:
            return Kind.GAVE_UP, engine.explain().encode()
        if answer is Answer.UNSAT:
            return Kind.UNSAT, array("I", engine.core()).tobytes()
        if (model := engine.model()) is None:
            return Kind.NO_MODEL, b"it said SAT, but printed no model to check"
        return Kind.SAT, model


def reply_to(request: SaveRequest, engine: Engine | None) -> list[bytes]:
    """Returns the pieces of a pickle: the request again, and a handover or None."""
    import pickle

    handover = None
    with suppress(MemoryError):
        handover = engine and engine.hand_over(request.with_formula)
    # Pickle to a file object, which is handed large bytes as they are. `dumps` would copy them.
    pieces: list[bytes] = []
    pickle.dump((request, handover), SimpleNamespace(write=pieces.append))
    return pieces
