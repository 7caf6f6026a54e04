"""Lists the clauses of each variable of the input."""

import cython
from cython.cimports.engines.circuits.uses import (
    Use,
    UseList,
    UsesRef,
    is_taken,
    length_of,
    live_count,
    mark_taken,
    place_of,
)
from cython.cimports.engines.contract import Engine
from cython.cimports.engines.formula import engine_literal
from cython.cimports.engines.native import Literal, Variable, i64, is_negative, u8, u32, variable_of
from cython.cimports.engines.structures.memory import (
    StackRef,
    allocate,
    allocate_words,
    push,
    release,
)


@cython.cfunc
def list_uses(s: Engine, uses: UsesRef, unlisted: StackRef) -> cython.void:
    """Clauses that no gate can have go to `unlisted`: empty, unit, or with a repeated variable."""
    uses.lists = cython.cast(cython.pointer[UseList], allocate(s.variables, cython.sizeof(UseList)))
    uses.taken = cython.cast(cython.pointer[u8], allocate(s.formula.size // 8 + 1, 1))
    count_uses(s, uses, unlisted)
    total: u32 = 0
    for variable in range(s.variables):
        uses.lists[variable].start, uses.lists[variable].size = total, 0
        total += live_count(uses, variable)
    uses.entries = allocate_words(total)
    place: i64 = 0
    while place < s.formula.size:
        clause = s.formula.literals + place
        length = length_of(clause)
        for index in range(0 if is_taken(uses, place) else length):
            literal = engine_literal(s.formula, clause[index])
            own = uses.lists + variable_of(literal)
            uses.entries[own.start + own.size] = 2 * place + is_negative(literal)
            own.size += 1
        place += length + 1
    s.count.ticks += s.formula.size // 3


@cython.cfunc
def count_uses(s: Engine, uses: UsesRef, unlisted: StackRef) -> cython.void:
    """Borrows each list's `size`, to note the last clause that had the variable."""
    place: i64 = 0
    while place < s.formula.size:
        clause = s.formula.literals + place
        length = length_of(clause)
        repeats: cython.bint = False
        for index in range(length):
            literal = engine_literal(s.formula, clause[index])
            own = uses.lists + variable_of(literal)
            repeats |= own.size == place + 1
            own.size = place + 1
            own.live[is_negative(literal)] += 1
        if repeats or length < 2:
            mark_taken(uses, place)
            push(unlisted, place)
            for index in range(length):
                literal = engine_literal(s.formula, clause[index])
                uses.lists[variable_of(literal)].live[is_negative(literal)] -= 1
        place += length + 1


@cython.cfunc
def live_uses(uses: UsesRef, variable: Variable) -> cython.pointer[Use]:
    """Returns the variable's `live_count` uses that are not taken, in the order of the file."""
    own = uses.lists + variable
    entries = uses.entries + own.start
    if own.size > live_count(uses, variable):
        kept: u32 = 0
        for use in entries[: own.size]:
            entries[kept] = use
            kept += not is_taken(uses, place_of(use))
        own.size = kept
    return entries


@cython.cfunc
def is_in(uses: UsesRef, literal: Literal, place: u32) -> cython.bint:
    """Whether the live clause at `place` has the literal. It bisects, and reads no clause."""
    own, wanted = uses.lists + variable_of(literal), 2 * place + is_negative(literal)
    entries = uses.entries + own.start
    low: u32 = 0
    high: u32 = own.size
    while low < high:
        middle = low + (high - low) // 2
        if entries[middle] < wanted:
            low = middle + 1
        else:
            high = middle
    return low < own.size and entries[low] == wanted


@cython.cfunc
def release_uses(uses: UsesRef) -> cython.void:
    release(uses.lists)
    release(uses.entries)
    release(uses.taken)
