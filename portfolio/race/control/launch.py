"""Starting, signalling and reaping worker processes.

`multiprocessing.Process` will not do: a pool worker may not start one, and its spawn method runs
the caller's script again.
"""

from __future__ import annotations

import gc
import os
import signal
import socket
import time
import warnings
from contextlib import ExitStack, suppress
from typing import TYPE_CHECKING, NoReturn

from engines.catalogue import preload
from portfolio.configuration.model import Config
from portfolio.race.channels.board import Board
from portfolio.race.channels.messages import Inbox, Kind, Message, await_start, framed
from portfolio.race.planning.plan import Member
from portfolio.race.planning.problem import Problem
from portfolio.race.worker.turns import log_by_pipe, work
from portfolio.system.descriptors import anonymous_file, write_all
from portfolio.system.interpreter import python_command
from portfolio.system.lifetime import can_fork, detach
from portfolio.system.memory import peak_memory, private_memory
from portfolio.system.processes import how_it_ended

if TYPE_CHECKING:
    from subprocess import Popen

    from portfolio.race.channels.logs import RaceLog, WorkerLog


def preload_member(config: Config, even_libraries: bool = False) -> None:
    """Imports what a member will need, but by default no guest library, which is slow to load."""
    if config.kind.is_program:
        import portfolio.guests.command  # noqa: F401
    elif even_libraries or not config.kind.guest:
        preload(config.options)


class WorkerProcess:
    def __init__(
        self, members: list[Member], pid: int, pipe: socket.socket, popen: Popen[bytes] | None
    ) -> None:
        self.members = members
        self.pid = pid
        self.pipe = pipe
        self.inbox, self.outbox = Inbox(), bytearray()
        self.peak_memory = 0
        self.inherited_memory = 0
        self.memory = 0
        """The bytes that it held at the last look."""
        self.started = time.monotonic()
        self.log: WorkerLog | None = None
        self.is_doomed = False
        """Whether we have killed it. It may run on until it is reaped."""
        self.exit_code = 0
        self.alive = True
        self._popen = popen

    def peak_so_far(self) -> int:
        return max(self.peak_memory, peak_memory(self.pid) if self.alive else 0)

    @property
    def is_forked(self) -> bool:
        return self._popen is None

    def go_on(self) -> None:
        """Lets the worker start, or resume after an answer."""
        self.tell(Message(Kind.GO_ON, 0))

    def tell(self, message: Message) -> None:
        self.outbox += framed(message)
        self.flush()

    def flush(self) -> bool:
        """Sends what the pipe takes at once, as a worker may be frozen. Returns if that is all."""
        with suppress(OSError):
            flags = socket.MSG_DONTWAIT | getattr(socket, "MSG_NOSIGNAL", 0)
            del self.outbox[: self.pipe.send(self.outbox, flags)]
        return not self.outbox

    def kill(self) -> None:
        if self.alive:
            self.peak_memory, self.is_doomed = self.peak_so_far(), True
            with suppress(ProcessLookupError):
                os.kill(self.pid, signal.SIGKILL)

    def reap(self) -> str:
        """Waits for a worker that has ended or been killed, and says how it ended."""
        code = 0
        if self._popen is not None:
            code = self._popen.wait()
        else:
            # The kernel has reaped it already if the caller ignores SIGCHLD.
            with suppress(ChildProcessError):
                code = os.waitstatus_to_exitcode(os.waitpid(self.pid, 0)[1])
        self.alive, self.exit_code = False, code
        self.pipe.close()
        if self.log:
            self.log.drain()
        return how_it_ended(code)


def release(processes: list[WorkerProcess]) -> None:
    """Lets new workers start."""
    # Read the memory that they inherited only once, since that is slow just after a fork.
    inherited = private_memory(os.getpid())
    for process in processes:
        process.inherited_memory = inherited * process.is_forked
        process.go_on()


class Launcher:
    def __init__(self, problem: Problem, board: Board, log: RaceLog | None) -> None:
        self._problem = problem
        self._board = board
        self._log = log
        self._forks = can_fork()
        # Spawned workers read the formula and both simplified ones here. A missing one is empty.
        self._descriptors: list[int] = []

    def close(self) -> None:
        while self._descriptors:
            os.close(self._descriptors.pop())

    def start(self, members: list[Member]) -> WorkerProcess:
        """The worker waits for `release`, so that early ones do not slow the start of the rest."""
        ours, theirs = socket.socketpair()
        with theirs, ExitStack() as on_failure:
            on_failure.callback(ours.close)
            # Undo any default timeout that the caller has set for sockets.
            ours.setblocking(True)
            theirs.setblocking(True)
            if self._forks:
                queue = self._log.open_queue() if self._log else None
                if queue:
                    on_failure.callback(queue.drain)
                pid = self._fork(members, theirs.fileno(), queue)
                process = WorkerProcess(members, pid, ours, None)
                process.log = queue
            else:
                popen = self._spawn(members, theirs.fileno())
                process = WorkerProcess(members, popen.pid, ours, popen)
            on_failure.pop_all()
        return process

    def _fork(self, members: list[Member], pipe: int, queue: WorkerLog | None) -> int:
        parent = os.getpid()
        try:
            for member in members:
                if not member.is_specialist:
                    preload_member(member.config)
                if member.cubes:
                    import engines.cubes.conqueror  # noqa: F401
            with warnings.catch_warnings():
                # Forking is safe: only the log has threads, and workers use none of its locks.
                warnings.simplefilter("ignore", DeprecationWarning)
                pid = os.fork()
            if pid == 0:
                self._be_worker(members, pipe, parent, queue)
        finally:
            if queue:
                queue.leave_to_worker()
        return pid

    def _be_worker(
        self, members: list[Member], pipe: int, parent: int, queue: WorkerLog | None
    ) -> NoReturn:
        status = 1
        try:
            # Keep the worker from running the finalisers of the caller's garbage.
            gc.freeze()
            detach(parent)
            await_start(pipe)
            log = log_by_pipe(pipe, self._log.level) if self._log else None
            work(members, self._problem, self._board, pipe, queue.write if queue else log)
            if queue:
                queue.flush()
            status = 0
        finally:
            os._exit(status)

    def _spawn(self, members: list[Member], pipe: int) -> Popen[bytes]:
        import pickle
        import subprocess

        from portfolio.race.worker.spawned import Briefing

        original, assumptions, simplified, branch = self._problem
        if not self._descriptors:
            for content in [
                original.buffer,
                *(one.packed if one else b"" for one in (simplified, branch)),
            ]:
                self._descriptors.append(anonymous_file())
                write_all(self._descriptors[-1], content)
        shared = *self._descriptors, self._board.descriptor
        proofs = [member.proof.descriptor for member in members if member.proof]
        briefing = Briefing(
            members,
            self._descriptors[0],
            original.variables,
            assumptions,
            self._descriptors[1:],
            self._board.descriptor,
            self._board.members,
            self._log.level if self._log else None,
        )
        descriptor = anonymous_file()
        try:
            write_all(descriptor, pickle.dumps(briefing))
            arguments = [str(number) for number in (os.getpid(), pipe, descriptor)]
            return subprocess.Popen(
                python_command("portfolio.race.worker.spawned", arguments),
                stdin=subprocess.DEVNULL,
                stdout=subprocess.DEVNULL,
                pass_fds=(pipe, descriptor, *shared, *proofs),
            )
        finally:
            os.close(descriptor)
