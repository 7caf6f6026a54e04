"""The state of a CDCL search (its fields are in solver.pxd), its watch memory and its proof."""

from __future__ import annotations

from collections.abc import Mapping
from typing import Any

import cython
from cython.cimports.engines.cdcl.restarts import RestartPolicy
from cython.cimports.engines.cdcl.solver import (
    BINARY,
    Settings,
    Watch,
    WatchListRef,
    WatchRef,
    clause_at,
    forget_recent,
    literals_in,
    public_literal,
    public_name,
)
from cython.cimports.engines.contract import Engine
from cython.cimports.engines.formula import Formula
from cython.cimports.engines.native import NONE, Literal, Literals, i64, is_negative, u32
from cython.cimports.engines.records.events import PROPAGATION, ROOT_UNIT, emit
from cython.cimports.engines.records.proof import begin_step, end_step, put_literal
from cython.cimports.engines.structures.memory import push, release, resize
from cython.cimports.libc.string import memcpy

from engines.catalogue import create_rule


@cython.cclass
class Solver(Engine):
    def __init__(self, formula: Formula, options: Mapping[str, Any], seed: int) -> None:
        super().__init__(formula, options, seed)
        self.settings = cython.cast(Settings, options)
        self.rule = create_rule(formula, options)
        self.restarts = RestartPolicy(options)
        self.ignored = self.disordered_from = NONE
        self.binary_conflict[0].size = 2
        forget_recent(self)
        self.core_glue = 2
        self.useful_glue = 6
        self.longest_resolvent = 100
        self.most_occurrences = 2000
        self.resolvent_room = NONE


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
    release_slabs(old)


@cython.cfunc
def lay_out_watches(s: Solver) -> cython.void:
    """Empties every list, and gives it room for as many watches as its `size` says."""
    release_slabs(s.watch_space.slabs)
    s.watch_space.slabs = cython.NULL
    s.watch_space.total = 0
    needed: i64 = 0
    for literal in range(2 * s.variables):
        needed += s.watches[literal].size
    add_slab(s, needed)
    for literal in range(2 * s.variables):
        capacity = s.watches[literal].size
        s.watches[literal].size = 0
        move_watches(s, s.watches + literal, capacity)


@cython.cfunc
def release_slabs(slab: cython.p_void) -> cython.void:
    while slab:
        before = cython.cast(cython.pp_void, slab)[0]
        release(slab)
        slab = before


@cython.cfunc
def log_step(s: Solver, deletion: cython.bint, literals: Literals, size: i64) -> cython.void:
    begin_step(s.proof, deletion, size)
    for literal in literals[:size]:
        put_literal(s.proof, public_name(s, literal), is_negative(literal))
    end_step(s.proof)


@cython.cfunc
def trace_implied(s: Solver, literal: Literal, level: u32, reason: u32) -> cython.void:
    emit(s.events, PROPAGATION if level else ROOT_UNIT, level)
    push(s.events, public_literal(s, literal))
    if reason & BINARY:
        push(s.events, public_literal(s, reason ^ BINARY))
    elif reason != NONE:
        for other in literals_in(clause_at(s, reason))[: clause_at(s, reason).size]:
            if other != literal:
                push(s.events, public_literal(s, other))
    push(s.events, 0)
