"""Davis-Putnam: the unit rule, the pure-literal rule, and elimination by resolution.

The cheapest variables go first. A round limits how many clauses each elimination may add, and that
limit doubles when no variable fits. A pure literal has no resolvents, so it always fits.
"""

from collections.abc import Mapping
from typing import Any

import cython
from cython.cimports.engines.contract import GAVE_UP, NOT_YET, UNSATISFIABLE, Status
from cython.cimports.engines.core.attach import attach_clauses, clean_root
from cython.cimports.engines.core.clauses import add_clause
from cython.cimports.engines.core.lists import occurrence_count
from cython.cimports.engines.core.propagate import propagate_units
from cython.cimports.engines.core.state import Core
from cython.cimports.engines.core.variables import enrol_input_variables
from cython.cimports.engines.formula import Formula
from cython.cimports.engines.native import NONE, i64
from cython.cimports.engines.simplify.connect import connect_clauses
from cython.cimports.engines.simplify.eliminate import (
    Bounds,
    eliminate_variables,
    widen_elimination,
)
from cython.cimports.engines.simplify.subsume import subsume_clauses

from engines.statistics import slot_of

ELIMINATED_VARIABLES = cython.declare(cython.int, slot_of("eliminated_variables"))


@cython.final
@cython.cclass
class DavisPutnam(Core):
    growth_limit: i64
    most_literals: i64
    bounds = cython.declare(Bounds[1])

    def __init__(self, formula: Formula, options: Mapping[str, Any], seed: int) -> None:
        super().__init__(formula, options, seed)
        self.growth_limit = options["dp_limit"]
        self.most_literals = formula.size + self.growth_limit
        self.bounds.longest_resolvent = self.bounds.most_occurrences = NONE
        self.bounds.spare_words = NONE
        self.bounds.resolvent_room = self.most_literals

    def explain(self) -> str:
        return f"resolution would add over {self.growth_limit} literals (dp_limit)"

    @cython.cfunc
    def load(self) -> cython.void:
        enrol_input_variables(self)
        while not self.refuted and self.read_clause():
            add_clause(self, self.input_clause)

    @cython.cfunc
    def search(self) -> Status:
        while True:
            propagate_units(self)
            clean_root(self)
            if self.refuted:
                return UNSATISFIABLE
            if self.trail.size + self.roster.removed == self.variables:
                return self.conclude_with_model()
            if self.count.ticks >= self.tick_limit:
                return NOT_YET
            if not self.eliminate_some():
                return GAVE_UP

    @cython.cfunc
    def eliminate_some(self) -> cython.bint:
        """Runs a round of elimination. Returns False if the formula has reached the size limit."""
        connect_clauses(self)
        literals: i64 = 0
        for literal in range(2 * self.variables):
            literals += occurrence_count(self.lists, literal)
        if literals > self.most_literals or self.bounds.slack > 2 * self.most_literals:
            return False
        # Without subsumption, most resolvents would be repeats.
        if self.statistics[ELIMINATED_VARIABLES]:
            subsume_clauses(self, NONE, self.count.ticks + 10_000_000 + 50 * literals)
        before = self.statistics[ELIMINATED_VARIABLES]
        # Setting up a round takes time even for removed variables, so the budget counts them.
        budget: i64 = 1000 + 2 * literals + 4 * cython.cast(i64, self.variables)
        finished = eliminate_variables(self, self.bounds, self.count.ticks + budget)
        if finished and self.statistics[ELIMINATED_VARIABLES] == before:
            widen_elimination(self, self.bounds)
        attach_clauses(self)
        return True
