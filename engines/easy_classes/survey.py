"""Tells which easy classes a formula is in."""

from collections import Counter

import cython
from cython.cimports.engines.contract import Engine
from cython.cimports.engines.easy_classes.survey import (
    ALL_FALSE,
    ALL_TRUE,
    DUAL_HORN,
    HORN,
    TWO_CNF,
)
from cython.cimports.engines.formula import Formula
from cython.cimports.engines.native import i64, is_negative, u32
from cython.cimports.engines.structures.gates import Gates, inputs_of
from cython.cimports.engines.xor.recover import recover_xors
from cython.cimports.libc.string import memset

EVERY_SHAPE = cython.declare(cython.int, ALL_TRUE | ALL_FALSE | HORN | DUAL_HORN | TWO_CNF)
SHAPE_NAMES = {
    "all-true": ALL_TRUE,
    "all-false": ALL_FALSE,
    "horn": HORN,
    "dual-horn": DUAL_HORN,
    "2-cnf": TWO_CNF,
}


@cython.cfunc
@cython.inline
def shapes_of_clause(size: i64, negative: i64) -> cython.int:
    return (
        (ALL_TRUE if size > negative else 0)
        | (ALL_FALSE if negative else 0)
        | (HORN if size - negative <= 1 else 0)
        | (DUAL_HORN if negative <= 1 else 0)
        | (TWO_CNF if size <= 2 else 0)
    )


@cython.cfunc
def find_shapes(engine: Engine, wanted: cython.int) -> cython.int:
    """Returns the wanted shapes that all clauses have. Most formulas rule them all out early."""
    literals = engine.formula.literals
    position: i64 = 0
    while wanted and position < engine.formula.size:
        start = position
        negative: i64 = 0
        while literals[position]:
            negative += literals[position] < 0
            position += 1
        if not wanted & ~shapes_of_clause(position - start, negative):
            position += 1
            continue
        # Repeated or opposite literals may hide the clause's shape, so normalise it and test again.
        engine.read_position = start
        if engine.read_clause():
            negative = 0
            for literal in engine.input_clause.data[: engine.input_clause.size]:
                negative += is_negative(literal)
            wanted &= shapes_of_clause(engine.input_clause.size, negative)
        position = engine.read_position
    engine.read_position = 0
    return wanted


@cython.cfunc
def is_balanced(formula: Formula) -> cython.bint:
    """Whether the literals of non-unit clauses sum to 0. In an XOR each cancels its negation."""
    literals = formula.literals
    total: u32 = 0
    for index in range(1, formula.size - 1):
        total += literals[index] if literals[index - 1] | literals[index + 1] else 0
    if formula.size > 1 and literals[1]:
        total += literals[0]
    return total == 0


@cython.final
@cython.cclass
class Survey(Engine):
    """Only classifies the formula. `thorough` also finds XORs, at about the cost of reading it."""

    thorough: cython.bint
    found: cython.int
    xors = cython.declare(Gates[1])
    other_clauses: i64

    def __init__(self, formula: Formula, thorough: bool) -> None:
        super().__init__(formula, {}, 0)
        self.thorough = thorough
        self.run(0)

    @cython.cfunc
    def load(self) -> cython.void:
        self.found = find_shapes(self, EVERY_SHAPE)
        if self.thorough:
            self.other_clauses = recover_xors(self, self.xors)

    def shapes(self) -> list[str]:
        """Unless thorough, "affine" is a guess: seldom wrong, but a repeated clause hides it."""
        names = [name for name, shape in SHAPE_NAMES.items() if self.found & shape]
        affine: cython.bint = not self.other_clauses if self.thorough else is_balanced(self.formula)
        return [*names, "affine"] if affine else names

    def xor_lengths(self) -> dict[int, int]:
        sizes = Counter([inputs_of(self.xors, xor).size for xor in range(self.xors.kinds.size)])
        return {size: sizes[size] for size in sorted(sizes) if size >= 2}

    def clause_lengths(self) -> dict[int, int]:
        common = cython.declare(i64[256])
        memset(common, 0, cython.sizeof(common))
        lengths: dict[int, int] = {}
        size: i64 = 0
        for index in range(self.formula.size):
            if self.formula.literals[index]:
                size += 1
                continue
            if size < 256:
                common[size] += 1
            else:
                lengths[size] = lengths.get(size, 0) + 1
            size = 0
        lengths.update({length: common[length] for length in range(256) if common[length]})
        return dict(sorted(lengths.items()))
