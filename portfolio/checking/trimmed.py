"""Writes the lemmas that the backward pass needed as LRAT, from the derivations that it recorded.

Each unit that the forward pass fixed becomes a lemma. A clause is deleted after its last use.
Some checkers count a repeated literal twice, so a clean copy of such a clause is derived first.
"""

from __future__ import annotations

import cython
from cython.cimports.engines.formula import Formula
from cython.cimports.engines.native import i64, u8, u32, u64
from cython.cimports.portfolio.checking.agenda import Agenda
from cython.cimports.portfolio.checking.clause import literal_of
from cython.cimports.portfolio.checking.kernel import CANDIDATE, UNIT
from cython.cimports.portfolio.checking.lemmas import LemmaChecker
from cython.cimports.portfolio.checking.memory import (
    Owner,
    Vector,
    allocate,
    allocate_words,
    append,
    reserve,
)
from cython.cimports.portfolio.checking.roots import Roots
from cython.cimports.portfolio.checking.store import Store, literals_at

WORDS_A_PIECE = cython.declare(i64, 1 << 18)
BYTES_A_NUMBER = cython.declare(i64, 12)


@cython.final
@cython.cclass
class TrimmedProof(Owner):
    """Iterates over the proof's bytes. One pass finds the last uses, and a second writes."""

    checkers: list[LemmaChecker]
    agenda: Agenda
    roots: Roots
    store: Store
    binary: cython.bint
    # By lemma: a pointer to the size of its derivation, which the derivation's words follow.
    derivations: cython.pointer[cython.pointer[u32]]
    # The clean copies, then the lemmas and units, as the words of a derivation. The last is the
    # empty clause.
    steps = cython.declare(Vector[1])
    # The numbers in the file: by clause, and by literal.
    numbers: cython.pointer[u32]
    unit_numbers: cython.pointer[u32]
    # By number in the file: the last step that uses the clause, or 0 if none does or it is deleted.
    last_uses: cython.pointer[u32]
    numbered: i64
    written: i64
    short_derivation = cython.declare(Vector[1])
    buffer = cython.declare(Vector[1])
    end: cython.pointer[u8]

    def __init__(self, checkers: list[LemmaChecker], binary: bool) -> None:
        checker: LemmaChecker = checkers[0]
        super().__init__(checker.allowance)
        self.checkers, self.agenda, self.binary = checkers, checker.agenda, binary
        self.roots, self.store = self.agenda.roots, self.agenda.store
        clauses: i64 = max(self.roots.end, self.store.inputs) + 1
        memory = allocate(self, clauses * cython.sizeof(cython.p_void))
        self.derivations = cython.cast(cython.pointer[cython.pointer[u32]], memory)
        for checker in checkers:
            checker.index_records(self.derivations)
        self.numbers = allocate_words(self, clauses)
        self.unit_numbers = allocate_words(self, self.roots.literals)
        self.order_steps()
        self.last_uses = allocate_words(self, self.store.inputs + self.steps.size + 1)

    def share_written(self) -> float:
        return self.written / cython.cast(cython.double, self.steps.size)

    def __iter__(self) -> TrimmedProof:
        return self

    def __next__(self) -> bytes:
        if self.written == self.steps.size:
            raise StopIteration
        self.buffer.size, self.end = 0, cython.cast(cython.pointer[u8], self.buffer.data)
        work: i64 = 0
        while self.numbered < self.steps.size and work < WORDS_A_PIECE:
            work += self.note_uses(self.steps.data[self.numbered])
        while self.written < self.steps.size and work < WORDS_A_PIECE:
            if not self.written:
                self.delete_unused_inputs()
            work += self.write_step(self.steps.data[self.written])
        start = cython.cast(cython.p_char, self.buffer.data)
        return start[: cython.cast(cython.p_char, self.end) - start] if self.written else b""

    @cython.cfunc
    @cython.exceptval(-1, check=False)
    def order_steps(self) -> cython.int:
        inputs: u32 = self.store.inputs
        formula: Formula = self.store.formula
        start: i64 = 0
        for clause in range(1, inputs + 1):
            self.numbers[clause] = clause
            start += self.store.entries[clause].size
            if formula.literals[start] and clause <= self.roots.end and self.agenda.needed[clause]:
                append(self, self.steps, clause)
                self.numbers[clause] = inputs + self.steps.size
            while formula.literals[start]:
                start += 1
            start += 1
        fixed: i64 = 0
        for clause in range(1, self.roots.end + 1):
            if clause > inputs and self.agenda.needed[clause]:
                append(self, self.steps, clause)
                self.numbers[clause] = inputs + self.steps.size
            while fixed < self.roots.size and self.roots.since[self.roots.trail[fixed]] == clause:
                unit: u32 = self.roots.trail[fixed]
                fixed += 1
                if self.store.entries[self.roots.reasons[unit]].size == 1:
                    self.unit_numbers[unit] = self.numbers[self.roots.reasons[unit]]
                elif self.agenda.needed_units[unit]:
                    append(self, self.steps, UNIT | unit)
                    self.unit_numbers[unit] = inputs + self.steps.size
        return append(self, self.steps, 0)

    @cython.cfunc
    @cython.exceptval(check=True)
    def derivation_of(self, step: u32) -> cython.pointer[u32]:
        if not step or self.store.inputs < step < UNIT:
            return self.derivations[step]
        words = self.short_derivation
        words.size = 0
        if step < UNIT:
            append(self, words, 1)
            append(self, words, step)
            return words.data
        reason = self.roots.reasons[step ^ UNIT]
        append(self, words, self.store.entries[reason].size)
        for literal in literals_at(self.store, reason)[: self.store.entries[reason].size]:
            if literal != step ^ UNIT:
                append(self, words, UNIT | (literal ^ 1))
        append(self, words, reason)
        return words.data

    @cython.cfunc
    @cython.inline
    def number_of(self, hint: u32, step: u32) -> u32:
        """Returns the hint's number in the file. A clean copy's own hint means the original."""
        if hint == step:
            return hint
        return self.numbers[hint] if hint < UNIT else self.unit_numbers[hint ^ UNIT]

    @cython.cfunc
    @cython.exceptval(-1, check=False)
    def note_uses(self, step: u32) -> i64:
        derivation = self.derivation_of(step)
        self.numbered += 1
        for word in derivation[1 : 1 + derivation[0]]:
            if word < CANDIDATE:
                self.last_uses[self.number_of(word, step)] = self.store.inputs + self.numbered
        return 1 + derivation[0]

    @cython.cfunc
    @cython.exceptval(-1, check=False)
    def delete_unused_inputs(self) -> cython.int:
        self.make_room(self.store.inputs)
        deleting: cython.bint = False
        for number in range(1, self.store.inputs + 1):
            if not self.last_uses[number]:
                deleting = self.delete(number, deleting)
        if deleting:
            self.end_step()
        return 0

    @cython.cfunc
    @cython.exceptval(-1, check=False)
    def write_step(self, step: u32) -> i64:
        derivation = self.derivation_of(step)
        size: i64 = self.store.entries[step].size if 0 < step < UNIT else 0
        self.make_room(size + 2 * cython.cast(i64, derivation[0]))
        self.written += 1
        own: u32 = self.store.inputs + self.written
        if self.binary:
            self.put_byte(ord("a"))
        self.put(own)
        if step >= UNIT:
            self.put(literal_of(self.store, step ^ UNIT))
        elif step:
            for literal in literals_at(self.store, step)[:size]:
                self.put(literal_of(self.store, literal))
        self.put(0)
        # Candidates must ascend by number: the formula's clauses, then clean copies, then lemmas.
        for group in range(3 if self.put_hints(step, derivation, -1) else 0):
            self.put_hints(step, derivation, group)
        self.end_step()
        deleting: cython.bint = False
        for word in derivation[1 : 1 + derivation[0] if step else 1]:
            if word < CANDIDATE and self.last_uses[self.number_of(word, step)] == own:
                deleting = self.delete(self.number_of(word, step), deleting)
        if deleting:
            self.end_step()
        return 1 + size + derivation[0]

    @cython.cfunc
    def put_hints(self, step: u32, derivation: cython.pointer[u32], group: i64) -> cython.bint:
        """Writes one group of hints. For group -1, returns whether any RAT candidates follow.

        Group -1 precedes all candidates. Those from the formula are 0, clean copies 1, lemmas 2.
        """
        own: u32 = self.store.inputs + self.written
        is_due: cython.bint = group < 0
        for word in derivation[1 : 1 + derivation[0]]:
            if word < CANDIDATE:
                if is_due:
                    self.put(self.number_of(word, step))
            elif group < 0:
                return True
            else:
                clause: u32 = word ^ CANDIDATE
                number = self.numbers[clause]
                own_group: i64 = 2 if clause > self.store.inputs else number != clause
                # A candidate that the trimmed proof does not have needs no hints.
                is_due = own_group == group and self.last_uses[number] >= own
                if is_due:
                    self.put(-cython.cast(i64, number))
        return False

    @cython.cfunc
    def delete(self, number: u32, begun: cython.bint) -> cython.bint:
        if not begun:
            if not self.binary:
                self.put(self.store.inputs + self.written)
            self.put_byte(ord("d"))
            if not self.binary:
                self.put_byte(ord(" "))
        self.put(number)
        self.last_uses[number] = 0
        return True

    @cython.cfunc
    @cython.exceptval(-1, check=False)
    def make_room(self, numbers: i64) -> cython.int:
        """Makes room for this many numbers, plus the few that frame a step and its deletions."""
        used: i64 = self.end - cython.cast(cython.pointer[u8], self.buffer.data)
        self.buffer.size = used // 4 + 1
        reserve(self, self.buffer, (numbers + 8) * BYTES_A_NUMBER // 4)
        self.end = cython.cast(cython.pointer[u8], self.buffer.data) + used
        return 0

    @cython.cfunc
    @cython.inline
    def put_byte(self, byte: u8) -> cython.void:
        self.end[0] = byte
        self.end += 1

    @cython.cfunc
    @cython.inline
    def put(self, number: i64) -> cython.void:
        rest: u64 = -number if number < 0 else number
        if self.binary:
            rest = 2 * rest + (number < 0)
            while rest > 127:
                self.put_byte(cython.cast(u8, rest) | 128)
                rest >>= 7
            self.put_byte(rest)
            return
        if number < 0:
            self.put_byte(ord("-"))
        first, last = self.end, self.end
        while rest or last == first:
            last[0] = ord("0") + rest % 10
            rest //= 10
            last += 1
        self.end = last
        while first + 1 < last:
            last -= 1
            first[0], last[0] = last[0], first[0]
            first += 1
        self.put_byte(ord(" "))

    @cython.cfunc
    def end_step(self) -> cython.void:
        self.put(0)
        if not self.binary:
            (self.end - 1)[0] = ord("\n")
