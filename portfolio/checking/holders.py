"""By literal, every clause that has it, in order. Made by the first thread that needs them."""

from __future__ import annotations

import cython
from cython.cimports.cpython.pythread import (
    WAIT_LOCK,
    PyThread_acquire_lock,
    PyThread_allocate_lock,
    PyThread_free_lock,
    PyThread_release_lock,
)
from cython.cimports.engines.native import i64, u32
from cython.cimports.portfolio.checking.memory import Owner, allocate, allocate_words
from cython.cimports.portfolio.checking.roots import Roots
from cython.cimports.portfolio.checking.store import literals_at


@cython.final
@cython.cclass
class Holders(Owner):
    def __init__(self, roots: Roots) -> None:
        super().__init__(roots.allowance)
        self.roots, self.lock = roots, PyThread_allocate_lock()
        if not self.lock:
            raise MemoryError

    def __dealloc__(self) -> None:
        if self.lock:
            PyThread_free_lock(self.lock)


@cython.cfunc
@cython.nogil
@cython.exceptval(-1, check=False)
def list_holders(holders: Holders, horizon: u32) -> cython.int:
    PyThread_acquire_lock(holders.lock, WAIT_LOCK)
    try:
        if not holders.horizon:
            fill_lists(holders, min(horizon, holders.roots.end + 1))
    finally:
        PyThread_release_lock(holders.lock)
    return 0


@cython.cfunc
@cython.nogil
@cython.exceptval(-1, check=False)
def fill_lists(holders: Holders, horizon: u32) -> cython.int:
    entries, literals = holders.roots.store.entries, holders.roots.literals
    starts = cython.cast(cython.pointer[i64], allocate(holders, 8 * (literals + 1)))
    for clause in range(1, horizon):
        for literal in literals_at(holders.roots.store, clause)[: entries[clause].size]:
            starts[literal] += 1
    for index in range(literals):
        starts[index + 1] += starts[index]
    clauses = allocate_words(holders, starts[literals])
    clause = horizon
    while clause > 1:
        clause -= 1
        for literal in literals_at(holders.roots.store, clause)[: entries[clause].size]:
            starts[literal] -= 1
            clauses[starts[literal]] = clause
    holders.starts, holders.clauses, holders.horizon = starts, clauses, horizon
    return 0
