"""The body of a worker process: run its members in turns, and report what they find."""

from __future__ import annotations

import os
import time
from collections.abc import Sequence

from portfolio.deadline import POLL_SECONDS
from portfolio.race.channels.board import Board
from portfolio.race.channels.messages import INFO, Kind, Log, Message, send
from portfolio.race.planning.plan import Member
from portfolio.race.planning.problem import Problem
from portfolio.race.worker.orders import Orders
from portfolio.race.worker.pacing import JobClock
from portfolio.race.worker.runner import Runner
from portfolio.system.c_library import give_back_freed_arrays
from portfolio.system.lifetime import outlast_endings, volunteer_for_oom_kill

# A member searches the whole formula rather than wait longer for a busy coordinator.
SECONDS_FOR_A_TASK = 0.25


def log_by_pipe(pipe: int, lowest: int) -> Log:
    def log(level: int, text: str) -> None:
        if level >= lowest:
            send(pipe, Message(Kind.LOG, 0, bytes([level]) + text.encode()))

    return log


def work(
    members: Sequence[Member], problem: Problem, board: Board, pipe: int, log: Log | None
) -> None:
    volunteer_for_oom_kill()
    give_back_freed_arrays()
    if any(member.saves for member in members):
        outlast_endings()
    parent = os.getppid()
    alone = len(members) == 1
    clock = JobClock(board, members[0].job, problem.common) if members[0].paced else None
    runners = [
        Runner(member, *given, board, log, alone, clock)
        for member, given in zip(members, problem.inputs_of(members), strict=True)
    ]
    # Members at their conflict limit rest here, since a checkpoint may still want their work.
    resting: list[Runner] = []
    orders = Orders(pipe)
    while runners or resting:
        if board.stop_asked() or os.getppid() != parent:
            for stopped in runners:
                stopped.say(INFO, f"stopped after {stopped.progress()}")
            return
        for runner in runners + resting:
            runner.send_handover(pipe)
        if not runners:
            time.sleep(POLL_SECONDS)
            continue
        if clock and clock.is_ahead():
            clock.nap()
            continue
        orders.take_late_tasks()
        runner = _least_served(runners)
        message = runner.take_turn()
        if events := runner.take_events():
            send(pipe, Message(Kind.EVENTS, runner.member.number, events))
        if message is None:
            if report := runner.take_report():
                send(pipe, report)
                orders.await_task(
                    runner, None if runner.member.awaits_tasks else SECONDS_FOR_A_TASK
                )
            continue
        send(pipe, message)
        # Wait for the verdict on an answer, so that the others' counters stay as they are.
        if clock or message.kind in (Kind.SAT, Kind.UNSAT):
            orders.await_verdict()
        runners.remove(runner)
        if message.kind == Kind.CONFLICT_LIMIT and runner.member.saves:
            resting.append(runner)


def _least_served(runners: Sequence[Runner]) -> Runner:
    """Charges a branch's work to the ordinary members, so that other specialists lose no turns."""
    horizon = sum(runner.spent for runner in runners)
    lasting = sum(runner.spent for runner in runners if not runner.member.is_specialist)
    stretch = 1 + sum(runner.stood_in for runner in runners) / max(1, lasting)

    def served(runner: Runner) -> float:
        stretched = runner.member.is_specialist and not runner.member.is_optional_branch
        return runner.served(horizon) / (stretch if stretched else 1)

    return min(runners, key=served)
