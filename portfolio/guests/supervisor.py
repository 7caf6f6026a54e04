"""The process between a worker and its guest. It makes all the guest's processes end together.

A worker is killed without warning, so it cannot do that itself. The supervisor has a session of its
own, and learns of the worker's death when their pipe closes.
"""

from __future__ import annotations

import gc
import mmap
import os
import resource
import select
import signal
import struct
import subprocess
import sys
import time
import warnings
from contextlib import suppress

from portfolio.result import Cost
from portfolio.system.descriptors import close_descriptors_from
from portfolio.system.lifetime import (
    adopt_orphans,
    die_with_parent,
    end_children,
    wake_with_parents_end,
)
from portfolio.system.processes import exit_descriptor

PAUSE, RESUME, END = b"p", b"r", b"e"
ORDERS = 3
CANNOT_RUN = 127
SECONDS_BETWEEN_LOOKS = 0.05
READING = struct.Struct("=dd")


class Stopwatch:
    """Times the guest from its `exec`, in memory that the worker, supervisor and guest share."""

    def __init__(self) -> None:
        self._memory = mmap.mmap(-1, READING.size)

    def start(self) -> None:
        READING.pack_into(self._memory, 0, time.monotonic(), time.process_time())

    def stop(self, ended: float) -> None:
        """The supervisor calls this once it has reaped the guest and all that it started."""
        started, cpu_before = self.read()
        usage = resource.getrusage(resource.RUSAGE_CHILDREN)
        cpu = max(0.0, usage.ru_utime + usage.ru_stime - cpu_before)
        READING.pack_into(self._memory, 0, ended - started, cpu)

    def read(self) -> Cost:
        return Cost(*READING.unpack(self._memory))


def start_supervisor(
    command: list[str], streams: tuple[int, int, int], orders: int, watch: Stopwatch
) -> int:
    """Forks, which is quicker than a fresh interpreter. The supervisor exits as its guest does."""
    with warnings.catch_warnings():
        # Forking is safe, since the only other thread is the log's and the supervisor does not log.
        warnings.simplefilter("ignore", DeprecationWarning)
        if pid := os.fork():
            return pid
    status = 1
    try:
        os.setsid()
        # The worker's objects must not close descriptors whose numbers are reused here.
        gc.disable()
        for number, descriptor in enumerate((*streams, orders)):
            os.dup2(descriptor, number)
        close_descriptors_from(ORDERS + 1)
        status = _supervise(command, watch)
    finally:
        os._exit(status)


def _supervise(command: list[str], watch: Stopwatch) -> int:
    for number in (signal.SIGINT, signal.SIGTERM, signal.SIGHUP):
        signal.signal(number, lambda number, frame: sys.exit(128 + number))
    signal.pthread_sigmask(signal.SIG_SETMASK, [])
    wake_with_parents_end()
    adopt_orphans()
    supervisor = os.getpid()

    def before_exec() -> None:
        die_with_parent(supervisor)
        watch.start()

    try:
        guest = subprocess.Popen(command, process_group=0, preexec_fn=before_exec)
    except OSError as error:
        os.write(2, f"cannot run {command[0]!r}: {error.strerror}".encode())
        return CANNOT_RUN
    try:
        _obey(guest)
    finally:
        ended = time.monotonic()
        signal.pthread_sigmask(signal.SIG_BLOCK, signal.valid_signals())
        _signal_group(guest, signal.SIGKILL)
        guest.kill()
        status = guest.wait()
        end_children()
        watch.stop(ended)
    return status if status >= 0 else 128 - status


def _obey(guest: subprocess.Popen[bytes]) -> None:
    poller = select.poll()
    for descriptor in filter(None, (ORDERS, exit_descriptor(guest.pid))):
        poller.register(descriptor, select.POLLIN)
    while guest.poll() is None:
        if ORDERS in dict(poller.poll(1000 * SECONDS_BETWEEN_LOOKS)):
            order = os.read(ORDERS, 1)
            if order not in (PAUSE, RESUME):
                return
            _signal_group(guest, signal.SIGSTOP if order == PAUSE else signal.SIGCONT)


def _signal_group(guest: subprocess.Popen[bytes], number: int) -> None:
    with suppress(ProcessLookupError, PermissionError):
        os.killpg(guest.pid, number)
