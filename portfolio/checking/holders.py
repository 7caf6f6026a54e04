"""Each literal's list of the clauses with it, in order, built by the first thread to need them."""

import cython
from cython.cimports.cpython.pythread import (
    WAIT_LOCK,
    PyThread_acquire_lock,
    PyThread_allocate_lock,
    PyThread_free_lock,
    PyThread_release_lock,
)
from cython.cimports.engines.native import i64, u32
from cython.cimports.portfolio.checking.agenda import Agenda, go_on
from cython.cimports.portfolio.checking.holders import LEVELS
from cython.cimports.portfolio.checking.memory import Owner, allocate, allocate_words
from cython.cimports.portfolio.checking.store import literals_at


@cython.final
@cython.cclass
class Holders(Owner):
    def __init__(self, agenda: Agenda) -> None:
        super().__init__(agenda.allowance)
        self.agenda, self.store, self.lock = agenda, agenda.store, PyThread_allocate_lock()
        if not self.lock:
            raise MemoryError

    def __dealloc__(self) -> None:
        if self.lock:
            PyThread_free_lock(self.lock)


@cython.cfunc
@cython.nogil
@cython.exceptval(-1, check=False)
def list_holders(holders: Holders) -> cython.int:
    PyThread_acquire_lock(holders.lock, WAIT_LOCK)
    try:
        if not holders.horizon:
            fill_lists(holders)
    finally:
        PyThread_release_lock(holders.lock)
    return 0


@cython.cfunc
@cython.nogil
@cython.exceptval(-1, check=False)
def fill_lists(holders: Holders) -> cython.int:
    horizon: u32 = holders.agenda.roots.end + 1
    entries, literals = holders.store.entries, holders.agenda.roots.literals
    starts = cython.cast(cython.pointer[i64], allocate(holders, 8 * (literals + 1)))
    for clause in range(1, horizon):
        go_on(holders.agenda)
        for literal in literals_at(holders.store, clause)[: entries[clause].size]:
            starts[literal] += 1
    for index in range(literals):
        starts[index + 1] += starts[index]
    clauses = allocate_words(holders, starts[literals])
    clause = horizon
    while clause > 1:
        clause -= 1
        go_on(holders.agenda)
        for literal in literals_at(holders.store, clause)[: entries[clause].size]:
            starts[literal] -= 1
            clauses[starts[literal]] = clause
    count: i64 = starts[literals]
    for level in range(LEVELS):
        latest = holders.latest[level] = allocate_words(holders, count // 64 + 1)
        for index in range(count):
            until = holders.latest[level - 1][index] if level else entries[clauses[index]].until
            latest[index >> 6] = max(latest[index >> 6], until)
        count = count // 64 + 1
    holders.starts, holders.clauses, holders.horizon = starts, clauses, horizon
    return 0


@cython.cfunc
@cython.nogil
def next_holder(holders: Holders, literal: u32, passed: cython.pointer[i64], time: u32) -> u32:
    """Returns the literal's next clause that is live at `time`, or 0. `passed` is the cursor.

    A proof may reuse one variable again and again, so `latest` skips long runs of dead clauses.
    """
    start, end = holders.starts[literal], holders.starts[literal + 1]
    index: i64 = start + passed[0]
    while index < end and holders.clauses[index] < time:
        bits: cython.int = 0
        while bits < 6 * LEVELS and holders.latest[bits // 6][index >> (bits + 6)] < time:
            bits += 6
        clause = holders.clauses[index]
        index = ((index >> bits) + 1) << bits
        if not bits and holders.store.entries[clause].until >= time:
            passed[0] = index - start
            return clause
    return 0
