"""Writes formulas about designs and graphs, whose symmetry units alone do not break."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Callable, Hashable
from itertools import combinations, count, product
from pathlib import Path

import click
from formulas import dimacs

Clauses = list[list[int]]


def numbering() -> dict[Hashable, int]:
    return defaultdict(count(1).__next__)


def ramsey(red: int, blue: int, vertices: int) -> Clauses:
    """A variable for each edge. No clique of `red` vertices is red, and none of `blue` is blue."""
    edge = numbering()
    return [
        [sign * edge[pair] for pair in combinations(clique, 2)]
        for size, sign in ((red, -1), (blue, 1))
        for clique in combinations(range(vertices), size)
    ]


def rectangle_free(rows: int, columns: int, colours: int) -> Clauses:
    """Colours a grid so that no rectangle has four like corners."""
    name = numbering()
    cells = product(range(rows), range(columns))
    corners = product(combinations(range(rows), 2), combinations(range(columns), 2), range(colours))
    return [[name[cell, colour] for colour in range(colours)] for cell in cells] + [
        [-name[cell, colour] for cell in product(two_rows, two_columns)]
        for two_rows, two_columns, colour in corners
    ]


def zarankiewicz(rows: int, columns: int, least: int) -> Clauses:
    """Each row has `least` ones, and no rectangle has four."""
    grid = [[columns * row + column + 1 for column in range(columns)] for row in range(rows)]
    return [list(some) for row in grid for some in combinations(row, columns - least + 1)] + [
        [-row[column] for row in two_rows for column in two_columns]
        for two_rows in combinations(grid, 2)
        for two_columns in combinations(range(columns), 2)
    ]


def covering_array(rows: int, columns: int) -> Clauses:
    """Any two columns show all four pairs of values."""
    name, clauses = numbering(), []
    for pair, signs in product(combinations(range(columns), 2), product((1, -1), repeat=2)):
        clauses.append([name[row, pair, signs] for row in range(rows)])
        for row, (column, sign) in product(range(rows), zip(pair, signs, strict=True)):
            clauses.append([-name[row, pair, signs], sign * name[row, column]])
    return clauses


def girth_five(vertices: int, degree: int) -> Clauses:
    """A graph of at least this degree, with no cycle of three or four."""
    name, everyone = numbering(), range(vertices)
    cycles: list[tuple[int, ...]] = list(combinations(everyone, 3))
    for a, b, c, d in combinations(everyone, 4):
        cycles += [(a, b, c, d), (a, b, d, c), (a, c, b, d)]
    clauses = [[-name[frozenset((v, c[i - 1]))] for i, v in enumerate(c)] for c in cycles]
    for vertex in everyone:
        edges = [name[frozenset((vertex, other))] for other in everyone if other != vertex]
        clauses += map(list, combinations(edges, vertices - degree))
    return clauses


@click.command(help=__doc__)
@click.argument("folder", type=click.Path(file_okay=False, path_type=Path))
def main(folder: Path) -> None:
    families: list[tuple[Callable[..., Clauses], list[tuple[int, ...]]]] = [
        (ramsey, [(3, 5, 14), (3, 6, 17), (3, 6, 18), (4, 4, 18)]),
        (rectangle_free, [(19, 4, 3), (16, 5, 3), (10, 10, 3), (14, 14, 4)]),
        (zarankiewicz, [(9, 8, 3), (10, 12, 4), (13, 13, 4), (14, 13, 4)]),
        (covering_array, [(6, 10), (6, 11), (7, 15), (7, 16)]),
        (girth_five, [(16, 4), (17, 4), (18, 4), (19, 4)]),
    ]
    folder.mkdir(exist_ok=True)
    for family, sizes in families:
        for size in sizes:
            path = folder / f"{family.__name__}-{'-'.join(map(str, size))}.cnf"
            path.write_text(dimacs(family(*size)))


if __name__ == "__main__":
    main()
