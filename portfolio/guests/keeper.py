"""The process between a worker and its guest, which sees that all the guest starts ends with it.

A worker is killed without warning, so it cannot do that itself. The keeper has a session of its
own, and learns of the worker's death when their pipe closes.
"""

from __future__ import annotations

import os
import select
import signal
import subprocess
import sys
from contextlib import suppress
from functools import partial

from portfolio.race import system

PAUSE, RESUME = b"p", b"r"
CANNOT_RUN = 127
SECONDS_BETWEEN_LOOKS = 0.005


def main() -> None:
    """The arguments are the pipe's descriptor, and the command. Exits as the guest does."""
    orders, command = int(sys.argv[1]), sys.argv[2:]
    for number in (signal.SIGINT, signal.SIGTERM, signal.SIGHUP):
        signal.signal(number, lambda number, frame: sys.exit(128 + number))
    signal.pthread_sigmask(signal.SIG_SETMASK, [])
    system.adopt_orphans()
    try:
        guest = subprocess.Popen(
            command, process_group=0, preexec_fn=partial(system.die_with_parent, os.getpid())
        )
    except OSError as error:
        print(f"cannot run {command[0]!r}: {error.strerror}", file=sys.stderr)
        sys.exit(CANNOT_RUN)
    try:
        _obey(orders, guest)
    finally:
        signal.pthread_sigmask(signal.SIG_BLOCK, signal.valid_signals())
        _signal_group(guest, signal.SIGKILL)
        guest.kill()
        status = guest.wait()
        system.end_children()
    sys.exit(status if status >= 0 else 128 - status)


def _obey(orders: int, guest: subprocess.Popen[bytes]) -> None:
    poller = select.poll()
    poller.register(orders, select.POLLIN)
    while guest.poll() is None:
        if poller.poll(1000 * SECONDS_BETWEEN_LOOKS):
            order = os.read(orders, 1)
            if not order:
                return
            _signal_group(guest, signal.SIGSTOP if order == PAUSE else signal.SIGCONT)


def _signal_group(guest: subprocess.Popen[bytes], number: int) -> None:
    with suppress(ProcessLookupError, PermissionError):
        os.killpg(guest.pid, number)
