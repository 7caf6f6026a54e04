"""What is left of a formula as literals are fixed, and binary clauses (cuts) are added."""

from array import array
from typing import TYPE_CHECKING

import cython
from cython.cimports.engines.formula import Formula, dimacs_literal, engine_literal
from cython.cimports.engines.native import NONE, WIDE_CLAUSE, Literal, Value, i64, negate, u8, u32
from cython.cimports.engines.structures.clause_table import UNFORCED, forced_by
from cython.cimports.engines.symmetry.remainder import (
    Holders,
    clause_at,
    holders_of,
    is_open,
    length_at,
)
from cython.cimports.engines.symmetry.storage import Meter, Storage
from cython.cimports.libc.string import memcpy

MOST_CUTS = cython.declare(i64, 1 << 17)

Clause = list[int]


@cython.final
@cython.cclass
class Remainder(Storage):
    if TYPE_CHECKING:
        refuted: bool
        variables: int

    def __init__(self, formula: Formula, meter: Meter) -> None:
        self.meter, self.variables = meter, formula.used_variables
        count: i64 = 2 * formula.used_variables
        self.literals = self.own_words(formula.size - formula.clauses + 2 * MOST_CUTS)
        self.starts = self.own_words(formula.clauses + MOST_CUTS + 1)
        self.satisfied = cython.cast(cython.pointer[u8], self.own(formula.clauses + MOST_CUTS, 1))
        self.bookmarks = self.own_words(2 * (formula.clauses + MOST_CUTS))
        self.holders = cython.cast(cython.pointer[Holders], self.own(count, cython.sizeof(Holders)))
        self.values = cython.cast(cython.pointer[Value], self.own(count, 1))
        self.marks = cython.cast(cython.pointer[u8], self.own(count, 1))
        self.trail = self.own_words(self.variables)
        self.vanished = self.own_words(count + 2 * MOST_CUTS)
        read_clauses(self, formula)
        list_occurrences(self)
        meter.ticks += formula.size
        for clause in range(self.clauses):
            if not length_at(self, clause):
                self.refuted = True
            elif length_at(self, clause) == 1:
                self.fix(clause_at(self, clause)[0])

    def value(self, literal: Literal) -> int:
        return self.values[literal]

    def open_among(self, literals: list[int]) -> list[int]:
        self.meter.ticks += len(literals)
        return [literal for literal in literals if is_open(self, literal)]

    def fix(self, literal: Literal) -> None:
        """Makes the literal true for good, with all that follows by unit propagation."""
        before = self.assigned
        self.refuted = self.refuted or not propagate(self, literal)
        for fixed in self.trail[before : self.assigned]:
            for clause in holders_of(self, fixed)[: self.holders[fixed].size]:
                retire(self, clause)

    def implied_by(self, literal: Literal) -> list[int] | None:
        """Returns what assuming the literal would propagate, or None on a conflict."""
        before = self.assigned
        consistent = propagate(self, literal)
        after, self.assigned = self.assigned, before
        for implied in self.trail[before:after]:
            self.values[implied] = self.values[negate(implied)] = 0
        self.meter.ticks += 16 + 3 * (after - before)
        return [implied for implied in self.trail[before:after]] if consistent else None  # noqa: C416

    def take_pure_literals(self) -> list[int]:
        """Returns the newly pure literals. Fixing all of them at once keeps every symmetry."""
        count, self.vanished_size = self.vanished_size, 0
        return [
            negate(literal)
            for literal in self.vanished[:count]
            if is_open(self, literal) and not self.holders[literal].unsatisfied
        ]

    def room_for_cuts(self) -> int:
        return MOST_CUTS - (self.clauses - self.first_cut)

    def add_cut(self, first: Literal, second: Literal) -> None:
        """The literals must belong to two different, unassigned variables."""
        if self.clauses - self.first_cut == MOST_CUTS:
            raise RuntimeError("there is no room for another cut")
        literals = clause_at(self, self.clauses)
        literals[0], literals[1] = first, second
        self.starts[self.clauses + 1] = self.starts[self.clauses] + 2
        add_occurrence(self, first, self.clauses)
        add_occurrence(self, second, self.clauses)
        self.clauses += 1

    def live_cuts(self) -> list[list[int]]:
        return [
            [clause_at(self, clause)[0], clause_at(self, clause)[1]]
            for clause in range(self.first_cut, self.clauses)
            if not self.satisfied[clause]
        ]

    def drop_cuts(self) -> None:
        """Removes all cuts. The units that were derived from them stay."""
        for clause in range(self.first_cut, self.clauses):
            retire(self, clause)

    def additions(self, formula: Formula, clauses: list[list[int]]) -> bytes:
        return self.words(formula, [[lit] for lit in self.trail[: self.assigned]] + clauses)

    def words(self, formula: Formula, clauses: list[list[int]]) -> bytes:
        """Encodes clauses as a `Formula` does. New variables come after all of the formula's."""
        words: list[int] = []
        for clause in clauses:
            for literal in clause:
                if literal >> 1 < self.variables:
                    words.append(dimacs_literal(formula, literal))
                else:
                    name: i64 = formula.variables + 1 + (literal >> 1) - self.variables
                    words.append(-name if literal & 1 else name)
            words.append(0)
        return array("i", words).tobytes()


