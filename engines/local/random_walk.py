"""The walks that look at no score: flip any variable of any falsified clause."""

import cython
from cython.cimports.engines.local.search import LocalSearch
from cython.cimports.engines.local.walk import random_falsified
from cython.cimports.engines.native import Literal, i64
from cython.cimports.engines.structures.clause_table import literals_of, size_of
from cython.cimports.engines.structures.randomness import random_below


@cython.cclass
class RandomWalk(LocalSearch):
    """Papadimitriou's random walk, which never restarts."""

    @cython.cfunc
    def pick(self) -> Literal:
        clause = random_falsified(self.walk, self.random)
        place = random_below(self.random, size_of(self.walk.table, clause))
        return literals_of(self.walk.table, clause)[place]


@cython.cclass
class Schoening(RandomWalk):
    @cython.cfunc
    def prepare(self) -> cython.void:
        self.flips_per_try = 3 * cython.cast(i64, self.variables)
