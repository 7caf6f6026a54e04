"""The clauses that cross the network in one round."""

from __future__ import annotations

import zlib
from array import array
from collections.abc import Iterable

from engines.gateway import Shared

# A node sends or receives at most 64 KiB of clauses a round, before packing and besides facts.
MOST_WORDS = 16_384


def facts_among(clauses: Iterable[Shared]) -> list[Shared]:
    """Returns the units and the halves of equivalences, which must never be lost."""
    return list(dict.fromkeys(clause for clause in clauses if not clause[0]))


def best_of(clauses: Iterable[Shared]) -> list[Shared]:
    """Returns all facts, and then the shortest other clauses that fit, without duplicates."""
    offered = list(clauses)
    distinct = {frozenset(clause[1:]): clause for clause in offered if clause[0]}
    best, room = facts_among(offered), MOST_WORDS
    for clause in sorted(distinct.values(), key=lambda clause: (len(clause), clause[0])):
        room -= len(clause) + 1
        if room < 0:
            break
        best.append(clause)
    return best


def pack(clauses: list[Shared]) -> bytes:
    words = array("I", [word for clause in clauses for word in (len(clause), *clause)])
    return zlib.compress(words, 1) if clauses else b""


def unpack(batch: bytes) -> list[Shared]:
    words, clauses, start = array("I", zlib.decompress(batch) if batch else b""), [], 0
    while start < len(words):
        end = start + 1 + words[start]
        clauses.append(tuple(words[start + 1 : end]))
        start = end
    return clauses
