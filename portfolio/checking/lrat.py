"""Checks LRAT as it is read. It follows the hints, never searches, and keeps only live clauses."""

from typing import Any

import cython
from cython.cimports.engines.formula import Formula
from cython.cimports.engines.native import i64, u32
from cython.cimports.portfolio.checking.clause import clear_pending, literal_of, take_literal
from cython.cimports.portfolio.checking.memory import Allowance, append
from cython.cimports.portfolio.checking.numbered import (
    Numbered,
    NumberedClauses,
    clause_after,
    count_holders,
    find_clause,
    insert_pending,
    literals_of,
    number_of,
    place_of,
    remove_clause,
)
from cython.cimports.portfolio.checking.steps import StepReader

from portfolio.checking.steps import Malformed

# The states of `expected`, which says what the next number of a step means.
NUMBER = cython.declare(cython.int, 0)
LITERAL = cython.declare(cython.int, 1)
HINT = cython.declare(cython.int, 2)


@cython.final
@cython.cclass
class LratChecker(StepReader):
    """All literals in `clauses.pending` are false: the lemma's, then those that hints rule out."""

    clauses: NumberedClauses
    refuted = cython.declare(cython.bint, visibility="readonly")
    lemmas = cython.declare(i64, visibility="readonly")
    by_rat = cython.declare(i64, visibility="readonly")
    # The most times that any lemma has its first literal. In LPR and LSR a repeat opens a witness.
    most_pivots = cython.declare(i64, visibility="readonly")
    pivot: i64
    pivots: i64
    # This is called for each valid step, with its literals and whether it is a deletion.
    listener: Any
    expected: cython.int
    last_number: i64
    lemma_number: i64
    lemma_size: i64
    # Whether the hints have met a conflict: for the whole lemma, or for the present candidate.
    settled: cython.bint
    candidate: i64
    candidates: i64
    # The size of `pending` after the hints that all candidates share.
    shared_size: i64

    def __init__(
        self, formula: Formula, allowance: Allowance, binary: bool, listener: Any = None
    ) -> None:
        super().__init__("LRAT", binary)
        self.clauses, self.listener = NumberedClauses(formula, allowance), listener
        for index in range(formula.size):
            if formula.literals[index]:
                take_literal(self.clauses, formula.literals[index])
            else:
                self.last_number += 1
                self.refuted |= not self.clauses.pending.size
                insert_pending(self.clauses, self.last_number)

    def fault(self, cause: str) -> Malformed:
        return Malformed(f"{self.describe(self.step_place)}: clause {self.lemma_number} {cause}")

    @cython.cfunc
    @cython.exceptval(-1, check=False)
    def take(self, number: i64) -> cython.int:
        if self.deleting:
            self.take_deletion(number)
        elif self.expected == NUMBER:
            self.lemma_number, self.expected, self.may_delete = number, LITERAL, True
        elif self.expected == HINT:
            if not number:
                self.end_lemma()
            elif number < 0:
                self.take_candidate(-number)
            elif not self.settled:
                self.take_hint(number)
        elif number:
            self.require_literal(number)
            if not self.clauses.pending.size:
                self.pivot, self.pivots = number, 1
            elif number == self.pivot:
                self.pivots += 1
                self.most_pivots = max(self.most_pivots, self.pivots)
            take_literal(self.clauses, number)
        else:
            self.expected, self.lemma_size = HINT, self.clauses.pending.size
            self.settled = self.refuted or self.clauses.tautology
        return 0

    @cython.cfunc
    @cython.exceptval(-1, check=False)
    def take_deletion(self, number: i64) -> cython.int:
        if number < 0:
            raise self.refusal(f"{number} is no clause's number")
        if not number:
            self.expected = NUMBER
            self.end_step()
            return 0
        clause = find_clause(self.clauses, number)
        if clause:
            if self.listener is not None:
                self.tell(literals_of(clause), clause.size, True)
            remove_clause(self.clauses, clause)
        return 0

    @cython.cfunc
    @cython.exceptval(-1, check=False)
    def take_hint(self, number: i64) -> cython.int:
        clause, marks = find_clause(self.clauses, number), self.clauses.marks
        if not clause:
            raise self.fault(f"has the hint {number}, which is no live clause")
        unit: u32 = 0
        for literal in literals_of(clause)[: clause.size]:
            if not marks[literal]:
                if unit:
                    raise self.fault(f"has the hint {number}, which is neither a unit nor false")
                unit = literal
        if unit:
            self.rule_out(unit ^ 1)
        else:
            self.settled = True
        return 0

    @cython.cfunc
    @cython.inline
    @cython.exceptval(-1, check=False)
    def rule_out(self, literal: u32) -> cython.int:
        if not self.clauses.marks[literal]:
            append(self.clauses, self.clauses.pending, literal)
            self.clauses.marks[literal] = True
        return 0

    @cython.cfunc
    @cython.inline
    def cut_back(self, size: i64) -> cython.void:
        pending = self.clauses.pending
        for literal in pending.data[size : pending.size]:
            self.clauses.marks[literal] = False
        pending.size = size

    @cython.cfunc
    @cython.exceptval(-1, check=False)
    def take_candidate(self, number: i64) -> cython.int:
        if self.settled and not self.candidate:
            return 0
        if self.candidate:
            self.end_candidate()
        else:
            self.shared_size = self.clauses.pending.size
        clause = find_clause(self.clauses, number)
        if number <= self.candidate:
            raise self.fault(f"has the RAT candidate {number} out of order")
        if not clause or not self.lemma_size or not self.has_rival(clause):
            raise self.fault(f"has the RAT candidate {number}, which is no live clause to resolve")
        self.candidate, self.settled = number, self.is_satisfied(clause)
        self.candidates += 1
        if not self.settled:
            append(self.clauses, self.clauses.named, place_of(self.clauses, clause))
            for literal in literals_of(clause)[: clause.size]:
                if literal != self.clauses.pending.data[0] ^ 1:
                    self.settled |= self.clauses.marks[literal ^ 1]
                    self.rule_out(literal)
        return 0

    @cython.cfunc
    @cython.exceptval(-1, check=False)
    def end_candidate(self) -> cython.int:
        if not self.settled:
            raise self.fault(f"has hints for the RAT candidate {self.candidate} with no conflict")
        self.cut_back(self.shared_size)
        return 0

    @cython.cfunc
    def has_rival(self, clause: cython.pointer[Numbered]) -> cython.bint:
        """Returns whether the clause contains the negation of the pivot."""
        for literal in literals_of(clause)[: clause.size]:
            if literal == self.clauses.pending.data[0] ^ 1:
                return True
        return False

    @cython.cfunc
    def is_satisfied(self, clause: cython.pointer[Numbered]) -> cython.bint:
        """Returns whether the clause has a true literal other than the negation of the pivot."""
        for literal in literals_of(clause)[: clause.size]:
            if self.clauses.marks[literal ^ 1] and literal != self.clauses.pending.data[0] ^ 1:
                return True
        return False

    @cython.cfunc
    @cython.exceptval(-1, check=False)
    def end_lemma(self) -> cython.int:
        if not self.refuted:
            if self.lemma_number <= self.last_number:
                raise self.fault(f"needs a number above {self.last_number}")
            if self.candidate:
                self.end_candidate()
            if self.candidate or not self.settled:
                self.require_all_candidates()
            self.cut_back(self.lemma_size)
            if self.listener is not None:
                self.tell(self.clauses.pending.data, self.lemma_size, False)
            insert_pending(self.clauses, self.lemma_number)
            self.last_number, self.refuted = self.lemma_number, not self.lemma_size
            self.lemmas += 1
        clear_pending(self.clauses)
        self.expected, self.candidate, self.candidates = NUMBER, 0, 0
        self.end_step()
        return 0

    @cython.cfunc
    @cython.exceptval(-1, check=False)
    def require_all_candidates(self) -> cython.int:
        """Fails if a RAT candidate is missing. Writers may omit satisfied ones, forcing a scan."""
        if not self.lemma_size:
            raise self.fault("has hints that meet no conflict")
        named = self.clauses.named
        if self.candidates != count_holders(self.clauses, self.clauses.pending.data[0] ^ 1):
            clause, passed = clause_after(self.clauses, cython.NULL), 0
            while clause:
                if passed < named.size and named.data[passed] == place_of(self.clauses, clause):
                    passed += 1
                elif self.has_rival(clause) and not self.is_satisfied(clause):
                    raise self.fault(
                        "has hints that meet no conflict, and none for the RAT candidate "
                        f"{number_of(clause)}"
                    )
                clause = clause_after(self.clauses, clause)
        named.size = 0
        self.by_rat += 1
        return 0

    @cython.cfunc
    @cython.exceptval(-1, check=False)
    def tell(self, codes: cython.pointer[u32], size: i64, deleted: cython.bint) -> cython.int:
        self.listener([literal_of(self.clauses, code) for code in codes[:size]], deleted)
        return 0
