"""The `random` rule: any unassigned variable and either sign, all equally likely."""

import cython
from cython.cimports.engines.branching.rule import Rule
from cython.cimports.engines.native import (
    NONE,
    Literal,
    Literals,
    Variable,
    i64,
    positive,
    u8,
    u32,
    variable_of,
)
from cython.cimports.engines.structures.memory import allocate, allocate_words
from cython.cimports.engines.structures.randomness import random_below


@cython.final
@cython.cclass
class Uniform(Rule):
    # Holds every unassigned variable once. Assigned ones leave when they are drawn.
    pool: cython.pointer[u32]
    pooled: cython.pointer[u8]
    size: u32

    @cython.cfunc
    def start(self) -> cython.void:
        self.picks_sign = True
        self.pool = allocate_words(self.variables)
        self.pooled = cython.cast(cython.pointer[u8], allocate(self.variables, 1))
        for variable in range(self.variables):
            self.put_back(variable)

    @cython.cfunc
    def put_back(self, variable: Variable) -> cython.void:
        if not self.pooled[variable]:
            self.pooled[variable] = True
            self.pool[self.size] = variable
            self.size += 1

    @cython.cfunc
    def choose(self, trail: Literals, size: i64) -> Literal:
        while self.size:
            place = random_below(self.random, self.size)
            variable = self.pool[place]
            if not self.values[positive(variable)]:
                return positive(variable) + random_below(self.random, 2)
            self.pooled[variable] = False
            self.size -= 1
            self.pool[place] = self.pool[self.size]
        return NONE

    @cython.cfunc
    def retract(self, trail: Literals, start: i64, size: i64) -> cython.void:
        for literal in trail[start:size]:
            self.put_back(variable_of(literal))
