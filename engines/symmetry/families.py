"""Recognises interchangeable things: rows, columns, the vertices of a graph, and the like.

A family is a set of points that the symmetries permute in every way. It is represented by its swaps
alone, whether a variable belongs to one point (rows), to two (edges), or to more.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Generator, Sequence
from typing import NamedTuple

from engines.symmetry.permutation import Permutation

# Only this many non-swap generators are tried for more points, as each costs a test per known swap.
MOST_RENAMINGS = 12

Column = tuple[int, ...]
"""A literal for each point, which the swaps permute as they do the points."""


class Family(NamedTuple):
    star: Sequence[Permutation]
    """The swaps of point 0 with the points 1, 2, ..."""
    points: tuple[int, ...]

    def swap(self, first: int, second: int) -> Permutation:
        if not (first and second):
            return self.star[first + second - 1]
        return self.star[first - 1].renamed(self.star[second - 1])

    def swaps_of_first(self) -> list[Permutation]:
        return [self.swap(self.points[0], other) for other in self.points[1:]]

    def without(self, points: Sequence[int]) -> Family:
        return Family(self.star, tuple(point for point in self.points if point not in points))

    def columns(self) -> list[Column]:
        """Returns a column for each variable that belongs to the first point and no other."""
        swaps = self.swaps_of_first()
        heads = swaps[0].moved()
        for other in swaps[1:]:
            heads = swaps[0].renamed(other).fixed_among(heads)
        columns = zip(heads, *(swap.images(heads) for swap in swaps), strict=True)
        # With only two points, each column turns up twice, once from either end. Keep just one.
        return [c for c in columns if c[0] >> 1 < c[1] >> 1 or len(c) > 2]


def recognise(generators: Sequence[Permutation]) -> Generator[None, None, list[Family]]:
    """Finds the families of three or more points. It yields wherever it can be paused."""
    movers = defaultdict(list)
    for index, generator in enumerate(generators):
        for literal in generator.moved():
            movers[literal].append(index)
        yield
    families = []
    spent: set[int] = set()
    # The smallest come first, since a swap of rows and of columns at once would pass as a swap.
    for index in sorted(range(len(generators)), key=lambda index: generators[index].size):
        seed = generators[index]
        if index in spent or not seed.is_involution() or len(seed.negated()) == seed.size:
            continue
        star = [seed]
        involved = yield from _grow(star, generators, movers)
        if len(star) > 1:
            families.append(Family(star, tuple(range(len(star) + 1))))
            spent.update(involved)
    return families


def _grow(
    star: list[Permutation], generators: Sequence[Permutation], movers: dict[int, list[int]]
) -> Generator[None, None, list[int]]:
    """Adds all the points it can find to the star. Returns the generators that move any point."""
    met: set[int] = set()
    covered: set[int] = set()
    waiting: list[int] = []
    involved: list[int] = []
    others: list[int] = []
    renamed: dict[int, int] = defaultdict(int)
    done = 0
    while done < len(star):
        swap, done = star[done], done + 1
        for literal in swap.moved():
            if literal not in covered:
                covered.add(literal)
                waiting += [index for index in movers[literal] if index not in met]
                met.update(movers[literal])
        candidates, waiting = waiting, []
        for index in candidates:
            generator = generators[index]
            if swap.commutes_with(generator):
                waiting.append(index)
                continue
            involved.append(index)
            if not (generator.size == swap.size and _attach(star, generator)):
                others.append(index)
            yield
        for index in sorted(others)[-MOST_RENAMINGS:] if done == len(star) else ():
            for known in star[renamed[index] : done]:
                _attach(star, known.renamed(generators[index]))
                yield
            renamed[index] = done
    return involved


def _attach(star: list[Permutation], swap: Permutation) -> bool:
    """Adds a point to the star, if `swap` exchanges one of the family's points with a new one."""
    if any(swap.equals(known) for known in star):
        return False
    clashing = [known for known in star if not known.commutes_with(swap)]
    if len(clashing) not in (1, len(star)) or not swap.is_involution():
        return False
    new = swap if len(clashing) == len(star) else swap.renamed(clashing[0])
    # These relations are the ones that define the symmetric group.
    with_first = new.renamed(star[0])
    if not with_first.equals(star[0].renamed(new)) or new.equals(star[0]):
        return False
    if any(with_first.equals(known) or not known.commutes_with(with_first) for known in star[1:]):
        return False
    star.append(new)
    return True
