"""A clique of as many vertices as there are colours uses every colour.

Resolution needs a pigeonhole argument for that, in each clique. A family's points are the colours,
and its columns the vertices. These clauses follow from the formula, but we write no proof of them.
"""

from __future__ import annotations

from collections.abc import Generator, Sequence

from engines.symmetry.cliques import cliques_of_size
from engines.symmetry.families import Column, Family, recognise
from engines.symmetry.permutation import Permutation
from engines.symmetry.queries import is_clause
from engines.symmetry.remainder import Clause, Remainder
from engines.symmetry.rows import MOST_CONSEQUENCES_KEPT, rivalry, signed_columns


def clauses_of_full_cliques(
    remainder: Remainder, generators: Sequence[Permutation], most_literals: int
) -> Generator[None, None, list[Clause]]:
    """The clauses follow from the remainder even if the generators are not symmetries of it."""
    clauses: list[Clause] = []
    for family in (yield from recognise(generators)):
        for clique in (yield from _full_cliques(family, remainder, most_literals)):
            for on_a_point in (yield from _unstated(clique, remainder)):
                clauses.append(on_a_point)
                most_literals -= len(on_a_point)
    return clauses


def _full_cliques(
    family: Family, remainder: Remainder, most_literals: int
) -> Generator[None, None, list[list[Column]]]:
    """Finds cliques with as many columns as points, testing exclusion on the first point only."""
    covering, implied, kept = [], {}, 0
    for column in signed_columns(family, remainder):
        if kept < MOST_CONSEQUENCES_KEPT and is_clause(remainder, list(column)):
            covering.append(column)
            implied[column[0]] = set(remainder.implied_by(column[0]) or ())
            kept += len(implied[column[0]])
        yield
    ranked, masks = yield from rivalry(covering, implied, 0, remainder, busiest_first=True)
    size = len(family.points)
    cliques = yield from cliques_of_size(masks, size, most_literals // size**2, remainder.meter)
    return [[ranked[index] for index in clique] for clique in cliques]


def _unstated(
    clique: Sequence[Column], remainder: Remainder
) -> Generator[None, None, list[Clause]]:
    """Returns the clauses not yet stated, if the columns exclude each other on every point."""
    points = [list(literals) for literals in zip(*clique, strict=True)]
    missing = [literals for literals in points if not is_clause(remainder, literals)]
    for literals in points if missing else ():
        for place, literal in enumerate(literals[:-1]):
            implied = set(remainder.implied_by(literal) or ())
            if not all(other ^ 1 in implied for other in literals[place + 1 :]):
                return []
            yield
    return missing