@cython.cfunc
def read_clauses(remainder: Remainder, formula: Formula) -> cython.void:
    """Drops repeated literals and tautologies."""
    end: u32 = 0
    tautology: cython.bint = False
    for given in formula.literals[: formula.size]:
        if given:
            literal = engine_literal(formula, given)
            tautology |= remainder.marks[negate(literal)]
            if not remainder.marks[literal]:
                remainder.marks[literal] = True
                remainder.literals[end] = literal
                end += 1
            continue
        start = remainder.starts[remainder.clauses]
        for literal in remainder.literals[start:end]:
            remainder.marks[literal] = False
            remainder.holders[literal].room += not tautology
        if tautology:
            end, tautology = start, False
        else:
            remainder.clauses += 1
            remainder.starts[remainder.clauses] = end
    remainder.first_cut = remainder.clauses


@cython.cfunc
@cython.exceptval(-1, check=False)
def list_occurrences(remainder: Remainder) -> cython.int:
    for literal in range(2 * remainder.variables):
        holders = remainder.holders + literal
        holders.start, holders.unsatisfied = remainder.occurrences_size, holders.room
        remainder.occurrences_size += holders.room
        if not holders.room:
            remainder.vanished[remainder.vanished_size] = literal
            remainder.vanished_size += 1
    remainder.occurrences_room = remainder.occurrences_size
    remainder.occurrences = remainder.own_words(remainder.occurrences_room)
    for clause in range(remainder.clauses):
        for held in clause_at(remainder, clause)[: length_at(remainder, clause)]:
            holders_of(remainder, held)[remainder.holders[held].size] = clause
            remainder.holders[held].size += 1
    return 0


@cython.cfunc
@cython.exceptval(-1, check=False)
def add_occurrence(remainder: Remainder, literal: Literal, clause: u32) -> cython.int:
    holders = remainder.holders + literal
    if holders.size == holders.room:
        room: i64 = holders.size + holders.size // 2 + 4
        end: i64 = remainder.occurrences_size + room
        if end > NONE:
            raise MemoryError
        if end > remainder.occurrences_room:
            remainder.occurrences = remainder.regrow(remainder.occurrences, end + end // 4)
            remainder.occurrences_room = end + end // 4
        memcpy(remainder.occurrences + end - room, holders_of(remainder, literal), 4 * holders.size)
        holders.start, holders.room, remainder.occurrences_size = end - room, room, end
    holders_of(remainder, literal)[holders.size] = clause
    holders.size += 1
    holders.unsatisfied += 1
    return 0


@cython.cfunc
def retire(remainder: Remainder, clause: u32) -> cython.void:
    remainder.meter.ticks += 1
    if remainder.satisfied[clause]:
        return
    remainder.satisfied[clause] = True
    for literal in clause_at(remainder, clause)[: length_at(remainder, clause)]:
        remainder.holders[literal].unsatisfied -= 1
        if not remainder.holders[literal].unsatisfied:
            remainder.vanished[remainder.vanished_size] = literal
            remainder.vanished_size += 1


@cython.cfunc
@cython.inline
def assign(remainder: Remainder, literal: Literal) -> cython.void:
    remainder.values[literal], remainder.values[negate(literal)] = 1, -1
    remainder.trail[remainder.assigned] = literal
    remainder.assigned += 1


@cython.cfunc
def propagate(remainder: Remainder, literal: Literal) -> cython.bint:
    values, head = remainder.values, remainder.assigned
    if values[literal]:
        return values[literal] > 0
    assign(remainder, literal)
    while head < remainder.assigned:
        falsified = negate(remainder.trail[head])
        head += 1
        for clause in holders_of(remainder, falsified)[: remainder.holders[falsified].size]:
            length = length_at(remainder, clause)
            remainder.meter.ticks += 1 + min(length, WIDE_CLAUSE) // 32
            if remainder.satisfied[clause]:
                continue
            bookmarks = remainder.bookmarks + 2 * cython.cast(i64, clause)
            last = forced_by(clause_at(remainder, clause), length, values, bookmarks)
            if last == NONE:
                return False
            if last != UNFORCED:
                assign(remainder, last)
    return True
