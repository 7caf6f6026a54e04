"""The clauses that cross the network in one round.

A batch is 32-bit words: for each clause its size, its glue, and its literals in the engines'
numbering. Glue 0 marks a unit or half of an equivalence, which must never be lost.
"""

import zlib
from collections.abc import Iterable

import cython
from cython.cimports.engines.native import Literals, i64, u32, u64
from cython.cimports.engines.sharing.link import LONGEST_SHARED
from cython.cimports.engines.structures.randomness import hash_word

# A node sends or receives at most 64 KiB of clauses a round, before packing and besides facts.
MOST_WORDS = 16_384
# Clauses are ranked by size and then by glue, and facts come first.
RANKS = cython.declare(i64, (LONGEST_SHARED + 1) ** 2)


def pack(batch: bytes) -> bytes:
    return zlib.compress(batch, 1) if batch else b""


def unpack(packed: bytes) -> bytes:
    return zlib.decompress(packed) if packed else b""


def facts_among(batch: bytes) -> bytes:
    return best_of([batch], 0)


def best_of(batches: Iterable[bytes], room: i64 = MOST_WORDS) -> bytes:
    """Returns all facts, and then the shortest other clauses that fit, without duplicates."""
    offered: bytes = b"".join(batches)
    words = cython.cast(Literals, cython.cast(cython.p_char, offered))
    ranked = in_order_of_rank(words, len(offered) // 4)
    starts = cython.cast(Literals, cython.cast(cython.p_char, ranked))
    count: i64 = len(ranked) // 4
    # The table stays at most half full.
    slots: i64 = 2 * count + 1
    table, best = bytearray(8 * slots), bytearray()
    digests = cython.cast(cython.pointer[u64], cython.cast(cython.p_char, table))
    for start in starts[:count]:
        size: i64 = 2 + words[start]
        if words[start + 1] and size > room:
            break
        if is_first(digests, slots, words + start):
            room -= size if words[start + 1] else 0
            best += cython.cast(cython.p_char, words + start)[: 4 * size]
    return bytes(best)


@cython.cfunc
@cython.exceptval(check=True)
def in_order_of_rank(words: Literals, size: i64) -> bytearray:
    """Returns the start of each clause, as words, by a counting sort."""
    counts = bytearray(4 * (RANKS + 1))
    firsts = cython.cast(Literals, cython.cast(cython.p_char, counts))
    start: i64 = 0
    while start < size:
        if not 0 < words[start] <= min(size - start - 2, LONGEST_SHARED):
            raise ValueError("a batch of clauses is damaged")
        firsts[rank_of(words + start) + 1] += 1
        start += 2 + words[start]
    for rank in range(RANKS):
        firsts[rank + 1] += firsts[rank]
    ranked = bytearray(4 * firsts[RANKS])
    starts = cython.cast(Literals, cython.cast(cython.p_char, ranked))
    start = 0
    while start < size:
        starts[firsts[rank_of(words + start)]] = start
        firsts[rank_of(words + start)] += 1
        start += 2 + words[start]
    return ranked


@cython.cfunc
def rank_of(clause: Literals) -> i64:
    glue: i64 = min(clause[1], cython.cast(u32, LONGEST_SHARED))
    return clause[0] * (LONGEST_SHARED + 1) + glue if glue else 0


@cython.cfunc
def is_first(digests: cython.pointer[u64], slots: i64, clause: Literals) -> cython.bint:
    """Tests and records a digest that ignores the order of the literals."""
    digest: u64 = 0
    for literal in clause[2 : 2 + clause[0]]:
        digest += hash_word(hash_word(literal) + 1)
    digest |= 1
    slot: i64 = (digest >> 1) % slots
    while digests[slot] and digests[slot] != digest:
        slot = (slot + 1) % slots
    first: cython.bint = not digests[slot]
    digests[slot] = digest
    return first
