"""Davis-Putnam: the unit rule, the pure-literal rule, and elimination by resolution.

Variables go cheapest first: a round allows each elimination to add only so many clauses, and that
allowance doubles when no variable fits. A pure literal has no resolvents, so it always fits.
"""

from __future__ import annotations

from collections.abc import Mapping
from typing import Any

import cython
from cython.cimports.engines.cdcl.attach import attach_clauses, clean_root
from cython.cimports.engines.cdcl.clauses import add_input_clause
from cython.cimports.engines.cdcl.propagate import propagate_units
from cython.cimports.engines.cdcl.solver import Solver
from cython.cimports.engines.cdcl.variables import enrol_input_variables
from cython.cimports.engines.contract import GAVE_UP, NOT_YET, SATISFIABLE, UNSATISFIABLE, Status
from cython.cimports.engines.formula import Formula
from cython.cimports.engines.native import NONE, Variable, i64
from cython.cimports.engines.simplify.connect import connect_clauses
from cython.cimports.engines.simplify.eliminate import eliminate_variables, widen_elimination
from cython.cimports.engines.simplify.reconstruct import reconstruct_model
from cython.cimports.engines.simplify.subsume import subsume_clauses


@cython.final
@cython.cclass
class DavisPutnam(Solver):
    growth_limit: i64
    most_literals: i64

    def __init__(self, formula: Formula, options: Mapping[str, Any], seed: int) -> None:
        super().__init__(formula, options, seed)
        self.growth_limit = options["dp_limit"]
        self.most_literals = formula.size + self.growth_limit
        self.longest_resolvent = self.most_occurrences = NONE
        self.resolvent_room = self.most_literals
        self.simplifying = True

    def explain(self) -> str:
        return f"resolution would add over {self.growth_limit} literals (dp_limit)"

    @cython.cfunc
    def load(self) -> cython.void:
        enrol_input_variables(self)
        while not self.refuted and self.read_clause():
            add_input_clause(self)

    @cython.cfunc
    def search(self) -> Status:
        while True:
            propagate_units(self)
            clean_root(self)
            if self.refuted:
                return UNSATISFIABLE
            if self.trail_size + self.removed == self.variables:
                reconstruct_model(self)
                return SATISFIABLE
            if self.count.ticks >= self.tick_limit:
                return NOT_YET
            if not self.eliminate_some():
                return GAVE_UP

    @cython.cfunc
    def eliminate_some(self) -> cython.bint:
        """Returns False at the size limit."""
        connect_clauses(self)
        literals: i64 = 0
        for literal in range(2 * self.variables):
            literals += self.watches[literal].size
        if literals > self.most_literals or self.elimination_slack > 2 * self.most_literals:
            return False
        # Without subsumption, most resolvents would be repeats.
        if self.count.eliminated_variables:
            subsume_clauses(self, self.count.ticks + 10_000_000 + 50 * literals)
        before = self.count.eliminated_variables
        # Setting up a round takes time for every variable, even those that are gone.
        budget: i64 = 1000 + 2 * literals + 4 * cython.cast(i64, self.variables)
        finished = eliminate_variables(self, self.count.ticks + budget)
        if finished and self.count.eliminated_variables == before:
            widen_elimination(self)
        attach_clauses(self)
        return True

    @cython.cfunc
    def is_true(self, variable: Variable) -> cython.bint:
        return self.outer_values.data[variable]
