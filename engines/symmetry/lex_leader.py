"""Lex-leader clauses: an assignment must be at least its image, in one order of the variables.

They break more than cuts do on designs and graphs, but SR has no short proof of them. Any order is
sound. This one follows the families, so that it is as good on a shuffled formula.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Generator, Sequence
from itertools import pairwise

from engines.symmetry.families import Family, recognise
from engines.symmetry.general import orbits_of, reach
from engines.symmetry.permutation import Permutation
from engines.symmetry.remainder import Clause, Remainder

MOST_COMPARISONS = 50
TICKS_A_VARIABLE = 30

Place = tuple[float, tuple[tuple[int, ...], ...], int]
"""A variable's sort key in the order. The last item is the literal that is preferred true."""


def lex_leader_clauses(
    remainder: Remainder, generators: Sequence[Permutation], room: int
) -> Generator[None, None, list[Clause]]:
    """Returns clauses with at most `room` new variables, numbered after the remainder's."""
    families = yield from recognise(generators)
    swaps = []
    for family in families:
        swaps += [family.swap(*pair) for pair in pairwise(family.points)]
        yield
    symmetries = [*swaps, *generators][:room]
    places = yield from _places(remainder, families, swaps, symmetries)
    clauses: list[Clause] = []
    fresh = 2 * remainder.variables
    for symmetry in symmetries:
        order = [place[-1] for place in sorted(places[moved] for moved in symmetry.moved())]
        remainder.meter.ticks += TICKS_A_VARIABLE * len(order)
        pairs = _comparisons(order, symmetry)[: room // len(symmetries)]
        clauses += _at_least(pairs, fresh)
        fresh += 2 * (len(pairs) - 1)
        yield
    return clauses


def _places(
    remainder: Remainder,
    families: Sequence[Family],
    swaps: Sequence[Permutation],
    symmetries: Sequence[Permutation],
) -> Generator[None, None, dict[int, Place]]:
    """Maps positive literals to places. Tightly constrained variables come first, row by row."""
    points: dict[int, list[tuple[int, ...]]] = defaultdict(list)
    for number, family in enumerate(families):
        for literal, own in (yield from _points_by_variable(family)).items():
            points[literal].append((number, *own))
    orbits = orbits_of(swaps, remainder)
    reaches: dict[int, tuple[int, float]] = {}
    places: dict[int, Place] = {}
    for symmetry in symmetries:
        for literal in symmetry.moved():
            if literal in places:
                continue
            roots = orbits.root(literal), orbits.root(literal ^ 1)
            for root in roots:
                if root not in reaches:
                    reaches[root] = reach(remainder, root)
            # Use one sign for a whole orbit, or a swap would compare literals of unlike meaning.
            negative = (reaches[roots[1]], -roots[1]) > (reaches[roots[0]], -roots[0])
            weight = reaches[roots[negative]][1]
            places[literal] = -weight, tuple(points.get(literal, ())), literal ^ negative
            remainder.meter.ticks += TICKS_A_VARIABLE
            yield
    return places


def _points_by_variable(family: Family) -> Generator[None, None, dict[int, list[int]]]:
    """Maps the positive literal of each moved variable to the points that it belongs to.

    If the centre is not one of those, only its swaps with those points move the variable. An edge
    has two points, so one of any three centres will do.
    """
    own: dict[int, list[int]] = {}
    for centre in family.points[:3]:
        touched = defaultdict(list)
        for point in family.points:
            if point != centre:
                for literal in family.swap(centre, point).moved():
                    touched[literal].append(point)
                yield
        for literal, some in touched.items():
            own[literal] = min(own.get(literal, some), some, key=len)
    return own


def _comparisons(order: Sequence[int], symmetry: Permutation) -> list[tuple[int, int]]:
    """Pairs each literal with its image, unless equality of the earlier pairs decides the pair."""
    pairs, seen = [], set()
    for literal, image in zip(order, symmetry.images(list(order)), strict=True):
        if (image, literal) not in seen and (image ^ 1, literal ^ 1) not in seen:
            pairs.append((literal, image))
            seen.add((literal, image))
        if image == literal ^ 1 or len(pairs) == MOST_COMPARISONS:
            break
    return pairs


def _at_least(pairs: Sequence[tuple[int, int]], fresh: int) -> list[Clause]:
    """Encodes the comparison. Each new variable is forced true if the pairs so far are equal."""
    clauses = [[pairs[0][0], pairs[0][1] ^ 1]]
    unless: Clause = []
    for (literal, image), (next_literal, next_image) in pairwise(pairs):
        clauses += [[*unless, literal, fresh], [*unless, image ^ 1, fresh]]
        unless, fresh = [fresh ^ 1], fresh + 2
        clauses.append([*unless, next_literal, next_image ^ 1])
    return clauses
