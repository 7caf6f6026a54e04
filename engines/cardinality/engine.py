"""Recovers the cardinality constraints in a formula, and looks for a sum of them that fails.

That covers any matching argument, such as pigeons in holes or dominoes on a board.
"""

from collections.abc import Mapping
from typing import Any

import cython
from cython.cimports.engines.cardinality.cliques import (
    Cliques,
    cover_rivals,
    probe_rivals,
    start_cliques,
)
from cython.cimports.engines.cardinality.relaxation import (
    INFEASIBLE,
    UNDECIDED,
    Relaxation,
    relax,
    start_relaxation,
    whole_weight,
)
from cython.cimports.engines.cardinality.rows import Rows
from cython.cimports.engines.cardinality.subsets import Subsets, cover_clause, start_subsets
from cython.cimports.engines.contract import GAVE_UP, NOT_YET, UNSATISFIABLE, Status
from cython.cimports.engines.core.propagate import propagate_units
from cython.cimports.engines.core.variables import enrol_input_variables
from cython.cimports.engines.dpll.splitting import Splitting
from cython.cimports.engines.formula import Formula, dimacs_literal
from cython.cimports.engines.native import i64
from cython.cimports.engines.structures.clause_table import index_clauses, literals_of, size_of

from engines.statistics import slot_of

RELAXATION_STEPS = cython.declare(cython.int, slot_of("relaxation_steps"))
STEPS_A_JUDGEMENT = cython.declare(i64, 8)


@cython.final
@cython.cclass
class Counting(Splitting):
    most_ticks: i64
    rows = cython.declare(Rows[1])
    cliques = cython.declare(Cliques[1])
    subsets = cython.declare(Subsets[1])
    relaxation = cython.declare(Relaxation[1])
    # The next step of `find_rows`, which passes three times over the literals, then the clauses.
    step: i64

    def __init__(self, formula: Formula, options: Mapping[str, Any], seed: int) -> None:
        super().__init__(formula, options, seed)
        self.most_ticks = options["counting_limit"]

    def explain(self) -> str:
        if self.count.ticks >= self.most_ticks:
            return f"it found no counting argument in {self.most_ticks} ticks (counting_limit)"
        return "the cardinality constraints that it found do not contradict each other"

    def certificate(self) -> str:
        """The certificate has no rows if unit propagation alone refutes the formula."""
        table, lines = self.rows.table, ["certificate 1 counting\n"]
        for row in range(table.clauses):
            weight, literals = whole_weight(self.relaxation, row), literals_of(table, row)
            if weight:
                named = [dimacs_literal(self.formula, x) for x in literals[: size_of(table, row)]]
                words = [weight, self.rows.at_least.data[row], *named, "0\n"]
                lines.append(" ".join(map(str, words)))
        return "".join(lines)

    @cython.cfunc
    def load(self) -> cython.void:
        enrol_input_variables(self)
        self.read_input()
        propagate_units(self)
        if self.refuted:
            self.status = UNSATISFIABLE
            return
        index_clauses(self.table, self.variables)
        start_cliques(self, self.cliques)
        start_subsets(self, self.subsets)
        self.cliques.tick_limit = self.most_ticks // 2

    @cython.cfunc
    def search(self) -> Status:
        while self.count.ticks < self.most_ticks:
            if self.count.ticks >= self.tick_limit:
                return NOT_YET
            if self.find_rows():
                continue
            if not self.statistics[RELAXATION_STEPS]:
                start_relaxation(self.relaxation, self.rows, self.variables, self.trail.values)
            judging: cython.bint = self.statistics[RELAXATION_STEPS] % STEPS_A_JUDGEMENT == 0
            self.statistics[RELAXATION_STEPS] += 1
            self.count.ticks += 1 + (self.rows.table.literals.size + self.variables) // 3
            finding = relax(self.relaxation, self.rows, self.trail.values, judging)
            if finding != UNDECIDED:
                return UNSATISFIABLE if finding == INFEASIBLE else GAVE_UP
        return GAVE_UP

    @cython.cfunc
    def find_rows(self) -> cython.bint:
        """Takes the next step of recovering rows. Returns False if none is left."""
        literals: i64 = 2 * self.variables
        step = self.step
        if step >= 3 * literals + self.table.clauses:
            return False
        self.step += 1
        if step >= 3 * literals:
            cover_clause(self, self.subsets, step - 3 * literals, self.rows)
        elif step // literals != 1:
            cover_rivals(self, self.cliques, step % literals, self.rows)
        elif self.may_probe():
            probe_rivals(self, self.cliques, step % literals)
        return True

    @cython.cfunc
    def may_probe(self) -> cython.bint:
        """Limits probing, because in a circuit each literal may exclude thousands of others."""
        roomy: cython.bint = self.cliques.rivals.size < 1_000_000 + 2 * self.formula.size
        return roomy and self.count.ticks < self.cliques.tick_limit
