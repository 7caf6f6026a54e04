"""Breaks the symmetry of a family through its columns: by units where it can, else by sorting."""

from __future__ import annotations

from collections.abc import Generator, Iterator, Sequence
from enum import IntEnum
from math import log2
from typing import NamedTuple

from engines.symmetry.cliques import large_clique
from engines.symmetry.families import Column, Family
from engines.symmetry.queries import dominates, is_clause, still_holds, weight
from engines.symmetry.remainder import Remainder
from engines.symmetry.steps import Steps

MOST_COLUMNS_FOR_A_CLIQUE = 4000
MOST_CONSEQUENCES_KEPT = 1_000_000
# To get a column of variables that belong to several points, all but one of those are set aside.
MOST_POINTS_SET_ASIDE = 3


class Rule(IntEnum):
    """The ways to break a family's symmetry, best first."""

    CLIQUE = 0
    """Each column needs a true literal, and no two may share a point. Column i gets point i."""
    BUNDLE = 1
    """All true literals of the columns lie on one point: let that be the first."""
    SORT = 2


class Plan(NamedTuple):
    rule: Rule
    bits: float
    """About how many times it halves the search."""
    family: Family
    columns: Sequence[Column]


def intact_parts(family: Family, remainder: Remainder) -> Generator[None, None, list[Family]]:
    """Splits the family into the sets of two or more points that are still interchangeable."""
    parts = []
    while len(family.points) > 1:
        first, *rest = family.points
        peers = [other for other in rest if still_holds(remainder, family.swap(first, other))]
        if peers:
            parts.append(Family(family.star, (first, *peers)))
        family = family.without([first, *peers])
        yield
    return parts


def plan_units(family: Family, remainder: Remainder) -> Generator[None, None, Plan | None]:
    columns, points = signed_columns(family, remainder), len(family.points)
    implied: dict[int, set[int]] = {}
    covering, exclusive, kept = [], [], 0
    for column in columns:
        consequences = set(remainder.implied_by(column[0]) or ())
        if kept + len(consequences) > MOST_CONSEQUENCES_KEPT:
            break
        if covers := is_clause(remainder, list(column)):
            covering.append(column)
        if excludes := column[1] ^ 1 in consequences:
            exclusive.append(column)
        if covers or excludes:
            implied[column[0]] = consequences
            kept += len(consequences)
        yield
    clique = yield from _clique(covering, implied, 0, remainder, busiest_first=True)
    heads = {column[0] for column in exclusive}
    if len(clique) > 1 or (clique and _is_exclusive(clique[0], heads, remainder)):
        bits = sum(map(log2, range(points, 0, -1)[: len(clique)]))
        return Plan(Rule.CLIQUE, bits, family, clique)
    # Columns with few rivals go first, as they are the hardest to fit into a later bundle.
    bundle = yield from _clique(exclusive, implied, 1, remainder, busiest_first=False)
    if len(bundle) < 2:
        single = [column for column in columns if _is_exclusive(column, heads, remainder)]
        bundle = [max(single, key=lambda column: weight(remainder, column[0]))] if single else []
    return Plan(Rule.BUNDLE, log2(points), family, bundle) if bundle else None


def plan_sorting(family: Family, remainder: Remainder) -> Plan | None:
    """Plans to sort by the most constrained column. In a graph, that is the edges at a vertex."""
    best, heaviest = None, 0.0
    for _ in range(min(MOST_POINTS_SET_ASIDE + 1, len(family.points) - 1)):
        for column in _open_columns(family, remainder):
            # Rounding must not tell equal weights apart.
            if (heft := weight(remainder, column[0])) > 1.001 * heaviest:
                bits = len(column) - log2(len(column) + 1)
                best, heaviest = Plan(Rule.SORT, bits, family, [column]), heft
        family = family.without(family.points[-1:])
    return best


def carry_out(plan: Plan, steps: Steps) -> Generator[None, None, Family]:
    """Takes the plan's steps, and returns the family of the points that it has not used up."""
    family, columns = plan.family, plan.columns
    if plan.rule is Rule.BUNDLE and len(columns) > 1:
        swaps = family.swaps_of_first()
        steps.forbid({lit: s for c in columns for lit, s in zip(c[1:], swaps, strict=True)})
        return family.without(family.points[:1])
    if plan.rule is Rule.SORT:
        columns = [columns[0]] * len(family.points)
    for place, column in enumerate(columns[: len(family.points)]):
        steps.lead(column[place], family.swaps_of_first())
        family = family.without(family.points[:1])
        yield
    if plan.rule is Rule.SORT:
        yield from _probe_sorted(columns[0], steps)
    return family


def _probe_sorted(column: Column, steps: Steps) -> Iterator[None]:
    for literal in column:
        steps.probe(literal)
        steps.probe(literal ^ 1)
        yield


def signed_columns(family: Family, remainder: Remainder) -> list[Column]:
    columns = _open_columns(family, remainder)
    columns += [tuple(literal ^ 1 for literal in column) for column in columns]
    remainder.meter.ticks += 2 * len(family.points) * len(columns)
    return columns


def _open_columns(family: Family, remainder: Remainder) -> list[Column]:
    columns = family.columns()
    heads = set(remainder.open_among([column[0] for column in columns]))
    return [column for column in columns if column[0] in heads]


def _is_exclusive(column: Column, known_heads: set[int], remainder: Remainder) -> bool:
    """Whether at most one of the column's literals can be true, or ever needs to be."""
    return column[0] in known_heads or dominates(remainder, column[0], column[1])


def _clique(
    columns: Sequence[Column],
    implied: dict[int, set[int]],
    place: int,
    remainder: Remainder,
    busiest_first: bool,
) -> Generator[None, None, list[Column]]:
    if not columns:
        return []
    ranked, masks = yield from rivalry(columns, implied, place, remainder, busiest_first)
    # One column more than there are points refutes the formula.
    enough = len(ranked) if place else len(columns[0]) + 1
    return [ranked[index] for index in (yield from large_clique(masks, enough, remainder.meter))]


def rivalry(
    columns: Sequence[Column],
    implied: dict[int, set[int]],
    place: int,
    remainder: Remainder,
    busiest_first: bool,
) -> Generator[None, None, tuple[list[Column], list[int]]]:
    """Returns the columns sorted by their number of rivals, and a mask of rivals for each.

    Two are rivals if each one's first literal rules out the other's literal at `place`.
    """
    by_target = {column[place] ^ 1: column[0] for column in columns}
    rivals = {c[0]: {by_target[t] for t in implied[c[0]] & by_target.keys()} for c in columns}
    remainder.meter.ticks += sum(20 + 8 * len(heads) for heads in rivals.values())
    ranked = sorted(columns, key=lambda column: len(rivals[column[0]]), reverse=busiest_first)
    del ranked[MOST_COLUMNS_FOR_A_CLIQUE:]
    bits = {column[0]: 1 << index for index, column in enumerate(ranked)}
    masks = []
    for head in bits:
        mutual = (other for other in rivals[head] if other != head and head in rivals[other])
        masks.append(sum(bits.get(other, 0) for other in mutual))
        yield
    return ranked, masks
