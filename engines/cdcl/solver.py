"""The state of a CDCL search (its fields are in solver.pxd), and the memory of its watch lists."""

from __future__ import annotations

import cython
from cython.cimports.engines.cdcl.solver import Watch, WatchListRef, WatchRef
from cython.cimports.engines.contract import Engine
from cython.cimports.engines.memory import release, resize
from cython.cimports.engines.native import i64, u32
from cython.cimports.libc.string import memcpy


@cython.cclass
class Solver(Engine):
    pass


@cython.cfunc
def add_slab(s: Solver, watches: i64) -> cython.void:
    slab = cython.cast(cython.pp_void, resize(cython.NULL, watches + 1, cython.sizeof(Watch)))
    slab[0] = s.watch_space.slabs
    s.watch_space.slabs = slab
    s.watch_space.free = cython.cast(WatchRef, slab) + 1
    s.watch_space.left = watches
    s.watch_space.total += watches


@cython.cfunc
def move_watches(s: Solver, watches: WatchListRef, capacity: u32) -> cython.void:
    if s.watch_space.left < capacity:
        add_slab(s, capacity + 1024 + s.watch_space.total // 4)
    if watches.size:
        memcpy(s.watch_space.free, watches.data, watches.size * cython.sizeof(Watch))
    watches.data = s.watch_space.free
    watches.capacity = capacity
    s.watch_space.free += capacity
    s.watch_space.left -= capacity


@cython.cfunc
def grow_watches(s: Solver, watches: WatchListRef) -> cython.void:
    move_watches(s, watches, max(4, 2 * watches.size))


@cython.cfunc
@cython.inline
def roomy(size: u32) -> u32:
    return size + size // 2 + 2 if size else 0


@cython.cfunc
def pack_watches(s: Solver) -> cython.void:
    """Moves all lists into one new slab, in literal order, if that would halve their space."""
    needed: i64 = 0
    for literal in range(2 * s.variables):
        needed += roomy(s.watches[literal].size)
    if s.watch_space.total - s.watch_space.left <= 2 * needed:
        return
    old = s.watch_space.slabs
    s.watch_space.slabs = cython.NULL
    s.watch_space.total = 0
    add_slab(s, needed)
    for literal in range(2 * s.variables):
        move_watches(s, s.watches + literal, roomy(s.watches[literal].size))
    while old:
        before = cython.cast(cython.pp_void, old)[0]
        release(old)
        old = before
