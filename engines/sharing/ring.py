"""Rings of clauses, each with one writer, any number of readers, and no lock.

A record is a word for size and glue, a digest, and the literals. It counts only once its writer has
moved its tally past it, so a writer that dies half way leaves nothing. Writers never wait: a reader
that falls a whole ring behind loses those clauses.
"""

from __future__ import annotations

import cython
from cython.cimports.engines.native import NONE, Literals, i64, require, u32, u64, variable_of
from cython.cimports.engines.sharing.link import (
    LONGEST_SHARED,
    RING_WORDS,
    LinkRef,
    fence,
    load_shared,
    store_shared,
    take_ticket,
)
from cython.cimports.engines.structures.memory import (
    StackRef,
    allocate,
    allocate_words,
    push,
    reserve,
)
from cython.cimports.engines.structures.randomness import hash_word

RECENT_BITS = cython.declare(cython.int, 16)
# A writer may be busy with this many words past its tally.
LONGEST_RECORD = cython.declare(u64, LONGEST_SHARED + 2)


@cython.cfunc
def open_rings(link: LinkRef) -> cython.void:
    link.cursors = cython.cast(cython.pointer[u64], allocate(link.members, 8))
    link.recent = allocate_words(1 << RECENT_BITS)
    take_ticket(cython.address(link.hall.sharers))


@cython.cfunc
@cython.inline
def digest_of(literals: Literals, size: u32) -> u32:
    """Independent of order, and never 0."""
    total: u32 = 0
    for literal in literals[:size]:
        total += hash_word(literal) >> 32
    return total | 1


@cython.cfunc
@cython.inline
def is_news(link: LinkRef, digest: u32) -> cython.bint:
    """The filter forgets, so a clause that is learned again much later is passed on again."""
    slot = link.recent + (digest >> (32 - RECENT_BITS))
    news: cython.bint = slot[0] != digest
    slot[0] = digest
    return news


@cython.cfunc
def stage(link: LinkRef, literals: Literals, size: u32, glue: u32) -> cython.bint:
    """Queues a clause, unless it has passed through lately."""
    require(0 < size <= LONGEST_SHARED)
    digest = digest_of(literals, size)
    if not is_news(link, digest):
        return False
    push(link.outbox, size | (glue << 8))
    push(link.outbox, digest)
    for literal in literals[:size]:
        push(link.outbox, literal)
    return True


@cython.cfunc
def publish(link: LinkRef) -> cython.void:
    ring = link.rings + cython.cast(i64, link.member) * RING_WORDS
    tally = cython.address(link.tallies[link.member].published)
    start: i64 = 0
    while start < link.outbox.size:
        end: u64 = tally[0]
        words: i64 = 2 + (link.outbox.data[start] & 0xFF)
        for word in link.outbox.data[start : start + words]:
            ring[end % RING_WORDS] = word
            end += 1
        store_shared(tally, end)
        fence()
        start += words
    link.outbox.size = 0


@cython.cfunc
def receive(link: LinkRef, sender: u32, clause: StackRef, variables: u32) -> u32:
    """Puts the sender's next new clause into `clause`, and returns its glue; or returns NONE."""
    ring = link.rings + cython.cast(i64, sender) * RING_WORDS
    tally = cython.address(link.tallies[sender].published)
    cursor = link.cursors + sender
    reserve(clause, LONGEST_SHARED)
    while cursor[0] < load_shared(tally):
        start: u64 = cursor[0]
        head: u32 = ring[start % RING_WORDS]
        digest: u32 = ring[(start + 1) % RING_WORDS]
        clause.size = min(head & 0xFF, LONGEST_SHARED)
        whole: cython.bint = clause.size > 0
        for index in range(clause.size):
            clause.data[index] = ring[(start + 2 + index) % RING_WORDS]
            whole &= variable_of(clause.data[index]) < variables
        fence()
        published = load_shared(tally)
        whole &= published + LONGEST_RECORD <= start + RING_WORDS
        # The digest also guards against a worker that scribbles as it crashes.
        if not whole or digest != digest_of(clause.data, clause.size):
            cursor[0] = published
            break
        cursor[0] = start + 2 + clause.size
        if is_news(link, digest):
            return (head >> 8) & 0xFF
    return NONE
