"""Rings of clauses, each with one writer, any number of readers, and no lock.

A record is a word for size, glue and serial number, a digest, and the literals. It counts only once
its writer has moved its counter past it, so a writer that dies half way leaves nothing. Writers
never wait: a reader that falls a whole ring behind loses those clauses.

A paced race caps the words written in each period, so that the last `KEPT_PERIODS` batches fit.
Readers skip every batch that a writer could have overwritten by running as far ahead as allowed.
"""

import cython
from cython.cimports.engines.native import NONE, Literals, i64, require, u32, u64
from cython.cimports.engines.sharing.link import (
    KEPT_PERIODS,
    LONGEST_SHARED,
    RING_WORDS,
    Batch,
    LinkRef,
    Reading,
    fence,
    load_shared,
    store_shared,
)
from cython.cimports.engines.sharing.pace import LAG, last_readable
from cython.cimports.engines.structures.memory import (
    StackRef,
    allocate,
    allocate_words,
    push,
    reserve,
)
from cython.cimports.engines.structures.randomness import hash_word
from cython.cimports.libc.string import memmove

RECENT_BITS = cython.declare(cython.int, 16)
# A writer may already be overwriting this many words past its counter.
LONGEST_RECORD = cython.declare(u64, LONGEST_SHARED + 2)
MOST_IN_A_BATCH = cython.declare(u64, (RING_WORDS - LONGEST_RECORD) // KEPT_PERIODS)


@cython.cfunc
def open_rings(link: LinkRef) -> cython.void:
    link.readings = cython.cast(
        cython.pointer[Reading], allocate(link.members, cython.sizeof(Reading))
    )
    link.recent = allocate_words(1 << RECENT_BITS)
    own = link.published + link.member
    link.own_facts, link.serial = own.facts, own.serial


@cython.cfunc
@cython.inline
def ring_size(link: LinkRef) -> u64:
    """Only a paced race needs the whole ring. Elsewhere the unused part costs no memory."""
    return RING_WORDS if link.pace.clock else RING_WORDS // 4


@cython.cfunc
@cython.inline
def digest_of(literals: Literals, size: u32) -> u32:
    """Returns a hash of the clause that ignores the order of its literals, and is never 0."""
    total: u32 = 0
    for literal in literals[:size]:
        total += hash_word(literal) >> 32
    return total | 1


@cython.cfunc
@cython.inline
def is_news(link: LinkRef, digest: u32) -> cython.bint:
    """Tests and records a digest. The filter forgets, so a much later repeat counts as new."""
    slot = link.recent + (digest >> (32 - RECENT_BITS))
    news: cython.bint = slot[0] != digest
    slot[0] = digest
    return news


@cython.cfunc
def stage(link: LinkRef, literals: Literals, size: u32, glue: u32) -> cython.bint:
    """Queues a clause, unless it was sent or received lately or the outbox would fill a ring."""
    require(0 < size <= LONGEST_SHARED)
    digest = digest_of(literals, size)
    if cython.cast(u64, link.outbox.size) > ring_size(link) or not is_news(link, digest):
        return False
    push(link.outbox, size | (glue << 8) | (link.serial << 16))
    link.serial += 1
    push(link.outbox, digest)
    for literal in literals[:size]:
        push(link.outbox, literal)
    return True


@cython.cfunc
@cython.inline
def batch_of(link: LinkRef, member: i64, period: i64) -> cython.pointer[Batch]:
    return link.batches + member * KEPT_PERIODS + period % KEPT_PERIODS


@cython.cfunc
def publish(link: LinkRef) -> cython.void:
    """Moves the outbox into the ring. What does not fit this period's batch waits for the next."""
    ring = link.rings + cython.cast(i64, link.member) * RING_WORDS
    counter = cython.address(link.published[link.member].words)
    mask: u64 = ring_size(link) - 1
    outbox, batch = link.outbox, batch_of(link, link.member, link.pace.period)
    if batch.period != link.pace.period:
        batch[0] = Batch(period=link.pace.period, start=counter[0], end=counter[0])
    start: i64 = 0
    while start < outbox.size:
        words: i64 = 2 + (outbox.data[start] & 0xFF)
        if link.pace.clock and batch.end + words > batch.start + MOST_IN_A_BATCH:
            memmove(outbox.data, outbox.data + start, 4 * (outbox.size - start))
            break
        batch.end = counter[0]
        for word in outbox.data[start : start + words]:
            ring[batch.end & mask] = word
            batch.end += 1
        store_shared(counter, batch.end)
        fence()
        start += words
    outbox.size -= start
    link.published[link.member].serial = link.serial


@cython.cfunc
def has_unread(link: LinkRef, sender: u32) -> cython.bint:
    reading = link.readings + sender
    if not link.pace.clock:
        return reading.cursor < load_shared(cython.address(link.published[sender].words))
    reading.period = max(reading.period, link.pace.period + LAG - KEPT_PERIODS)
    while reading.cursor >= reading.end and reading.period <= last_readable(link.pace):
        batch = batch_of(link, sender, reading.period)
        if batch.period == reading.period:
            reading.cursor, reading.end = batch.start, batch.end
        reading.period += 1
    return reading.cursor < reading.end


@cython.cfunc
def receive(link: LinkRef, sender: u32, clause: StackRef) -> u32:
    """Puts the sender's next new clause into `clause`, and returns its glue; or returns NONE."""
    ring = link.rings + cython.cast(i64, sender) * RING_WORDS
    reading = link.readings + sender
    mask: u64 = ring_size(link) - 1
    reserve(clause, LONGEST_SHARED)
    while has_unread(link, sender):
        start: u64 = reading.cursor
        head: u32 = ring[start & mask]
        digest: u32 = ring[(start + 1) & mask]
        clause.size = min(head & 0xFF, LONGEST_SHARED)
        for index in range(clause.size):
            clause.data[index] = ring[(start + 2 + index) & mask]
        # The writer never waits, so check after copying that it has not reached this record.
        fence()
        published = load_shared(cython.address(link.published[sender].words))
        overrun: cython.bint = published + LONGEST_RECORD > start + ring_size(link)
        # The digest also guards against a crashing worker that corrupts the shared memory.
        if overrun or not clause.size or digest != digest_of(clause.data, clause.size):
            reading.cursor = published
            break
        reading.cursor = start + 2 + clause.size
        link.missed += ((head >> 16) - reading.serial) & 0xFFFF
        reading.serial = (head >> 16) + 1
        if is_news(link, digest):
            return (head >> 8) & 0xFF
        link.repeats += 1
    return NONE
