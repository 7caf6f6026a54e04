"""What the searches that split and backtrack chronologically share, proofs included.

They use the watched clauses of CDCL, and none of its analysis. A refuted branch goes into the
proof as the clause that rules out its decisions.
"""

from __future__ import annotations

import cython
from cython.cimports.engines.cdcl.backtrack import backtrack
from cython.cimports.engines.cdcl.clauses import add_input_clause
from cython.cimports.engines.cdcl.solver import (
    Solver,
    assign,
    assignment_of,
    decide,
    log_added,
    log_deleted,
)
from cython.cimports.engines.cdcl.tracing import trace_literal
from cython.cimports.engines.contract import SATISFIABLE, UNSATISFIABLE, Status
from cython.cimports.engines.native import NONE, Literal, Variable, negate, positive, u32
from cython.cimports.engines.records.events import DECISION, HARMLESS, SECOND_SIGN
from cython.cimports.engines.structures.clause_table import append_clause
from cython.cimports.engines.structures.memory import pop, push


@cython.cclass
class Splitting(Solver):
    @cython.cfunc
    def read_input(self) -> cython.void:
        while not self.refuted and self.read_clause():
            append_clause(self.table, self.clause)
            self.note_clause()
            add_input_clause(self)

    @cython.cfunc
    def note_clause(self) -> cython.void:
        """Called with each input clause in `clause`."""

    @cython.cfunc
    def split(self, literal: Literal) -> cython.void:
        self.count.decisions += 1
        push(self.path, literal)
        decide(self, literal)
        if self.events:
            trace_literal(self, DECISION, self.level, literal)

    @cython.cfunc
    def retreat(self) -> cython.void:
        """After a conflict: takes the other sign of the last decision, if there is one."""
        self.count.conflicts += 1
        if not self.path.size:
            self.refuted = True
            return
        literal = negate(self.path.data[self.path.size - 1])
        depth: u32 = self.path.size - 1
        if self.proof:
            self.spell_finding(depth, literal)
            log_added(self, self.clause.data, self.clause.size)
        self.forget_findings()
        pop(self.path)
        push(self.findings, depth)
        push(self.findings, literal)
        backtrack(self, assignment_of(self, literal).level - 1)
        if self.events:
            trace_literal(self, SECOND_SIGN, self.level, literal)
        assign_unlogged(self, literal)

    @cython.cfunc
    def spell_finding(self, depth: u32, literal: Literal) -> cython.void:
        self.clause.size = 0
        push(self.clause, literal)
        for index in reversed(range(depth)):
            push(self.clause, negate(self.path.data[index]))

    @cython.cfunc
    def forget_findings(self) -> cython.void:
        """Drops those that rest on the last decision."""
        findings = self.findings
        while findings.size and findings.data[findings.size - 2] == self.path.size:
            findings.size -= 2
            if self.proof:
                self.spell_finding(self.path.size, findings.data[findings.size + 1])
                log_deleted(self, self.clause.data, self.clause.size)

    @cython.cfunc
    def assign_harmless(self, literal: Literal) -> cython.void:
        """For a literal that shortens no clause left open. No conflict rests on it, so no proof."""
        self.count.harmless_literals += 1
        if self.events:
            trace_literal(self, HARMLESS, self.level, literal)
        assign_unlogged(self, literal)

    @cython.cfunc
    def conclude(self) -> Status:
        """Unassigned variables are false in the model."""
        return UNSATISFIABLE if self.refuted else SATISFIABLE

    @cython.cfunc
    def is_true(self, variable: Variable) -> cython.bint:
        return self.values[positive(variable)] > 0


@cython.cfunc
def assign_unlogged(s: Solver, literal: Literal) -> cython.void:
    proof, events = s.proof, s.events
    s.proof, s.events = cython.NULL, cython.NULL
    assign(s, literal, s.level, NONE)
    s.proof, s.events = proof, events
