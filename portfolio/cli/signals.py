"""Turns the signals that ask a command to end into a cancel flag."""

from __future__ import annotations

import os
import signal
from types import FrameType

ENDING_SIGNALS = (signal.SIGINT, signal.SIGTERM, signal.SIGHUP, signal.SIGXCPU)


class Interruption:
    """The first signal cancels the race, which still reports. Another ends the process at once."""

    def __init__(self) -> None:
        self.number = 0
        self._at_once = False
        for number in ENDING_SIGNALS:
            # Under nohup, a hang-up stays ignored.
            if number != signal.SIGHUP or signal.getsignal(number) != signal.SIG_IGN:
                signal.signal(number, self._receive)

    def _receive(self, number: int, frame: FrameType | None) -> None:
        if self._at_once:
            os._exit(128 + number)
        # `timeout` and Slurm may send one signal twice; only Ctrl-C is repeated on purpose.
        if self.number == number == signal.SIGINT:
            os._exit(128 + number)
        self.number = self.number or number

    def is_set(self) -> bool:
        return bool(self.number)

    def stop_deferring(self) -> None:
        """Lets a first signal end the process at once: output may block, and needs no clean-up."""
        self._at_once = not self.number

    def defer(self) -> None:
        self._at_once = False
