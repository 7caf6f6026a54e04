"""The base of the searches that split and backtrack chronologically, with their proof logging.

They learn nothing from a conflict. A refuted branch goes into the proof as the clause that rules
out its decisions.
"""

import cython
from cython.cimports.engines.contract import UNSATISFIABLE, Status
from cython.cimports.engines.core.assign import assign, decide
from cython.cimports.engines.core.backtrack import backtrack
from cython.cimports.engines.core.clauses import add_clause
from cython.cimports.engines.core.invariants import verify_search
from cython.cimports.engines.core.proving import log_added, log_deleted
from cython.cimports.engines.core.state import Core
from cython.cimports.engines.core.tracing import trace_literal
from cython.cimports.engines.core.trail import assignment_of
from cython.cimports.engines.native import IS_CHECKED, NONE, Literal, negate, u32
from cython.cimports.engines.records.events import DECISION, HARMLESS, SECOND_SIGN
from cython.cimports.engines.structures.clause_table import append_clause
from cython.cimports.engines.structures.memory import pop, push

from engines.statistics import slot_of

HARMLESS_LITERALS = cython.declare(cython.int, slot_of("harmless_literals"))


@cython.cclass
class Splitting(Core):
    @cython.cfunc
    def read_input(self) -> cython.void:
        while not self.refuted and self.read_clause():
            append_clause(self.table, self.input_clause)
            self.note_clause()
            add_clause(self, self.input_clause)

    @cython.cfunc
    def note_clause(self) -> cython.void:
        """A subclass may override this to see each input clause, which is in `input_clause`."""

    @cython.cfunc
    def split(self, literal: Literal) -> cython.void:
        if IS_CHECKED:
            verify_search(self)
        self.count.decisions += 1
        push(self.path, literal)
        decide(self, literal)
        if self.events:
            trace_literal(self, DECISION, self.trail.level, literal)

    @cython.cfunc
    def retreat(self) -> cython.void:
        """Handles a conflict by flipping the last decision. With none, the formula is refuted."""
        self.count.conflicts += 1
        if not self.path.size:
            self.refuted = True
            return
        literal = negate(self.path.data[self.path.size - 1])
        depth: u32 = self.path.size - 1
        if self.proof:
            self.spell_finding(depth, literal)
            log_added(self, self.finding.data, self.finding.size)
        self.forget_findings()
        pop(self.path)
        backtrack(self, assignment_of(self.trail, literal).level - 1)
        if self.events:
            trace_literal(self, SECOND_SIGN, self.trail.level, literal)
        self.note_finding(literal)

    @cython.cfunc
    def note_finding(self, literal: Literal) -> cython.void:
        push(self.findings, self.path.size)
        push(self.findings, literal)
        assign_unlogged(self, literal)

    @cython.cfunc
    def spell_finding(self, depth: u32, literal: Literal) -> cython.void:
        self.finding.size = 0
        push(self.finding, literal)
        for index in reversed(range(depth)):
            push(self.finding, negate(self.path.data[index]))

    @cython.cfunc
    def forget_findings(self) -> cython.void:
        """Drops the findings that depend on the last decision."""
        findings = self.findings
        while findings.size and findings.data[findings.size - 2] == self.path.size:
            findings.size -= 2
            if self.proof:
                self.spell_finding(self.path.size, findings.data[findings.size + 1])
                log_deleted(self, self.finding.data, self.finding.size)

    @cython.cfunc
    def assign_harmless(self, literal: Literal) -> cython.void:
        """Assigns a pure or autarkic literal. No conflict can rest on it, so it is not logged."""
        self.statistics[HARMLESS_LITERALS] += 1
        if self.events:
            trace_literal(self, HARMLESS, self.trail.level, literal)
        assign_unlogged(self, literal)

    @cython.cfunc
    def conclude(self) -> Status:
        return UNSATISFIABLE if self.refuted else self.conclude_with_model()


@cython.cfunc
def assign_unlogged(s: Core, literal: Literal) -> cython.void:
    proof, events = s.proof, s.events
    s.proof, s.events = cython.NULL, cython.NULL
    assign(s, literal, s.trail.level, NONE)
    s.proof, s.events = proof, events
