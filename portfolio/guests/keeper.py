"""The process between a worker and its guest, which sees that all the guest starts ends with it.

A worker is killed without warning, so it cannot do that itself. The keeper has a session of its
own, and learns of the worker's death when their pipe closes.
"""

from __future__ import annotations

import gc
import os
import select
import signal
import subprocess
import sys
import warnings
from contextlib import suppress
from functools import partial

from portfolio.system.descriptors import close_descriptors_from
from portfolio.system.lifetime import (
    adopt_orphans,
    die_with_parent,
    end_children,
    wake_with_parents_end,
)
from portfolio.system.processes import exit_descriptor

PAUSE, RESUME = b"p", b"r"
ORDERS = 3
CANNOT_RUN = 127
SECONDS_BETWEEN_LOOKS = 0.05


def start_keeper(command: list[str], streams: tuple[int, int, int], orders: int) -> int:
    """Forks, which is far quicker than a fresh interpreter. The keeper exits as the guest does."""
    with warnings.catch_warnings():
        # The only other thread is the log's, and the keeper does not log.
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
        status = _keep(command)
    finally:
        os._exit(status)


def _keep(command: list[str]) -> int:
    for number in (signal.SIGINT, signal.SIGTERM, signal.SIGHUP):
        signal.signal(number, lambda number, frame: sys.exit(128 + number))
    signal.pthread_sigmask(signal.SIG_SETMASK, [])
    wake_with_parents_end()
    adopt_orphans()
    try:
        guest = subprocess.Popen(
            command, process_group=0, preexec_fn=partial(die_with_parent, os.getpid())
        )
    except OSError as error:
        os.write(2, f"cannot run {command[0]!r}: {error.strerror}".encode())
        return CANNOT_RUN
    try:
        _obey(guest)
    finally:
        signal.pthread_sigmask(signal.SIG_BLOCK, signal.valid_signals())
        _signal_group(guest, signal.SIGKILL)
        guest.kill()
        status = guest.wait()
        end_children()
    return status if status >= 0 else 128 - status


def _obey(guest: subprocess.Popen[bytes]) -> None:
    poller = select.poll()
    for descriptor in filter(None, (ORDERS, exit_descriptor(guest.pid))):
        poller.register(descriptor, select.POLLIN)
    while guest.poll() is None:
        if ORDERS in dict(poller.poll(1000 * SECONDS_BETWEEN_LOOKS)):
            order = os.read(ORDERS, 1)
            if not order:
                return
            _signal_group(guest, signal.SIGSTOP if order == PAUSE else signal.SIGCONT)


def _signal_group(guest: subprocess.Popen[bytes], number: int) -> None:
    with suppress(ProcessLookupError, PermissionError):
        os.killpg(guest.pid, number)
