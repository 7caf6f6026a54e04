"""Which lemmas the refutation needs, and which thread checks each.

The latest go first, since a lemma needs only earlier ones. Threads stay near each other, so that
each can search with about the clauses that were live at the time.
"""

from __future__ import annotations

import cython
from cython.cimports.cpython.pythread import (
    WAIT_LOCK,
    PyThread_acquire_lock,
    PyThread_allocate_lock,
    PyThread_free_lock,
    PyThread_release_lock,
)
from cython.cimports.engines.native import i64, u8, u32, u64
from cython.cimports.portfolio.checking.agenda import (
    BY_HINTS,
    BY_RAT,
    BY_SEARCH,
    BY_WITNESS,
    Batch,
    leading_zeros,
    peek_bits,
    peek_flag,
    swap_bits,
    swap_flag,
    swap_number,
)
from cython.cimports.portfolio.checking.memory import Owner, allocate
from cython.cimports.portfolio.checking.roots import Roots
from cython.cimports.posix.unistd import usleep

WORDS_IN_REACH = cython.declare(i64, 1024)
# In microseconds.
FIRST_WAIT = cython.declare(cython.int, 50)
LONGEST_WAIT = cython.declare(cython.int, 2000)


class Abandoned(Exception):
    """Raised to stop a thread in the middle of a lemma."""


@cython.final
@cython.cclass
class Agenda(Owner):
    def __init__(self, roots: Roots, threads: i64) -> None:
        super().__init__(roots.allowance)
        self.roots, self.store, self.threads = roots, roots.store, threads
        self.top = roots.end >> 6
        self.needed = cython.cast(cython.pointer[u8], allocate(self, roots.end + 1))
        self.checked = cython.cast(cython.pointer[u8], allocate(self, roots.end + 1))
        self.needed_units = cython.cast(cython.pointer[u8], allocate(self, roots.literals))
        self.waiting = cython.cast(cython.pointer[u64], allocate(self, 8 * (self.top + 1)))
        self.in_hand = cython.cast(cython.pointer[i64], allocate(self, 8 * threads))
        for thread in range(threads):
            self.in_hand[thread] = -1
        self.lock = PyThread_allocate_lock()
        if not self.lock:
            raise MemoryError

    def __dealloc__(self) -> None:
        if self.lock:
            PyThread_free_lock(self.lock)

    def stop(self) -> None:
        swap_flag(cython.address(self.stopped), True)

    def stop_at(self, sound_below: u32) -> None:
        swap_number(cython.address(self.sound_below), sound_below)

    def unreached(self) -> range:
        """Returns the lemmas, needed or not, that the threads have yet to reach and may fail."""
        first = max(self.store.inputs + 1, self.sound_below)
        return range(first, min(64 * (self.top + 1), self.roots.end + 1))

    def take_over(self, other: Agenda) -> bool:
        """Counts all lemmas up to the last unchecked needed one as needed.

        It takes their results from `other`, and returns whether there was any such lemma.
        """
        is_open: cython.bint = False
        for lemma in range(cython.cast(i64, self.roots.end), self.store.inputs, -1):
            is_open |= self.needed[lemma] and not self.checked[lemma]
            if is_open:
                self.needed[lemma], self.checked[lemma] = True, other.checked[lemma]
        return is_open

    def counts(self) -> dict[str, int]:
        counts = cython.declare(i64[5], [0, 0, 0, 0, 0])
        for lemma in range(self.store.inputs + 1, self.roots.end + 1):
            counts[self.checked[lemma]] += 1
        ways = {"hints": BY_HINTS, "search": BY_SEARCH, "RAT": BY_RAT, "SR": BY_WITNESS}
        return {name: counts[way] for name, way in ways.items()}

    def is_done(self) -> bool:
        """Verifies, after the threads have ended, that every needed lemma was checked."""
        for lemma in range(self.store.inputs + 1, self.roots.end + 1):
            if self.needed[lemma] and not self.checked[lemma]:
                return False
        return True


@cython.cfunc
@cython.nogil
def next_lemma(agenda: Agenda, thread: i64, batch: cython.pointer[Batch]) -> u32:
    """Returns the thread's next lemma, or 0 once all are checked or the agenda is stopped."""
    wait: cython.int = FIRST_WAIT
    while not peek_flag(cython.address(agenda.stopped)):
        if batch.word >= 0 and peek_bits(agenda.waiting + batch.word):
            batch.bits |= swap_bits(agenda.waiting + batch.word, 0)
        if batch.bits:
            bit: cython.int = 63 - leading_zeros(batch.bits)
            batch.bits ^= cython.cast(u64, 1) << bit
            return 64 * batch.word + bit
        PyThread_acquire_lock(agenda.lock, WAIT_LOCK)
        take_batch(agenda, thread, batch)
        PyThread_release_lock(agenda.lock)
        if not batch.horizon:
            break
        if batch.word < 0:
            usleep(wait)
            wait = min(2 * wait, LONGEST_WAIT)
    return 0


@cython.cfunc
@cython.nogil
@cython.exceptval(-1, check=False)
def abandon() -> cython.int:
    with cython.gil:
        raise Abandoned


@cython.cfunc
@cython.nogil
def take_batch(agenda: Agenda, thread: i64, batch: cython.pointer[Batch]) -> cython.void:
    # The caller holds the lock. Lemmas need only earlier ones, and `top` never sinks below a word
    # in hand. So no lemma above `top` can become needed, and all are checked once it is negative.
    agenda.in_hand[thread] = batch.word = -1
    highest: i64 = -1
    for word in agenda.in_hand[: agenda.threads]:
        highest = max(highest, word)
    while agenda.top > highest and not peek_bits(agenda.waiting + agenda.top):
        agenda.top -= 1
    batch.horizon = 64 * (agenda.top + 1)
    for word in range(agenda.top, max(agenda.top - WORDS_IN_REACH, -1), -1):
        if peek_bits(agenda.waiting + word):
            agenda.in_hand[thread] = batch.word = word
            batch.bits = swap_bits(agenda.waiting + word, 0)
            return
