"""The body of a worker process: run its members in turns, and report what they find."""

from __future__ import annotations

import os
import signal
import time
from collections.abc import Callable, Sequence

from engines.answer import Answer
from engines.catalogue import create_engine
from engines.contract import Engine
from engines.formula import Formula
from portfolio.race import system
from portfolio.race.board import Board
from portfolio.race.messages import Kind, Message, send
from portfolio.race.plan import Member
from portfolio.result import MAIN_COUNTERS

# Turns are counted in work, not time, so that one job always searches the same way.
FIRST_TURN_TICKS = 20_000
LONGEST_TURN_TICKS = 2_000_000
SECONDS_BETWEEN_LOGS = 1.0
DEBUG, INFO = 10, 20

Log = Callable[[int, str], None]


def detach(parent: int) -> None:
    """Makes a new process a worker: it dies with its parent, and holds no pipe of the user's."""
    system.die_with_parent(parent)
    signal.set_wakeup_fd(-1)
    for number in signal.valid_signals():
        if callable(signal.getsignal(number)):
            signal.signal(number, signal.SIG_DFL)
    # Ctrl-C reaches the whole process group, and is the coordinator's to handle.
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    signal.pthread_sigmask(signal.SIG_SETMASK, [])
    nothing = os.open(os.devnull, os.O_RDWR)
    os.dup2(nothing, 0)
    os.dup2(nothing, 1)


class Runner:
    """One member's engine, from its first turn to its last."""

    def __init__(self, member: Member, formula: Formula, board: Board, log: Log | None) -> None:
        self.member = member
        self._formula = formula
        self._board = board
        self._log = log
        self._engine: Engine | None = None
        self._next_log = time.monotonic() + SECONDS_BETWEEN_LOGS

    def say(self, level: int, text: str) -> None:
        if self._log is not None:
            self._log(level, f"{self.member.config.name} (seed {self.member.seed}): {text}")

    def progress(self) -> str:
        counters = self._board.counters(self.member.number)
        done = [f"{counters[name]} {name}" for name in MAIN_COUNTERS if counters[name]]
        return ", ".join(done) or "no search"

    def take_turn(self, ticks: int) -> Message | None:
        """Returns the member's last word, if it has come to that."""
        number = self.member.number
        self._board.start_turn(number)
        try:
            return self._search(ticks)
        except MemoryError:
            self._engine = None
            return Message(Kind.OUT_OF_MEMORY, number)
        except Exception as error:
            cause = f"{type(error).__name__}: {error}"
            return Message(Kind.CRASHED, number, cause.encode(errors="replace"))
        finally:
            self._board.end_turn(number)

    def _search(self, ticks: int) -> Message | None:
        member = self.member
        if self._engine is None:
            self.say(INFO, f"started in process {os.getpid()}")
            self._engine = create_engine(self._formula, member.config.options, member.seed)
            if member.proof is not None:
                self._engine.write_proof(*member.proof)
            if member.traced:
                self._engine.start_trace()
        try:
            answer = self._engine.run(ticks)
        except OSError as error:
            return Message(Kind.PROOF_FAILED, member.number, str(error.strerror).encode())
        self._board.publish(member.number, self._engine.counters())
        if answer is Answer.NOT_YET:
            if self._log is not None:
                due = time.monotonic() >= self._next_log
                self._next_log += SECONDS_BETWEEN_LOGS * due
                self.say(INFO if due else DEBUG, self.progress())
            return None
        self.say(INFO, f"{answer.name.replace('_', ' ')} after {self.progress()}")
        if answer is Answer.GAVE_UP:
            return Message(Kind.GAVE_UP, member.number, self._engine.explain().encode())
        model = self._engine.model() if answer is Answer.SAT else b""
        return Message(Kind[answer.name], member.number, model)

    def take_events(self) -> bytes:
        return self._engine.take_events() if self._engine and self.member.traced else b""


def work(
    members: Sequence[Member], formula: Formula, board: Board, pipe: int, log: Log | None
) -> None:
    parent = os.getppid()
    runners = [Runner(member, formula, board, log) for member in members]
    ticks = FIRST_TURN_TICKS
    while runners:
        for runner in list(runners):
            if board.stop_asked() or os.getppid() != parent:
                for stopped in runners:
                    stopped.say(INFO, f"stopped after {stopped.progress()}")
                return
            message = runner.take_turn(FIRST_TURN_TICKS if runner.member.traced else ticks)
            if events := runner.take_events():
                send(pipe, Message(Kind.EVENTS, runner.member.number, events))
            if message is None:
                continue
            send(pipe, message)
            runners.remove(runner)
            # Wait for the verdict on an answer, so that the others' counters stay as they are.
            if message.kind in (Kind.SAT, Kind.UNSAT):
                os.read(pipe, 1)
        ticks = min(2 * ticks, LONGEST_TURN_TICKS)
