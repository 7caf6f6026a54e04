"""The memory of the watch and occurrence lists, and the changes between their modes."""

import cython
from cython.cimports.engines.core.lists import (
    DETACHED,
    ListMode,
    ListsRef,
    Watch,
    WatchListRef,
    WatchRef,
)
from cython.cimports.engines.native import Literal, i64, require, u32
from cython.cimports.engines.structures.memory import release, resize
from cython.cimports.libc.string import memcpy, memmove


@cython.cfunc
@cython.inline
def list_of(lists: ListsRef, literal: Literal) -> WatchListRef:
    return cython.address(lists.by_literal[literal].watches)


@cython.cfunc
def empty_lists(lists: ListsRef, variables: u32, mode: ListMode) -> cython.void:
    for literal in range(2 * variables):
        list_of(lists, literal).size = 0
    lists.mode = mode


@cython.cfunc
def expect_growth(lists: ListsRef, variables: u32, extra: u32, one_in: u32) -> cython.void:
    """Adds to each list's expected size `extra` entries, and one more for every `one_in`."""
    require(lists.mode == DETACHED)
    for literal in range(2 * variables):
        list_of(lists, literal).size += extra + list_of(lists, literal).size // one_in


@cython.cfunc
def lay_out_lists(lists: ListsRef, variables: u32, mode: ListMode) -> cython.void:
    """Leaves every list empty, with room for the entries that it expects."""
    require(lists.mode == DETACHED)
    release_slabs(lists.slabs)
    lists.slabs = cython.NULL
    lists.total = 0
    needed: i64 = 0
    for literal in range(2 * variables):
        needed += list_of(lists, literal).size
    add_slab(lists, needed)
    for literal in range(2 * variables):
        entries = list_of(lists, literal)
        capacity, entries.size = entries.size, 0
        move_list(lists, entries, capacity)
    lists.mode = mode


@cython.cfunc
def grow_list(lists: ListsRef, literal: Literal) -> cython.void:
    move_list(lists, list_of(lists, literal), max(4, 2 * list_of(lists, literal).size))


@cython.cfunc
@cython.inline
def roomy(size: u32) -> u32:
    return size + size // 2 + 2 if size else 0


@cython.cfunc
def pack_lists(lists: ListsRef, variables: u32) -> cython.void:
    """Moves all lists into one new slab, in literal order, if that would halve their space."""
    require(lists.mode != DETACHED)
    needed: i64 = 0
    for literal in range(2 * variables):
        needed += roomy(list_of(lists, literal).size)
    if lists.total - lists.left <= 2 * needed:
        return
    old = lists.slabs
    lists.slabs = cython.NULL
    lists.total = 0
    add_slab(lists, needed)
    for literal in range(2 * variables):
        move_list(lists, list_of(lists, literal), roomy(list_of(lists, literal).size))
    release_slabs(old)


@cython.cfunc
def remove_entry(lists: ListsRef, literal: Literal, clause: u32) -> i64:
    """Removes a watch or an occurrence, keeping the order of the rest. Returns the ticks spent."""
    require(lists.mode != DETACHED)
    entries = list_of(lists, literal)
    place = entries.size - 1
    while entries.data[place].clause != clause:
        require(place > 0)
        place -= 1
    entries.size -= 1
    memmove(entries.data + place, entries.data + place + 1, 8 * (entries.size - place))
    return 1 + (entries.size - place) // 8


@cython.cfunc
def move_list(lists: ListsRef, entries: WatchListRef, capacity: u32) -> cython.void:
    if lists.left < capacity:
        add_slab(lists, capacity + 1024 + lists.total // 4)
    if entries.size:
        memcpy(lists.free, entries.data, entries.size * cython.sizeof(Watch))
    entries.data = lists.free
    entries.capacity = capacity
    lists.free += capacity
    lists.left -= capacity


@cython.cfunc
def add_slab(lists: ListsRef, entries: i64) -> cython.void:
    slab = cython.cast(cython.pp_void, resize(cython.NULL, entries + 1, cython.sizeof(Watch)))
    slab[0] = lists.slabs
    lists.slabs = slab
    lists.free = cython.cast(WatchRef, slab) + 1
    lists.left = entries
    lists.total += entries


@cython.cfunc
def release_slabs(slab: cython.p_void) -> cython.void:
    while slab:
        before = cython.cast(cython.pp_void, slab)[0]
        release(slab)
        slab = before
