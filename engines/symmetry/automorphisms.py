"""Finds generators of a graph's automorphism group, as far as its budget goes.

It singles out literals, called the base, until refinement leaves each vertex alone in its cell.
Going back up, it looks at each level for automorphisms that fix the earlier base literals and map
this one to the others of its cell. Stopping early may miss generators, but yields no wrong one.
"""

import cython
from cython.cimports.engines.native import NONE, i64, u32
from cython.cimports.engines.symmetry.graph import Graph
from cython.cimports.engines.symmetry.matching import Matcher
from cython.cimports.engines.symmetry.orbits import Orbits, root_of
from cython.cimports.engines.symmetry.partition import Partition, is_alone
from cython.cimports.engines.symmetry.permutation import Permutation
from cython.cimports.engines.symmetry.storage import Storage
from cython.cimports.libc.math import log2

MOST_FAILURES_A_LEVEL = cython.declare(i64, 16)
FEWEST_LEVELS_TO_ROTATE = cython.declare(i64, 3)


@cython.final
@cython.cclass
class Automorphisms(Storage):
    generators = cython.declare(list, visibility="readonly")
    # The base-2 logarithm of the order of the generated group, or a lower bound on it.
    bits = cython.declare(cython.double, visibility="readonly")
    # Whether the search has skipped some part, and so may have missed generators.
    cut_short = cython.declare(cython.bint, visibility="readonly")
    graph: Graph
    left: Partition
    matcher: Matcher
    orbits: Orbits
    # By level: how many splits came before its choice, and the size of the cell chosen from.
    heights: cython.pointer[u32]
    sizes: cython.pointer[u32]
    # By an orbit's root: one more than the level at which it was last tried in vain.
    failed_at: cython.pointer[u32]
    failures: i64
    first_crowded: u32
    level: i64
    # A rotation has already been tried for this level and the deeper ones.
    rotated_from: i64

    def __init__(self, graph: Graph) -> None:
        self.graph, self.meter, self.generators = graph, graph.meter, []
        self.left = Partition(graph)
        self.level, self.rotated_from = -1, NONE

    def refine(self, tick_limit: i64) -> bool:
        """Runs the first stage. Each stage returns True when done, or else is called again."""
        return self.left.refine(tick_limit)

    def lookalikes(self) -> int:
        """After `refine`, returns an upper bound on the variables that any symmetry moves."""
        count: i64 = 0
        for literal in range(0, self.graph.literals, 2):
            count += not is_alone(self.left, literal)
        return count

    def descend(self, tick_limit: i64) -> bool:
        if self.matcher is None:
            self.matcher = Matcher(self.left)
            self.orbits = Orbits(self.graph.literals, self.meter)
            self.heights = self.own_words(self.graph.literals)
            self.sizes = self.own_words(self.graph.literals)
            self.failed_at = self.own_words(self.graph.literals)
        while self.left.refine(tick_limit):
            cell = self.next_cell()
            if cell == NONE:
                self.matcher.right.copy_from(self.left)
                return True
            self.level += 1
            self.heights[self.level] = self.left.height
            self.sizes[self.level] = self.left.cells[cell].size
            self.matcher.base[self.level] = self.left.order[cell]
            self.left.single_out(self.left.order[cell])
        return False

    def ascend(self, tick_limit: i64, last_tick: i64) -> bool:
        """A match cannot be resumed, so it may run until `last_tick`, where the search ends."""
        while self.level >= 0 and self.meter.ticks < tick_limit:
            self.go_back()
            image = self.next_image()
            if image == NONE:
                source = self.matcher.base[self.level]
                self.bits += log2(self.orbits.sizes[root_of(self.orbits, source)])
                self.level, self.failures = self.level - 1, 0
            else:
                self.try_image(image, last_tick)
            if self.meter.ticks >= last_tick:
                self.level, self.cut_short = -1, True
        return self.level < 0

    def moved(self) -> int:
        count: i64 = 0
        for literal in range(0, self.graph.literals if self.generators else 0, 2):
            count += self.orbits.sizes[root_of(self.orbits, literal)] > 1
        return count

    @cython.cfunc
    def next_cell(self) -> u32:
        """Picks the next cell of literals to choose from, or NONE if every literal is alone.

        It keeps to the last cell if that lost just one vertex, so that all rows come together.
        Otherwise it takes the smallest cell that the last choice split, or else the first.
        """
        left = self.left
        best: u32 = NONE
        since = self.heights[self.level] if self.level >= 0 else left.height
        for split in left.splits[since : left.height]:
            for place in range(split.cell - 1, split.cell + 1):
                cell = left.spots[left.order[place]].cell
                size = left.cells[cell].size
                if place + 1 == left.splits[since].cell and 1 < size == self.sizes[self.level] - 1:
                    return cell
                smaller: cython.bint = best == NONE or size < left.cells[best].size
                if cell < self.graph.literals and size > 1 and smaller:
                    best = cell
        while best == NONE and self.first_crowded < self.graph.literals:
            if left.cells[self.first_crowded].size > 1:
                return self.first_crowded
            self.first_crowded += 1
        return best

    @cython.cfunc
    def go_back(self) -> cython.void:
        self.left.undo(self.heights[self.level])
        self.matcher.right.undo(self.heights[self.level])

    @cython.cfunc
    def next_image(self) -> u32:
        source = self.matcher.base[self.level]
        cell, root = self.left.spots[source].cell, root_of(self.orbits, source)
        size = self.left.cells[cell].size
        if self.orbits.sizes[root] == size:
            return NONE
        if self.failures == MOST_FAILURES_A_LEVEL:
            self.cut_short = True
            return NONE
        # Start at the cell's end, where the vertices split off last are most like the source.
        for place in reversed(range(cython.cast(i64, cell), cython.cast(i64, cell + size))):
            self.meter.ticks += 1
            other = root_of(self.orbits, self.left.order[place])
            if other != root and self.failed_at[other] != self.level + 1:
                return self.left.order[place]
        return NONE

    @cython.cfunc
    @cython.exceptval(-1, check=False)
    def try_image(self, image: u32, last_tick: i64) -> cython.int:
        matcher = self.matcher
        found = matcher.match(self.level, image, False, last_tick)
        if not found and matcher.gave_up and self.meter.ticks < last_tick:
            self.go_back()
            found = matcher.match(self.level, image, True, last_tick)
        if not found:
            self.cut_short |= matcher.gave_up
            self.failed_at[root_of(self.orbits, image)] = self.level + 1
            self.failures += 1
            return 0
        self.take(matcher.permutation())
        source = matcher.base[self.level]
        if self.orbits.sizes[root_of(self.orbits, source)] == self.sizes[self.level]:
            self.try_rotation(last_tick)
        return 0

    @cython.cfunc
    @cython.exceptval(-1, check=False)
    def try_rotation(self, last_tick: i64) -> cython.int:
        """Tries to cover several levels with a single match, which rotates their base vertices.

        Each level above must have chosen from this cell when it had one more vertex. Conjugating
        the last generator by the rotation, again and again, gives a generator for each level.
        """
        matcher, last = self.matcher, self.level
        first = last
        while first and last < self.rotated_from and self.sizes[first - 1] == self.sizes[first] + 1:
            first -= 1
        if last - first < FEWEST_LEVELS_TO_ROTATE:
            return 0
        self.level = self.rotated_from = first
        self.go_back()
        if matcher.match_rotation(first, last, last_tick):
            rotation = matcher.permutation()
            for level in range(first + 1, last + 1):
                self.bits += log2(self.sizes[level])
                self.take(self.generators[len(self.generators) - 1].renamed(rotation))
            return 0
        self.go_back()
        while self.level < last and self.meter.ticks < last_tick:
            self.left.single_out(matcher.base[self.level])
            matcher.right.single_out(matcher.base[self.level])
            self.level += self.left.refine(last_tick) and matcher.right.refine(last_tick)
        return 0

    @cython.cfunc
    @cython.exceptval(-1, check=False)
    def take(self, generator: Permutation) -> cython.int:
        self.generators.append(generator)
        vertex_of = self.graph.vertex_of
        for move in generator.moves[: generator.size]:
            self.orbits.unite(vertex_of[move.source], vertex_of[move.image])
            self.orbits.unite(vertex_of[move.source] ^ 1, vertex_of[move.image] ^ 1)
        return 0
