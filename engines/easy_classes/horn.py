"""Horn formulas in linear time (Dowling and Gallier): make true only what must be.

That gives the minimal model, and for the mirror image the maximal one. A refutation is unit
propagation alone, so its proof is just the empty clause.
"""

import cython
from cython.cimports.engines.contract import (
    GAVE_UP,
    NOT_YET,
    SATISFIABLE,
    UNSATISFIABLE,
    Engine,
    Status,
)
from cython.cimports.engines.easy_classes.horn import Implication
from cython.cimports.engines.easy_classes.survey import DUAL_HORN, HORN, find_shapes
from cython.cimports.engines.formula import dimacs_literal
from cython.cimports.engines.native import (
    NONE,
    Literal,
    Variable,
    is_negative,
    negate,
    u8,
    u32,
    variable_of,
)
from cython.cimports.engines.records.events import CONFLICT, ROOT_UNIT, EventKind, emit
from cython.cimports.engines.structures.clause_table import (
    ClauseTable,
    append_clause,
    clauses_with,
    frequency,
    index_clauses,
    literals_of,
    size_of,
)
from cython.cimports.engines.structures.memory import Stack, allocate, pop, push


@cython.final
@cython.cclass
class Horn(Engine):
    # The sign bit of a clause's one possible conclusion.
    concluding_sign: u32
    table = cython.declare(ClauseTable[1])
    implications: cython.pointer[Implication]
    concluded: cython.pointer[u8]
    conclusions = cython.declare(Stack[1])

    def explain(self) -> str:
        return "the formula is neither Horn nor the mirror image of a Horn formula"

    @cython.cfunc
    def load(self) -> cython.void:
        shapes = find_shapes(self, HORN | DUAL_HORN)
        if not shapes:
            self.status = GAVE_UP
            return
        self.concluding_sign = not shapes & HORN
        while self.read_clause():
            append_clause(self.table, self.input_clause)
        index_clauses(self.table, self.variables)
        self.implications = cython.cast(
            cython.pointer[Implication], allocate(self.table.clauses, cython.sizeof(Implication))
        )
        self.concluded = cython.cast(cython.pointer[u8], allocate(self.variables, 1))
        for clause in range(self.table.clauses):
            implication = self.implications + clause
            implication.conclusion = NONE
            for literal in literals_of(self.table, clause)[: size_of(self.table, clause)]:
                if is_negative(literal) == self.concluding_sign:
                    implication.conclusion = literal
                else:
                    implication.waiting += 1
            if not implication.waiting and not self.fire(clause):
                self.status = UNSATISFIABLE

    @cython.cfunc
    def search(self) -> Status:
        while self.conclusions.size:
            falsified = negate(pop(self.conclusions))
            self.count.propagations += 1
            self.count.ticks += 1 + frequency(self.table, falsified)
            for clause in clauses_with(self.table, falsified)[: frequency(self.table, falsified)]:
                self.implications[clause].waiting -= 1
                if not self.implications[clause].waiting and not self.fire(clause):
                    return UNSATISFIABLE
        return SATISFIABLE

    @cython.cfunc
    def fire(self, clause: u32) -> cython.bint:
        """Draws the conclusion of a clause whose premises hold. Returns False if it has none."""
        literal = self.implications[clause].conclusion
        if literal == NONE:
            self.trace(CONFLICT, NONE, clause)
        elif not self.concluded[variable_of(literal)]:
            self.concluded[variable_of(literal)] = True
            push(self.conclusions, literal)
            self.trace(ROOT_UNIT, literal, clause)
        return literal != NONE

    @cython.cfunc
    def trace(self, kind: EventKind, first: Literal, clause: u32) -> cython.void:
        if self.events and self.status == NOT_YET:
            emit(self.events, kind, 0)
            if first != NONE:
                push(self.events, dimacs_literal(self.formula, first))
            for literal in literals_of(self.table, clause)[: size_of(self.table, clause)]:
                if literal != first:
                    push(self.events, dimacs_literal(self.formula, literal))
            push(self.events, 0)

    @cython.cfunc
    def is_true(self, variable: Variable) -> cython.bint:
        return self.concluded[variable] != self.concluding_sign
