"""Starting and ending processes, so that none is left running once it is no longer needed."""

from __future__ import annotations

import os
import signal
import sys
import threading
from collections.abc import Callable, Iterator
from contextlib import AbstractContextManager, contextmanager, suppress
from typing import Any

from portfolio.system.c_library import set_process_option
from portfolio.system.processes import children_of

PR_SET_PDEATHSIG = 1
PR_SET_CHILD_SUBREAPER = 36
# Batch systems send these to give notice that a job will soon be ended.
NOTICES = (signal.SIGUSR1, signal.SIGUSR2)


def can_fork() -> bool:
    """Forking is quicker than spawning, but unsafe beside other threads, and beside macOS's own."""
    chosen = os.environ.get("PORTFOLIO_START_METHOD")
    if not chosen and "multiprocessing" in sys.modules:
        chosen = sys.modules["multiprocessing"].get_start_method(allow_none=True)
    return sys.platform != "darwin" and chosen in (None, "fork") and threading.active_count() == 1


@contextmanager
def signals_held() -> Iterator[None]:
    """Keeps Ctrl-C from striking between starting a process and recording it, or in clean-up."""
    held = {signal.SIGINT, signal.SIGTERM, signal.SIGHUP, signal.SIGALRM, signal.SIGXCPU, *NOTICES}
    before = signal.pthread_sigmask(signal.SIG_BLOCK, held)
    try:
        yield
    finally:
        signal.pthread_sigmask(signal.SIG_SETMASK, before)


@contextmanager
def endings_deferred(warn: Callable[[], None]) -> Iterator[None]:
    """Makes Ctrl-C and SIGTERM call `warn`, and defers their effect to the end of the block.

    A second Ctrl-C acts at once. A handler that the caller has installed stays in place.
    """
    usual = {signal.SIGINT: signal.default_int_handler, signal.SIGTERM: signal.SIG_DFL}
    received: list[int] = []

    def receive(number: int, frame: object) -> None:
        if number == signal.SIGINT and number in received:
            received.clear()
            raise KeyboardInterrupt
        received.append(number)
        warn()

    try:
        with _handled([one for one in usual if signal.getsignal(one) == usual[one]], receive):
            yield
    finally:
        if received:
            signal.raise_signal(max(received))


def notices_heeded(heed: Callable[[], None]) -> AbstractContextManager[None]:
    """Makes SIGUSR1 and SIGUSR2 only call `heed`, unless the caller has a handler for them."""
    free = [one for one in NOTICES if signal.getsignal(one) in (signal.SIG_DFL, signal.SIG_IGN)]
    return _handled(free, lambda number, frame: heed())


@contextmanager
def _handled(numbers: list[signal.Signals], handler: Callable[[int, Any], None]) -> Iterator[None]:
    """Only the main thread can set a handler, so in any other it does nothing."""
    in_main = threading.current_thread() is threading.main_thread()
    before = {number: signal.signal(number, handler) for number in numbers if in_main}
    try:
        yield
    finally:
        for number, usual in before.items():
            signal.signal(number, usual)


def outlast_endings() -> None:
    """Ignores SIGTERM and SIGHUP, so that a worker can still save if its process group gets one."""
    for number in (signal.SIGTERM, signal.SIGHUP):
        signal.signal(number, signal.SIG_IGN)


def detach(parent: int) -> None:
    """Makes a new process a worker: it dies with its parent, and holds no pipe of the user's."""
    die_with_parent(parent)
    signal.set_wakeup_fd(-1)
    for number in signal.valid_signals():
        if callable(signal.getsignal(number)):
            signal.signal(number, signal.SIG_DFL)
    # Ctrl-C and notices may reach the whole process group, and are the coordinator's to handle.
    # Ctrl-C is also blocked, since a guest library sets its own handler.
    for number in (signal.SIGINT, *NOTICES):
        signal.signal(number, signal.SIG_IGN)
    signal.pthread_sigmask(signal.SIG_SETMASK, [signal.SIGINT])
    nothing = os.open(os.devnull, os.O_RDWR)
    os.dup2(nothing, 0)
    os.dup2(nothing, 1)


def die_with_parent(parent: int) -> None:
    """Asks the kernel to kill this process when the thread that started it ends.

    Where the kernel cannot, workers notice between turns that their parent has changed.
    """
    set_process_option(PR_SET_PDEATHSIG, signal.SIGKILL)
    if os.getppid() != parent:
        os._exit(0)


def wake_with_parents_end() -> None:
    """Asks for SIGCONT when the parent ends, so that even a stopped process can clean up."""
    set_process_option(PR_SET_PDEATHSIG, signal.SIGCONT)


def volunteer_for_oom_kill() -> None:
    """If the kernel must kill, a worker is a smaller loss than its caller or a stranger."""
    # Avoid pathlib, since each page of it that a forked worker touches has to be copied.
    with suppress(OSError), open("/proc/self/oom_score_adj", "r+b", buffering=0) as file:  # noqa: PTH123
        # Go up from the parent's score, which Kubernetes may have set high already.
        inherited = int(file.read())
        file.seek(0)
        file.write(b"%d" % min(max(inherited, 0) + 500, 1000))


def adopt_orphans() -> None:
    """Makes this process the parent of any descendant whose own parent ends."""
    set_process_option(PR_SET_CHILD_SUBREAPER, 1)


def end_children() -> None:
    """Kills and reaps this process's children, and those that it adopts as they die."""
    while children := _children():
        for child in children:
            with suppress(OSError):
                os.kill(child, signal.SIGKILL)
            os.waitpid(child, 0)


def _children() -> list[int]:
    try:
        os.waitid(os.P_ALL, 0, os.WEXITED | os.WNOHANG | os.WNOWAIT)
    except (ChildProcessError, AttributeError):
        return []
    return children_of(os.getpid())
