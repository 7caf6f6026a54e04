"""Processes that perform a bench's tasks, one at a time each.

A slot is a fresh interpreter with one thread, so it can fork its workers quickly whatever the
caller is. It dies with the caller, and its workers die with it.
"""

from __future__ import annotations

import os
import subprocess
import sys
from contextlib import suppress
from multiprocessing.connection import Connection, Pipe, wait
from typing import Any, Protocol

from portfolio.errors import RaceError, missing_module
from portfolio.studies.running.tasks import Task
from portfolio.system.interpreter import python_command
from portfolio.system.lifetime import adopt_orphans, detach, signals_held
from portfolio.system.processes import how_it_ended

Finished = list[tuple[Task, Any]]


class Executor(Protocol):
    def has_room(self, task: Task) -> bool: ...
    def start(self, task: Task) -> None: ...
    def collect(self, seconds: float) -> Finished: ...
    def close(self) -> None: ...


class Slots:
    def __init__(self, cores: int) -> None:
        self._cores = cores
        self._processes: dict[Connection, subprocess.Popen[bytes]] = {}
        self._tasks: dict[Connection, Task] = {}

    def has_room(self, task: Task) -> bool:
        return sum(other.cores for other in self._tasks.values()) + task.cores <= self._cores

    def start(self, task: Task) -> None:
        idle = next((slot for slot in self._processes if slot not in self._tasks), None)
        slot = idle or self._open()
        self._tasks[slot] = task
        # If the slot has died, `collect` will find out.
        with suppress(OSError):
            slot.send(task)

    def collect(self, seconds: float) -> Finished:
        finished: Finished = []
        for slot in list(self._tasks.keys() & wait(list(self._tasks), seconds)):
            task = self._tasks.pop(slot)
            try:
                finished.append((task, slot.recv()))
            except (EOFError, OSError):
                finished.append((task, task.failure(f"its process {self._end(slot)}")))
        return finished

    def close(self) -> None:
        with signals_held():
            for slot in list(self._processes):
                self._end(slot)

    def _open(self) -> Connection:
        with signals_held():
            slot, self._processes[slot] = open_slot(__name__)
        return slot

    def _end(self, slot: Connection) -> str:
        process = self._processes.pop(slot)
        process.kill()
        slot.close()
        return how_it_ended(process.wait())


def open_slot(module: str) -> tuple[Connection, subprocess.Popen[bytes]]:
    """Runs the module's `main`, which must begin with `join_caller`."""
    try:
        ours, theirs = Pipe()
        with theirs:
            return ours, subprocess.Popen(
                python_command(module, [str(os.getpid()), str(theirs.fileno())]),
                stdin=subprocess.DEVNULL,
                stdout=subprocess.DEVNULL,
                pass_fds=[theirs.fileno()],
            )
    except OSError as error:
        raise RaceError(f"cannot start a process: {error.strerror}") from error


def join_caller() -> Connection:
    parent, descriptor = map(int, sys.argv[1:])
    detach(parent)
    adopt_orphans()
    return Connection(descriptor)


def main() -> None:
    with suppress(EOFError, ConnectionError), join_caller() as caller:
        while True:
            task = caller.recv()
            try:
                caller.send(task.perform())
            except MemoryError:
                caller.send(task.failure("it does not fit in memory"))
            except ModuleNotFoundError as error:
                caller.send(task.failure(missing_module(error)))
