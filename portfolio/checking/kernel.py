"""Decides whether a clause follows from others by unit propagation, in the order given.

Every lemma must pass this check. So hints need not be trusted, and a wrong one is just skipped.
"""

import cython
from cython.cimports.engines.native import i8, i64, u32
from cython.cimports.portfolio.checking.agenda import Agenda, need, peek_flag, swap_flag
from cython.cimports.portfolio.checking.kernel import CANDIDATE, UNIT
from cython.cimports.portfolio.checking.memory import (
    Owner,
    VectorRef,
    allocate,
    allocate_words,
    append,
)
from cython.cimports.portfolio.checking.roots import is_fixed
from cython.cimports.portfolio.checking.store import is_live, literals_at


@cython.final
@cython.cclass
class Kernel(Owner):
    def __init__(self, agenda: Agenda) -> None:
        super().__init__(agenda.allowance)
        self.agenda, self.roots, self.store = agenda, agenda.roots, agenda.store
        self.truth = cython.cast(cython.pointer[i8], allocate(self, self.roots.literals))
        self.assigned = allocate_words(self, self.store.variables)


@cython.cfunc
@cython.nogil
@cython.exceptval(-1, check=False)
def implies(kernel: Kernel, clause: VectorRef, hints: VectorRef) -> cython.int:
    """Returns whether `clause` is RUP by the hints. If so, `derivation` gains its LRAT hints."""
    # Soundness rests on using only the clauses that are live, and the units that are fixed, at
    # `kernel.time`. `truth` is all zeros before and after.
    before: i64 = kernel.derivation.size
    refuted: cython.int = suppose_false(kernel, clause)
    for hint in hints.data[: hints.size]:
        if refuted:
            break
        if is_live(kernel.store, hint, kernel.time):
            refuted = follow(kernel, hint)
    for literal in kernel.assigned[: kernel.assigned_count]:
        kernel.truth[literal] = kernel.truth[literal ^ 1] = 0
    kernel.assigned_count = 0
    if not refuted:
        kernel.derivation.size = before
    return refuted


@cython.cfunc
@cython.nogil
@cython.inline
def make_true(kernel: Kernel, literal: u32) -> cython.void:
    kernel.truth[literal], kernel.truth[literal ^ 1] = 1, -1
    kernel.assigned[kernel.assigned_count] = literal
    kernel.assigned_count += 1


@cython.cfunc
@cython.nogil
@cython.exceptval(-1, check=False)
def suppose_false(kernel: Kernel, clause: VectorRef) -> cython.int:
    """Assumes the negation of the clause, and returns whether that is a conflict already."""
    for literal in clause.data[: clause.size]:
        if kernel.truth[literal] > 0:
            return True
        if not kernel.truth[literal]:
            make_true(kernel, literal ^ 1)
    for literal in clause.data[: clause.size]:
        if is_fixed(kernel.roots, literal, kernel.time):
            append(kernel, kernel.derivation, UNIT | literal)
            return True
    return False


@cython.cfunc
@cython.nogil
@cython.inline
@cython.exceptval(-1, check=False)
def follow(kernel: Kernel, clause: u32) -> cython.int:
    """Returns whether the clause is false. If it is a unit, its one open literal becomes true."""
    unit: u32 = 0
    for literal in literals_at(kernel.store, clause)[: kernel.store.entries[clause].size]:
        if kernel.truth[literal] < 0:
            continue
        if kernel.truth[literal] > 0 or is_fixed(kernel.roots, literal, kernel.time):
            return False
        if is_fixed(kernel.roots, literal ^ 1, kernel.time):
            make_true(kernel, literal ^ 1)
            append(kernel, kernel.derivation, UNIT | (literal ^ 1))
        elif unit:
            return False
        else:
            unit = literal
    append(kernel, kernel.derivation, clause)
    if unit:
        make_true(kernel, unit)
    return not unit


@cython.cfunc
@cython.nogil
@cython.exceptval(-1, check=False)
def need_derivation(kernel: Kernel) -> cython.int:
    """Marks the clauses and units that the derivation uses as needed."""
    for word in kernel.derivation.data[: kernel.derivation.size]:
        if word < UNIT:
            need(kernel.agenda, word)
        elif word < CANDIDATE and not peek_flag(kernel.agenda.needed_units + (word ^ UNIT)):
            need_unit(kernel, word ^ UNIT)
    return 0


@cython.cfunc
@cython.nogil
@cython.exceptval(-1, check=False)
def need_unit(kernel: Kernel, unit: u32) -> cython.int:
    stack = kernel.units_to_trace
    append(kernel, stack, unit)
    while stack.size:
        stack.size -= 1
        unit = stack.data[stack.size]
        if swap_flag(kernel.agenda.needed_units + unit, True):
            continue
        reason = kernel.roots.reasons[unit]
        need(kernel.agenda, reason)
        for literal in literals_at(kernel.store, reason)[: kernel.store.entries[reason].size]:
            if literal != unit:
                append(kernel, stack, literal ^ 1)
    return 0
