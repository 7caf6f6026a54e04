"""Tells a reader what symmetry a formula has."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Generator, Sequence
from typing import NamedTuple

from engines.formula import Formula
from engines.symmetry.families import Family, recognise
from engines.symmetry.looking import Outcome, Sighting, look, ticks_to_look, within_budget
from engines.symmetry.remainder import Remainder
from engines.symmetry.storage import Meter

# More than this means a family of thousands of points. Recognising one takes time in the square of
# its size, and would only use up the budget.
MOST_BITS_A_GENERATOR = 10


class Shape(NamedTuple):
    kind: str
    sizes: tuple[int, ...]


def survey_symmetry(formula: Formula) -> tuple[Sighting, list[Shape]]:
    """Surveys the formula that unit propagation leaves. The largest shapes come first."""
    meter = Meter()
    sighting = finish(look(Remainder(formula, meter), ticks_to_look(formula)))
    if sighting.bits > MOST_BITS_A_GENERATOR * len(sighting.generators):
        return sighting, []
    families = finish(within_budget(recognise(sighting.generators), meter, formula, 2)) or []
    return sighting, sorted(_shapes(families), key=lambda shape: (-sum(shape.sizes), shape))


def finish(work: Generator[None, None, Outcome]) -> Outcome:
    try:
        while True:
            next(work)
    except StopIteration as end:
        return end.value


def _shapes(families: Sequence[Family]) -> list[Shape]:
    """Two families of rows are a matrix if they move the very same variables."""
    by_variables = defaultdict(list)
    for family in families:
        moved = frozenset(literal for swap in family.star for literal in swap.moved())
        by_variables[moved].append(Shape(_kind(family), (len(family.points),)))
    shapes = []
    for group in by_variables.values():
        if [shape.kind for shape in group] == ["rows", "rows"]:
            shapes.append(Shape("rows-and-columns", max(group).sizes + min(group).sizes))
        else:
            shapes += group
    return shapes


def _kind(family: Family) -> str:
    of_one_point = len(family.columns())
    # With a point set aside, its edges to the others make a further column.
    rest = family.without(family.points[-1:])
    if len(rest.points) > 2 and len(rest.columns()) > of_one_point:
        return "graph"
    return "rows" if of_one_point else "subsets"
