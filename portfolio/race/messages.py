"""What a worker tells the coordinator over its own pipe. A half-sent message is never seen."""

from __future__ import annotations

import os
import struct
from collections.abc import Iterator
from enum import IntEnum
from typing import NamedTuple

HEADER = struct.Struct("=BIQ")


class Kind(IntEnum):
    SAT = 1
    """With the model: the claim and its evidence arrive together or not at all."""
    UNSAT = 2
    GAVE_UP = 3
    OUT_OF_MEMORY = 4
    CRASHED = 5
    LOG = 6
    PROOF_FAILED = 7
    EVENTS = 8
    SIMPLIFIED = 9


class Message(NamedTuple):
    kind: int
    member: int
    payload: bytes = b""


def write_all(descriptor: int, data: bytes | memoryview) -> None:
    rest = memoryview(data).cast("B")
    while rest:
        rest = rest[os.write(descriptor, rest) :]


def send(descriptor: int, message: Message) -> None:
    header = HEADER.pack(message.kind, message.member, len(message.payload))
    write_all(descriptor, header + message.payload)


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
            payload = bytes(self._pending[HEADER.size : end])
            del self._pending[:end]
            yield Message(kind, member, payload)
