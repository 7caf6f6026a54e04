"""One thread's watched clauses: those live at any time from its earliest lemma to the horizon."""

import cython
from cython.cimports.engines.native import NONE, i64, u32
from cython.cimports.libc.string import memcpy, memmove, memset
from cython.cimports.portfolio.checking.agenda import Agenda, go_on, peek_flag
from cython.cimports.portfolio.checking.memory import Owner, allocate, append, reserve, run_out
from cython.cimports.portfolio.checking.store import literals_at
from cython.cimports.portfolio.checking.watches import (
    HEADER_WORDS,
    WatchList,
    copy_at,
    literals_in,
    watch,
    watchers_in,
)

# The lists are laid out anew after this much work for each word that the last layout touched.
WORK_A_WORD = cython.declare(i64, 40)


@cython.cclass
class Watches(Owner):
    """It allocates nothing until it is first used."""

    def __init__(self, agenda: Agenda) -> None:
        super().__init__(agenda.allowance)
        self.agenda, self.roots, self.store = agenda, agenda.roots, agenda.store
        self.deaths_left = self.store.deaths.size


@cython.cfunc
@cython.nogil
@cython.exceptval(-1, check=False)
def cover(watches: Watches, time: u32, horizon: u32) -> cython.int:
    """Brings back the clauses that were deleted since `time`. Copies may move."""
    watches.horizon = min(horizon, watches.roots.end + 1)
    entries, deaths = watches.store.entries, watches.store.deaths.data
    while watches.deaths_left and deaths[watches.deaths_left - 1] >= time:
        watches.deaths_left -= 2
        clause, until = deaths[watches.deaths_left], deaths[watches.deaths_left + 1]
        if watches.lists and clause < watches.horizon and entries[clause].until == until:
            watch_copy(watches, copy_clause(watches, clause))
            watches.work_left -= WORK_A_WORD * entries[clause].size
    if not watches.lists:
        size: i64 = 2 * watches.roots.literals * cython.sizeof(WatchList)
        watches.lists = cython.cast(cython.pointer[WatchList], allocate(watches, size))
        append(watches, watches.copies, 0)
        for clause in range(1, watches.horizon):
            if entries[clause].until >= time and entries[clause].size > 1:
                copy_clause(watches, clause)
    if watches.work_left <= 0:
        lay_out(watches)
    return 0


@cython.cfunc
@cython.nogil
@cython.exceptval(-1, check=False)
def copy_clause(watches: Watches, clause: u32) -> i64:
    """Copies a clause. It watches the two literals that turn false last, which suits any time."""
    go_on(watches.agenda)
    entry, offset = watches.store.entries + clause, watches.copies.size
    if offset + HEADER_WORDS + entry.size >= NONE:
        run_out()
    reserve(watches, watches.copies, HEADER_WORDS + entry.size)
    watches.copies.size += HEADER_WORDS + entry.size
    copy = copy_at(watches, offset)
    copy.number, copy.until, copy.size = clause, entry.until, entry.size
    copy.needed = peek_flag(watches.agenda.needed + clause)
    literals, since = literals_in(copy), watches.roots.since
    memcpy(literals, literals_at(watches.store, clause), 4 * cython.cast(i64, entry.size))
    for place in range(2):
        index: u32 = place + 1
        while index < entry.size and since[literals[place] ^ 1] != NONE:
            if since[literals[index] ^ 1] > since[literals[place] ^ 1]:
                literals[place], literals[index] = literals[index], literals[place]
            index += 1
    return offset


@cython.cfunc
@cython.nogil
@cython.exceptval(-1, check=False)
def watch_copy(watches: Watches, offset: u32) -> cython.int:
    copy = copy_at(watches, offset)
    watch(watches, 2 * copy.literals[0] + copy.needed, copy.literals[1], offset)
    return watch(watches, 2 * copy.literals[1] + copy.needed, copy.literals[0], offset)


@cython.cfunc
@cython.nogil
@cython.exceptval(-1, check=False)
def widen(watches: Watches, full: cython.pointer[WatchList]) -> cython.int:
    start: i64 = take_room(watches, 2 * cython.cast(i64, full.size) + 2)
    memcpy(
        watches.pool.data + 2 * start, watchers_in(watches, full), 8 * cython.cast(i64, full.size)
    )
    full.start, full.capacity = start, 2 * full.size + 2
    return 0


@cython.cfunc
@cython.nogil
@cython.inline
@cython.exceptval(-1, check=False)
def take_room(watches: Watches, watchers: i64) -> i64:
    start: i64 = watches.pool.size // 2
    if start + watchers >= NONE:
        run_out()
    reserve(watches, watches.pool, 2 * watchers)
    watches.pool.size += 2 * watchers
    return start


@cython.cfunc
@cython.nogil
@cython.exceptval(-1, check=False)
def lay_out(watches: Watches) -> cython.int:
    """Rebuilds the lists, dropping copies past the horizon and updating which ones are needed."""
    lists, count = watches.lists, 2 * watches.roots.literals
    if watches.pool.size:
        memset(lists, 0, count * cython.sizeof(WatchList))
    offset: i64 = 1
    end: i64 = 1
    while offset < watches.copies.size:
        go_on(watches.agenda)
        copy = copy_at(watches, offset)
        words: i64 = HEADER_WORDS + copy.size
        offset += words
        if copy.number < watches.horizon:
            copy.needed |= peek_flag(watches.agenda.needed + copy.number)
            lists[2 * copy.literals[0] + copy.needed].capacity += 1
            lists[2 * copy.literals[1] + copy.needed].capacity += 1
            if end + words != offset:
                memmove(copy_at(watches, end), copy, 4 * words)
            end += words
    watches.copies.size = end
    total: i64 = 0
    for index in range(count):
        lists[index].capacity += lists[index].capacity // 2
        lists[index].start = total
        total += lists[index].capacity
    watches.pool.size = 0
    take_room(watches, total + 1)
    offset = 1
    while offset < end:
        go_on(watches.agenda)
        watch_copy(watches, offset)
        offset += HEADER_WORDS + copy_at(watches, offset).size
    watches.work_left = WORK_A_WORD * (end + count)
    return 0
