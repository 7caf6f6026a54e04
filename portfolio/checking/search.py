"""Finds the hints that a lemma came without, by unit propagation."""

import cython
from cython.cimports.engines.native import i8, i64, u8, u32
from cython.cimports.portfolio.checking.memory import allocate, allocate_words, append, prefetch
from cython.cimports.portfolio.checking.roots import is_fixed
from cython.cimports.portfolio.checking.search import PIECE
from cython.cimports.portfolio.checking.watches import (
    Watcher,
    Watches,
    copy_at,
    cover,
    literals_in,
    watch,
    watch_copy,
    watchers_in,
)

# For this many literals, visit unneeded clauses too. They refute most steps of a simplifier.
NEAR = cython.declare(i64, 8)
# This bit marks a copy on the stack of `trace`, to be listed after all its antecedents.
LISTED = cython.declare(u32, 1 << 31)


@cython.final
@cython.cclass
class Search(Watches):
    pass


@cython.cfunc
@cython.nogil
@cython.exceptval(-1, check=False)
def move_to(search: Search, time: u32, horizon: u32) -> cython.int:
    """Resets the assignment to the literals that the forward pass fixed before `time`."""
    is_new: cython.bint = not search.lists
    if is_new:
        literals: i64 = search.roots.literals
        search.truth = cython.cast(cython.pointer[i8], allocate(search, literals))
        search.traced = cython.cast(cython.pointer[u8], allocate(search, literals // 2))
        search.reasons = allocate_words(search, literals // 2)
        search.trail = allocate_words(search, literals // 2)
    cover(search, time, horizon)
    units, fixed = search.roots.trail, search.fixed
    while fixed and not is_fixed(search.roots, units[fixed - 1], time):
        fixed -= 1
    unwind(search, fixed)
    # No clause is live at time 0, so these visits only move watches.
    search.time = 0
    while fixed < search.roots.size and is_fixed(search.roots, units[fixed], time):
        assign(search, units[fixed], 0)
        for kind in range(0 if is_new else 2):
            visit(search, units[fixed] ^ 1, kind)
        fixed += 1
    search.time = time
    search.fixed = search.heads[0] = search.heads[1] = fixed
    return 0


@cython.cfunc
@cython.nogil
@cython.inline
def assign(search: Search, literal: u32, reason: u32) -> cython.void:
    search.truth[literal], search.truth[literal ^ 1] = 1, -1
    search.reasons[literal >> 1] = reason
    search.trail[search.size] = literal
    search.size += 1
    prefetch(search.lists + 2 * (literal ^ 1))


@cython.cfunc
@cython.nogil
def unwind(search: Search, size: i64) -> cython.void:
    """Cuts the trail back to `size`, which must be a size at which propagation was complete."""
    for literal in search.trail[size : search.size]:
        search.truth[literal] = search.truth[literal ^ 1] = 0
    search.size = search.heads[0] = search.heads[1] = size


@cython.cfunc
@cython.nogil
@cython.exceptval(-1, check=False)
def refute(search: Search, literals: cython.pointer[u32], size: i64) -> cython.int:
    """Also assumes `literals` false, and propagates. On a conflict, `hints` has its causes."""
    search.hints.size = 0
    for literal in literals[:size]:
        if search.truth[literal] > 0:
            trace(search, search.reasons[literal >> 1])
            return True
        if not search.truth[literal]:
            assign(search, literal ^ 1, 0)
    heads, near = search.heads, search.size + NEAR
    conflict: i64 = 0
    while not conflict and min(heads[0], heads[1]) < search.size:
        # Needed clauses go first, which keeps down the lemmas to check.
        kind: cython.int = heads[1] < search.size and (heads[1] <= heads[0] or heads[0] >= near)
        heads[kind] += 1
        conflict = visit(search, search.trail[heads[kind] - 1] ^ 1, kind)
    trace(search, conflict)
    return conflict != 0


@cython.cfunc
@cython.nogil
@cython.inline
@cython.exceptval(-1, check=False)
def visit(search: Search, false_literal: u32, kind: u32) -> i64:
    """Visits one watch list of a false literal. Returns the offset of a conflicting copy, or 0.

    A long list is taken in pieces from its end, where the likeliest clauses are. Otherwise a proof
    in which all lemmas share a literal would take quadratic time.
    """
    left: i64 = search.lists[2 * false_literal + kind].size
    conflict: i64 = 0
    while left and not conflict:
        size: i64 = min(left, PIECE)
        left -= size
        conflict = visit_piece(search, false_literal, kind, left, size)
    return conflict


@cython.cfunc
@cython.nogil
@cython.inline
@cython.exceptval(-1, check=False)
def visit_piece(search: Search, false_literal: u32, kind: u32, start: i64, size: i64) -> i64:
    # Watches move in any copy, but only a live one may propagate or conflict. A watcher is dropped
    # if its copy is past the horizon, or has become needed and so has new watchers. Moved watchers
    # wait in `moved` until the end, since `watch` may reallocate the list being visited.
    truth, watchers = search.truth, search.lists + 2 * false_literal + kind
    search.work_left -= 1 + size
    leaving: cython.pointer[u32] = search.moved
    first = watchers_in(search, watchers)
    kept: cython.pointer[Watcher] = first + start
    current: cython.pointer[Watcher] = kept
    end: cython.pointer[Watcher] = kept + size
    conflict: u32 = 0
    while current != end:
        watcher = current[0]
        current += 1
        if truth[watcher.blocker] <= 0 and not conflict:
            copy = copy_at(search, watcher.copy)
            if copy.number >= search.horizon or copy.needed != kind:
                continue
            literals = literals_in(copy)
            other: u32 = literals[0] ^ literals[1] ^ false_literal
            watcher.blocker = other
            if truth[other] <= 0:
                index: u32 = 2
                while index < copy.size and truth[literals[index]] < 0:
                    index += 1
                if index < copy.size:
                    literals[0], literals[1] = other, literals[index]
                    literals[index] = false_literal
                    leaving[0], leaving[1], leaving[2] = literals[1], other, watcher.copy
                    leaving += 3
                    continue
                if copy.number < search.time <= copy.until:
                    if truth[other]:
                        conflict = watcher.copy
                    else:
                        assign(search, other, watcher.copy)
        kept[0] = watcher
        kept += 1
    last: cython.pointer[Watcher] = first + watchers.size
    watchers.size -= end - kept
    while kept != end and last != end:
        last -= 1
        kept[0] = last[0]
        kept += 1
    while leaving != search.moved:
        leaving -= 3
        watch(search, 2 * leaving[0] + kind, leaving[1], leaving[2])
    return conflict


@cython.cfunc
@cython.nogil
@cython.exceptval(-1, check=False)
def trace(search: Search, last: u32) -> cython.int:
    """Lists `last` and its reasons in `hints`, each after the reasons of its false literals."""
    stack, traced = search.to_trace, search.traced_variables
    if last:
        expand(search, last)
    while stack.size:
        stack.size -= 1
        word = stack.data[stack.size]
        if word & LISTED:
            copy = copy_at(search, word ^ LISTED)
            append(search, search.hints, copy.number)
            if not copy.needed:
                copy.needed = True
                watch_copy(search, word ^ LISTED)
        elif not search.traced[word]:
            search.traced[word] = True
            append(search, traced, word)
            expand(search, search.reasons[word])
    for variable in traced.data[: traced.size]:
        search.traced[variable] = False
    traced.size = 0
    return 0


@cython.cfunc
@cython.nogil
@cython.inline
@cython.exceptval(-1, check=False)
def expand(search: Search, offset: u32) -> cython.int:
    append(search, search.to_trace, LISTED | offset)
    copy = copy_at(search, offset)
    for literal in literals_in(copy)[: copy.size]:
        variable: u32 = literal >> 1
        if search.truth[literal] < 0 and search.reasons[variable] and not search.traced[variable]:
            append(search, search.to_trace, variable)
    return 0
