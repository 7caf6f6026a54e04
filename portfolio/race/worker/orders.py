"""What a worker waits for from the coordinator: a member's next task, or leave to go on."""

from __future__ import annotations

import os
import select
import time

from portfolio.race.channels.messages import Inbox, Kind
from portfolio.race.worker.runner import Runner


class Orders:
    def __init__(self, pipe: int) -> None:
        self._pipe, self._inbox, self._poller = pipe, Inbox(), select.poll()
        self._poller.register(pipe, select.POLLIN)
        self._waiting: dict[int, Runner] = {}
        self._may_go_on = False

    def await_verdict(self) -> None:
        while not self._may_go_on:
            self._listen(None)
        self._may_go_on = False

    def await_task(self, runner: Runner, seconds: float | None) -> None:
        """Also returns if the coordinator says to go on, as it does at the end of a race."""
        number, end = runner.member.number, time.monotonic() + (seconds or 0)
        self._waiting[number] = runner
        while number in self._waiting and not self._may_go_on:
            left = end - time.monotonic()
            if seconds is not None and left <= 0:
                return
            self._listen(None if seconds is None else left)

    def take_late_tasks(self) -> None:
        if self._waiting:
            self._listen(0)

    def _listen(self, seconds: float | None) -> None:
        if not self._poller.poll(None if seconds is None else 1000 * seconds):
            return
        data = os.read(self._pipe, 1 << 18)
        self._may_go_on |= not data
        for message in self._inbox.take(data):
            if message.kind == Kind.TASK:
                self._waiting.pop(message.member).take_task(message.payload)
            else:
                self._may_go_on = True
