"""Keeps an eye on the workers: their memory, and whether any is frozen."""

from __future__ import annotations

import os
import signal
import time
from collections import Counter
from collections.abc import Sequence
from contextlib import suppress

from engines.formula import Formula
from portfolio.race.control.launch import WorkerProcess
from portfolio.race.control.race import Attachment, Race
from portfolio.sizes import spell_size
from portfolio.system.memory import free_memory, private_memory
from portfolio.system.processes import children_of, descendants_of, is_stopped

# These estimate what `modern` needs while it simplifies. Other engines need less.
BYTES_A_WORD = 20
BYTES_A_VARIABLE = 200
BYTES_A_MEMBER = 8 << 20
# This allows for the inherited pages that a worker changes, and so has to copy.
BYTES_A_PROCESS = 4 << 20
SECONDS_BETWEEN_LOOKS = 0.04
LOOKS_A_SLOW_CHECK = 5
SLOW_CHECKS_TO_THAW = 8
# The reserve is this share of the limit, up to this many bytes. With less than that free, the
# kernel is about to kill a process of its own choice.
RESERVE_SHARE, MOST_RESERVE = 0.05, 1 << 30
HOG_FACTOR = 4
# While saving, a race may pass its limit by this factor, or its own checkpoint could end it.
LEEWAY_TO_SAVE = 1.5


def members_that_fit(formula: Formula, room: int) -> int:
    """Estimates how many members fit in `room` bytes. The result is at least one."""
    each = BYTES_A_MEMBER + BYTES_A_WORD * formula.size + BYTES_A_VARIABLE * formula.used_variables
    return max(1, room // each)


def spare_memory(race: Race) -> int:
    """Returns the bytes that a job may take before another has to be dropped."""
    limit, held = race.context.memory, sum(process.memory for process in race.live_processes())
    return min(limit - race.problem.size_in_bytes - held, free_memory() - _reserve_of(limit))


def _reserve_of(limit: int) -> int:
    return min(int(RESERVE_SHARE * limit), MOST_RESERVE)


class Watch(Attachment):
    def __init__(self, race: Race) -> None:
        self.race = race
        self._limit, self._shared_bytes = race.context.memory, race.problem.size_in_bytes
        self._due = time.monotonic() + SECONDS_BETWEEN_LOOKS
        self._looks = 0
        self._frozen: Counter[int] = Counter()

    def tend(self) -> None:
        if time.monotonic() < self._due:
            return
        self._due = time.monotonic() + SECONDS_BETWEEN_LOOKS
        self._looks += 1
        race = self.race
        busy = list(filter(race.racing, race.live_processes()))
        for process in self._thaw(busy):
            member = process.members[0]
            race.context.warn(f"{member} was stopped by a signal, and has been continued")
        if victim := self._victim(busy):
            process, cause = victim
            process.kill()
            race.losses.drop(process, race.racing(process), cause)

    def _victim(self, processes: Sequence[WorkerProcess]) -> tuple[WorkerProcess, str] | None:
        """The worker that must go for lack of memory, if any, and why."""
        used = {process: _memory_of(process) for process in processes}
        for process, held in used.items():
            process.memory = held
        most = self._limit * (LEEWAY_TO_SAVE if self.race.is_saving else 1)
        if used and self._shared_bytes + sum(used.values()) > most:
            return _least_useful(used), f"the race is at its limit of {spell_size(self._limit)}"
        reserve = _reserve_of(self._limit)
        if len(used) > 1 and self._looks % LOOKS_A_SLOW_CHECK == 0 and free_memory() < reserve:
            return _least_useful(used), "the machine is nearly out of it"
        return None

    def _thaw(self, processes: Sequence[WorkerProcess]) -> list[WorkerProcess]:
        """Continues the processes that have long been stopped, and returns their workers.

        It counts looks, not seconds, so suspending the whole command does not count.
        """
        if self._looks % LOOKS_A_SLOW_CHECK:
            return []
        owners = {pid: process for process in processes for pid in _own_processes(process)}
        self._frozen = Counter({p: self._frozen[p] + 1 for p in owners if is_stopped(p)})
        overdue = [pid for pid, checks in self._frozen.items() if checks >= SLOW_CHECKS_TO_THAW]
        for pid in overdue:
            with suppress(ProcessLookupError):
                os.kill(pid, signal.SIGCONT)
        return [owners[pid] for pid in overdue]


def _has_guest(process: WorkerProcess) -> bool:
    return any(member.config.kind.guest for member in process.members)


def _own_processes(process: WorkerProcess) -> list[int]:
    """Returns the worker and its supervisors, but no guests, which a supervisor may pause."""
    return [process.pid, *(children_of(process.pid) if _has_guest(process) else ())]


def _memory_of(process: WorkerProcess) -> int:
    own = max(0, private_memory(process.pid) - process.inherited_memory)
    supervisors = _own_processes(process)[1:]
    guests = [pid for supervisor in supervisors for pid in descendants_of(supervisor)]
    return BYTES_A_PROCESS + own + sum(map(private_memory, guests))


def _least_useful(used: dict[WorkerProcess, int]) -> WorkerProcess:
    """Picks a memory hog, or else the last job, but spares the only worker that can refute."""
    refuters = [p for p in used if any(member.config.kind.refutes for member in p.members)]
    second_greatest = sorted(used.values())[-2:][0]
    return max(
        used,
        key=lambda p: (refuters != [p], used[p] > HOG_FACTOR * second_greatest, p.members[0].job),
    )
