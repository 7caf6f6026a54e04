"""The state of an engine with watched clauses. Its parts are in state.pxd."""

from collections.abc import Mapping
from typing import Any

import cython
from cython.cimports.engines.contract import SATISFIABLE, Engine, Status
from cython.cimports.engines.core.numbering import start_numbering
from cython.cimports.engines.core.reconstruction import reconstruct_model
from cython.cimports.engines.formula import Formula
from cython.cimports.engines.native import NONE, Variable, u32
from cython.cimports.engines.sharing.link import LONGEST_SHARED


@cython.cclass
class Core(Engine):
    def __init__(self, formula: Formula, options: Mapping[str, Any], seed: int) -> None:
        super().__init__(formula, options, seed)
        start_numbering(self.numbering, formula)
        self.propagation.ignored = self.trail.disordered_from = NONE
        self.propagation.binary_conflict[0].size = 2
        self.phases.saving = options["phase_saving"]
        self.phases.first = 1 if options["first_sign"] else -1
        self.exports.most_glue, self.exports.longest = options["share_glue"], LONGEST_SHARED
        self.exports.volume = options["share_volume"]

    @cython.cfunc
    def renumber_rules(self, origins: cython.pointer[u32]) -> cython.void:
        self.rule.renumber(origins, self.variables, self.trail.values)

    @cython.cfunc
    def conclude_with_model(self) -> Status:
        """Needs a trail that satisfies the remaining clauses. Unassigned variables are false."""
        reconstruct_model(self.reconstruction, self.numbering, self.trail.values, self.variables)
        return SATISFIABLE

    @cython.cfunc
    def is_true(self, variable: Variable) -> cython.bint:
        return self.reconstruction.values.data[variable]
