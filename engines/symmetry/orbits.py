"""The orbits of some permutations, as disjoint sets."""

import cython
from cython.cimports.engines.native import negate, u32
from cython.cimports.engines.symmetry.orbits import root_of
from cython.cimports.engines.symmetry.permutation import Permutation
from cython.cimports.engines.symmetry.storage import Meter, Storage


@cython.final
@cython.cclass
class Orbits(Storage):
    def __init__(self, points: u32, meter: Meter) -> None:
        self.meter = meter
        self.parents, self.sizes = self.own_words(points), self.own_words(points)
        for point in range(points):
            self.parents[point], self.sizes[point] = point, 1
        meter.ticks += points // 8

    def add(self, permutation: Permutation) -> None:
        self.meter.ticks += 8 + permutation.size
        for move in permutation.moves[: permutation.size]:
            self.unite(move.source, move.image)
            self.unite(negate(move.source), negate(move.image))

    def root(self, point: u32) -> int:
        self.meter.ticks += 8
        return root_of(self, point)

    @cython.cfunc
    def unite(self, first: u32, second: u32) -> cython.void:
        first, second = root_of(self, first), root_of(self, second)
        if self.sizes[first] < self.sizes[second]:
            first, second = second, first
        if first != second:
            self.parents[second] = first
            self.sizes[first] += self.sizes[second]
