"""One look for a formula's symmetries, and what it may cost."""

from __future__ import annotations

from collections.abc import Generator
from typing import NamedTuple, TypeVar

from engines.formula import Formula
from engines.symmetry.automorphisms import Automorphisms
from engines.symmetry.graph import Graph
from engines.symmetry.permutation import Permutation
from engines.symmetry.remainder import Remainder
from engines.symmetry.storage import Meter

# The search pauses after pieces of this fixed size, so that it does not depend on the turns.
TICKS_A_PIECE = 100_000
# A formula with no symmetry takes up to 10 ticks a word, a crafted one 100, and XORs 1,000.
TICKS_FOR_ANY_FORMULA, TICKS_A_WORD = 40_000_000, 150
MOST_BYTES_HELD = 32 << 20
TICKS_A_PAUSE = 20

Outcome = TypeVar("Outcome")


class Sighting(NamedTuple):
    generators: list[Permutation]
    bits: float
    """A lower bound on the base-2 logarithm of the number of symmetries that they generate."""
    moved_variables: int
    open_variables: int
    complete: bool
    """Whether they are sure to generate every symmetry."""


def ticks_to_look(formula: Formula) -> int:
    return TICKS_FOR_ANY_FORMULA + TICKS_A_WORD * formula.size


def within_budget(
    work: Generator[None, None, Outcome], meter: Meter, formula: Formula, looks: int
) -> Generator[None, None, Outcome | None]:
    """Runs the work, but drops it and returns None once the budget of `looks` looks is spent."""
    last_tick = looks * ticks_to_look(formula)
    while meter.ticks < last_tick and meter.held < looks * MOST_BYTES_HELD:
        meter.ticks += TICKS_A_PAUSE
        try:
            yield next(work)
        except StopIteration as end:
            return end.value
    return None


def look(
    remainder: Remainder, last_tick: int, least_share: float = 0.0
) -> Generator[None, None, Sighting]:
    """Finds generators. Stops early if they cannot move `least_share` of the open variables."""
    if remainder.refuted:
        return Sighting([], 0.0, 0, 0, True)
    meter = remainder.meter
    graph = Graph(remainder)
    variables = graph.literals // 2
    yield
    search = Automorphisms(graph)
    for stage in (search.refine, search.descend):
        while not stage(meter.ticks + TICKS_A_PIECE):
            if meter.ticks >= last_tick:
                return Sighting([], 0.0, 0, variables, False)
            yield
        if stage == search.refine and (alike := search.lookalikes()) <= least_share * variables:
            return Sighting([], 0.0, 0, variables, not alike)
    most_held = meter.held + MOST_BYTES_HELD
    while not search.ascend(meter.ticks + TICKS_A_PIECE, last_tick * (meter.held < most_held)):
        yield
    return Sighting(search.generators, search.bits, search.moved(), variables, not search.cut_short)
