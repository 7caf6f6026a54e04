"""A race's shared memory: each member's counters, each job's clock, and then two exchanges.

A word has one writer at a time.
"""

from __future__ import annotations

import mmap
import os
import time
from array import array
from dataclasses import replace
from typing import NamedTuple

from engines.sharing.clocks import set_clock, slowest_of
from engines.statistics import COUNTERS
from portfolio.race.planning.plan import Member
from portfolio.result import MAIN_COUNTERS, SHARING_COUNTERS, Cost, Outcome, Shortfall, WorkerReport
from portfolio.system.descriptors import anonymous_file

PLACES = {name: place for place, name in enumerate(COUNTERS)}
STOP_FLAG, BRANCH_START = range(2)
NEVER = 2**62
CACHE_LINE = 64
TURN_STARTED, NANOSECONDS, PEAK_MEMORY, SAVE_REQUEST, OWN_WALL, OWN_CPU = range(6)
VARIABLES_LEFT, CLAUSES_LEFT, FIRST_COUNTER = range(6, 9)
ROW = FIRST_COUNTER + len(COUNTERS)


class SaveRequest(NamedTuple):
    serial: int = 0
    with_formula: bool = False


class Board:
    def __init__(self, descriptor: int, members: int) -> None:
        self.descriptor = descriptor
        self.members = members
        self._memory = mmap.mmap(descriptor, 0)
        self._words = memoryview(self._memory).cast("q")

    @classmethod
    def create(cls, members: int, exchange_size: int, branch_size: int = 0) -> Board:
        branch_start = _exchange_start(members) + _whole_lines(exchange_size)
        descriptor = anonymous_file()
        try:
            os.ftruncate(descriptor, branch_start + _whole_lines(branch_size))
            board = cls(descriptor, members)
        except BaseException:
            os.close(descriptor)
            raise
        board._words[BRANCH_START] = branch_start
        return board

    @property
    def exchange(self) -> memoryview:
        """The memory for sharing clauses and phases, if any. Release it before `close`."""
        return memoryview(self._memory)[_exchange_start(self.members) : self._words[BRANCH_START]]

    @property
    def branch_exchange(self) -> memoryview:
        """The separate exchange of the members that break symmetry."""
        return memoryview(self._memory)[self._words[BRANCH_START] :]

    def close(self) -> None:
        self._words.release()
        self._memory.close()
        os.close(self.descriptor)

    def ask_to_stop(self) -> None:
        self._words[STOP_FLAG] = 1

    def stop_asked(self) -> bool:
        return bool(self._words[STOP_FLAG])

    def ask_to_save(self, member: int, with_formula: bool) -> SaveRequest:
        serial = self.save_request(member).serial + 1
        self._words[_row(member) + SAVE_REQUEST] = 2 * serial + with_formula
        return SaveRequest(serial, with_formula)

    def save_request(self, member: int) -> SaveRequest:
        serial, with_formula = divmod(self._words[_row(member) + SAVE_REQUEST], 2)
        return SaveRequest(serial, bool(with_formula))

    def has_had_a_turn(self, member: int) -> bool:
        return self._words[_row(member) + NANOSECONDS] > 0

    def start_clocks(self, jobs: int) -> None:
        for unused in range(jobs, self.members):
            self.retire_clock(unused)

    def retire_clock(self, job: int) -> None:
        set_clock(self.clock_word(job), NEVER)

    def clock(self, job: int) -> int:
        return slowest_of(self.clock_word(job))

    def clock_word(self, job: int) -> memoryview:
        return self._words[_row(self.members) + job :][:1]

    def slowest_clock(self) -> int:
        return slowest_of(self._words[_row(self.members) :][: self.members])

    def start_turn(self, member: int) -> None:
        self._words[_row(member) + TURN_STARTED] = time.monotonic_ns()

    def is_in_turn(self, member: int) -> bool:
        return self._words[_row(member) + TURN_STARTED] > 0

    def end_turn(self, member: int) -> None:
        """Adds up the turn's time. The coordinator also calls it once the process is dead."""
        row = _row(member)
        started, self._words[row + TURN_STARTED] = self._words[row + TURN_STARTED], 0
        if started:
            self._words[row + NANOSECONDS] += time.monotonic_ns() - started

    def publish(self, member: int, counters: dict[str, int], peak_memory: int, cost: Cost) -> None:
        row = _row(member)
        self._words[row + OWN_WALL], self._words[row + OWN_CPU] = (int(1e9 * s) for s in cost)
        self._words[row + FIRST_COUNTER : row + ROW] = memoryview(array("q", counters.values()))
        self._words[row + PEAK_MEMORY] = peak_memory

    def publish_size(self, member: int, variables: int, clauses: int) -> None:
        row = _row(member)
        self._words[row + CLAUSES_LEFT], self._words[row + VARIABLES_LEFT] = clauses, variables

    def seconds(self, member: int) -> float:
        row = _row(member)
        started = self._words[row + TURN_STARTED]
        running = time.monotonic_ns() - started if started else 0
        return (self._words[row + NANOSECONDS] + running) / 1e9

    def report(
        self,
        member: Member,
        outcome: Outcome,
        error: str | None,
        shortfall: Shortfall | None,
        process_peak: int,
        process_now: int,
    ) -> WorkerReport:
        row = _row(member.number)
        told = self._words[row + PEAK_MEMORY]
        memory = told if member.config.kind.is_program else max(told, process_peak)
        counters, seconds = self.counters(member.number), self.seconds(member.number)
        cost = Cost(self._words[row + OWN_WALL] / 1e9, self._words[row + OWN_CPU] / 1e9)
        report = report_on(member, outcome, counters, seconds, memory)
        left = self._words[row + VARIABLES_LEFT], self._words[row + CLAUSES_LEFT]
        return replace(
            report,
            error=error,
            _shortfall=shortfall,
            _cost=cost,
            _size_left=left if left[0] else None,
            _memory_now=process_now,
        )

    def count(self, member: int, counter: str) -> int:
        return self._words[_row(member) + FIRST_COUNTER + PLACES[counter]]

    def counters(self, member: int) -> dict[str, int]:
        row = _row(member)
        return dict(zip(COUNTERS, self._words[row + FIRST_COUNTER : row + ROW], strict=True))


def report_on(
    member: Member,
    outcome: Outcome,
    counters: dict[str, int],
    seconds: float,
    peak_memory: int,
) -> WorkerReport:
    others = {name: count for name, count in counters.items() if count}
    main = {name: others.pop(name, 0) for name in MAIN_COUNTERS + SHARING_COUNTERS}
    return WorkerReport(
        config=member.config.name,
        seed=member.seed,
        outcome=outcome,
        seconds=seconds,
        peak_memory=peak_memory,
        counters=others,
        error=None,
        job=member.job,
        node=None,
        losses=member.losses,
        **main,  # type: ignore[arg-type]
    )


def _row(member: int) -> int:
    return ROW * (member + 1)


def _exchange_start(members: int) -> int:
    return _whole_lines(8 * (_row(members) + members))


def _whole_lines(size: int) -> int:
    return -(-size // CACHE_LINE) * CACHE_LINE
