"""What a worker and the coordinator say over its pipe. A half-sent message is never seen."""

from __future__ import annotations

import os
import struct
from collections.abc import Callable, Iterator, Sequence
from enum import IntEnum
from typing import NamedTuple

from portfolio.system.descriptors import write_all

HEADER = struct.Struct("=BIQ")
# The levels of `logging`, which is slow to import.
DEBUG, INFO, WARNING = 10, 20, 30

Log = Callable[[int, str], None]


class Kind(IntEnum):
    SAT = 1
    """The payload is the model, so the claim and its evidence arrive together or not at all."""
    UNSAT = 2
    """The payload holds the indices of the assumptions that the refutation needs."""
    GAVE_UP = 3
    OUT_OF_MEMORY = 4
    CRASHED = 5
    LOG = 6
    PROOF_FAILED = 7
    EVENTS = 8
    SIMPLIFIED = 9
    BAD_MODEL = 10
    HANDOVER = 11
    NO_MODEL = 12
    CONFLICT_LIMIT = 13
    GUEST_KILLED = 14
    """Its program was killed from outside, which is no fault of its own."""
    REPORT = 15
    """A search asks for a task: see engines/cubes/tasks.py. This and TASK are pickled."""
    # Only these two go from the coordinator to a worker.
    TASK = 16
    GO_ON = 17


class Message(NamedTuple):
    kind: int
    member: int
    payload: bytes = b""


def framed(message: Message) -> bytes:
    return HEADER.pack(message.kind, message.member, len(message.payload)) + message.payload


def await_start(descriptor: int) -> None:
    """Waits for the coordinator's first message, which is GO_ON."""
    os.read(descriptor, HEADER.size)


def send(descriptor: int, message: Message) -> None:
    write_all(descriptor, framed(message))


def send_pieces(descriptor: int, kind: Kind, member: int, pieces: Sequence[bytes]) -> None:
    """Sends a payload without joining its pieces, for one that is too large to copy."""
    for piece in (HEADER.pack(kind, member, sum(map(len, pieces))), *pieces):
        write_all(descriptor, piece)


class Inbox:
    def __init__(self) -> None:
        self._pending = bytearray()

    def take(self, data: bytes) -> Iterator[Message]:
        """Yields the messages that `data` completes."""
        self._pending += data
        while len(self._pending) >= HEADER.size:
            kind, member, size = HEADER.unpack_from(self._pending)
            end = HEADER.size + size
            if len(self._pending) < end:
                return
            with memoryview(self._pending) as view:
                payload = bytes(view[HEADER.size : end])
            del self._pending[:end]
            yield Message(kind, member, payload)
