"""Formulas that all-false or all-true satisfies."""

import cython
from cython.cimports.engines.contract import GAVE_UP, SATISFIABLE, Engine
from cython.cimports.engines.easy_classes.survey import ALL_FALSE, ALL_TRUE, find_shapes
from cython.cimports.engines.native import Variable


@cython.final
@cython.cclass
class Trivial(Engine):
    value: cython.bint

    def explain(self) -> str:
        return "neither all-false nor all-true satisfies the formula"

    @cython.cfunc
    def load(self) -> cython.void:
        shapes = find_shapes(self, ALL_TRUE | ALL_FALSE)
        self.value = not shapes & ALL_FALSE
        self.status = SATISFIABLE if shapes else GAVE_UP

    @cython.cfunc
    def is_true(self, variable: Variable) -> cython.bint:
        return self.value
