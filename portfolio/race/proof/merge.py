"""Merges the journals of members that shared clauses.

Each wrote chunks of whole steps, numbered from one shared counter or by its job's clock, and wrote
a clause's chunk before exporting the clause. So in that order every step follows what it rests on.
A chunk cut short by its writer's death is left out: nothing in it was exported.
Chunks at a negative place are an opening that all members write alike. The proof needs it once.
"""

from __future__ import annotations

import heapq
import os
import struct
from collections.abc import Callable, Iterable, Iterator, Sequence
from typing import NamedTuple

from engines.formula import Formula

# A chunk's place, and the bytes of its steps and of their hints.
HEADER = struct.Struct("=qqq")
BYTES_A_READ = 1 << 20


class Chunk(NamedTuple):
    place: int
    descriptor: int
    start: int
    hints_start: int
    end: int
    holders: int = 1
    """If above 1, this many members each hold a copy of every live clause from here on."""

    @property
    def is_opening(self) -> bool:
        return self.place < 0

    def steps(self) -> bytes:
        return b"".join(read_file(self.descriptor, self.start, self.hints_start))


def merged_chunks(descriptors: Sequence[int], winner: int) -> Iterator[Chunk]:
    """Yields the chunks in order, up to the winner's last, which ends in the empty clause."""
    writers: set[int] = set()
    for chunk in _in_order(descriptors, winner):
        writers.add(chunk.descriptor)
        if len(writers) == len(descriptors):
            break
    holders = len(writers)
    for chunk in _in_order(descriptors, winner):
        if holders > 1 and not chunk.is_opening:
            yield chunk._replace(holders=holders)
            holders = 1
        else:
            yield chunk


def _in_order(descriptors: Iterable[int], winner: int) -> Iterator[Chunk]:
    end = os.fstat(winner).st_size
    for chunk in heapq.merge(*map(_chunks, descriptors)):
        if not chunk.is_opening or chunk.descriptor == winner:
            yield chunk
        if chunk.descriptor == winner and chunk.end == end:
            return


def _chunks(descriptor: int) -> Iterator[Chunk]:
    start, end = HEADER.size, os.fstat(descriptor).st_size
    while start <= end:
        place, steps, hints = HEADER.unpack(os.pread(descriptor, HEADER.size, start - HEADER.size))
        if min(steps, hints) < 0 or start + steps + hints > end:
            return
        yield Chunk(place, descriptor, start, start + steps, start + steps + hints)
        start += steps + hints + HEADER.size


def transcribed(
    formula: Formula, chunks: Callable[[], Iterable[Chunk]], binary: bool, memory: int
) -> Iterator[bytes]:
    """Yields DRAT or SR in pieces, some empty. Openings are copied, so they must match `binary`."""
    from portfolio.race.proof.transcript import Transcript

    transcript = Transcript(formula, binary, memory)
    for chunk in chunks():
        if chunk.holders > 1:
            transcript.multiply_copies(chunk.holders)
        if not chunk.is_opening:
            transcript.count(chunk.steps())
        yield b""
    for chunk in chunks():
        yield chunk.steps() if chunk.is_opening else transcript.write(chunk.steps())


def read_file(descriptor: int, start: int = 0, end: int | None = None) -> Iterator[bytes]:
    end = os.fstat(descriptor).st_size if end is None else end
    for offset in range(start, end, BYTES_A_READ):
        yield os.pread(descriptor, min(BYTES_A_READ, end - offset), offset)
