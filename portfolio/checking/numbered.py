"""The live clauses of an LRAT proof, by their numbers."""

import cython
from cython.cimports.engines.formula import Formula
from cython.cimports.engines.native import i64, u32
from cython.cimports.libc.string import memmove, memset
from cython.cimports.portfolio.checking.clause import ClauseReader, clear_pending
from cython.cimports.portfolio.checking.memory import (
    Allowance,
    allocate_words,
    append,
    release,
    resize,
    run_out,
)
from cython.cimports.portfolio.checking.numbered import (
    NUMBERED_HEADER_WORDS,
    Numbered,
    literals_of,
    number_of,
    place_of,
    slot_for,
)


@cython.final
@cython.cclass
class NumberedClauses(ClauseReader):
    def __init__(self, formula: Formula, allowance: Allowance) -> None:
        super().__init__(formula, allowance)
        append(self, self.words, 0)
        pack(self, formula.clauses)


@cython.cfunc
@cython.exceptval(-1, check=False)
def insert_pending(clauses: NumberedClauses, number: i64) -> cython.int:
    words, pending = clauses.words, clauses.pending
    if 2 * clauses.places_taken > clauses.place_mask or 2 * clauses.dead_words > words.size:
        pack(clauses, 0)
    if (words.size + NUMBERED_HEADER_WORDS + pending.size) >> 32:
        run_out()
    if clauses.holder_room < clauses.literal_room:
        old, room = clauses.holder_room, clauses.literal_room
        grown = resize(clauses, clauses.holders, 4 * room)
        clauses.holders, clauses.holder_room = cython.cast(cython.pointer[u32], grown), room
        memset(clauses.holders + old, 0, 4 * (room - old))
    slot_for(clauses, number)[0] = words.size
    clauses.places_taken += 1
    append(clauses, words, cython.cast(u32, number))
    append(clauses, words, number >> 32)
    append(clauses, words, pending.size)
    for literal in pending.data[: pending.size]:
        append(clauses, words, literal)
        clauses.holders[literal] += 1
    clear_pending(clauses)
    return 0


@cython.cfunc
def remove_clause(clauses: NumberedClauses, clause: cython.pointer[Numbered]) -> cython.void:
    clause.number[0] = clause.number[1] = 0
    clauses.dead_words += NUMBERED_HEADER_WORDS + clause.size
    for literal in literals_of(clause)[: clause.size]:
        clauses.holders[literal] -= 1


@cython.cfunc
def count_holders(clauses: NumberedClauses, literal: u32) -> i64:
    return clauses.holders[literal] if literal < clauses.holder_room else 0


@cython.cfunc
def clause_after(
    clauses: NumberedClauses, clause: cython.pointer[Numbered]
) -> cython.pointer[Numbered]:
    """Returns the next live clause, or NULL at the end. Pass NULL to get the first."""
    word = literals_of(clause) + clause.size if clause else clauses.words.data + 1
    while word < clauses.words.data + clauses.words.size:
        clause = cython.cast(cython.pointer[Numbered], word)
        if number_of(clause):
            return clause
        word = literals_of(clause) + clause.size
    return cython.NULL


@cython.cfunc
@cython.exceptval(-1, check=False)
def pack(clauses: NumberedClauses, expected: i64) -> cython.int:
    """Compacts the clauses, and rebuilds the table with room for at least `expected` more."""
    end: i64 = 1
    live: i64 = 0
    clause = clause_after(clauses, cython.NULL)
    while clause:
        following, size = clause_after(clauses, clause), cython.cast(i64, clause.size)
        memmove(clauses.words.data + end, clause, 4 * (NUMBERED_HEADER_WORDS + size))
        end += NUMBERED_HEADER_WORDS + size
        live += 1
        clause = following
    clauses.words.size, clauses.dead_words, clauses.places_taken = end, 0, live
    slots: i64 = 1024
    while slots < 4 * live + 3 * expected:
        slots *= 2
    places = allocate_words(clauses, slots)
    release(clauses, clauses.places)
    clauses.places, clauses.place_mask = places, slots - 1
    clause = clause_after(clauses, cython.NULL)
    while clause:
        slot_for(clauses, number_of(clause))[0] = place_of(clauses, clause)
        clause = clause_after(clauses, clause)
    return 0
