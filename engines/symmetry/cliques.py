"""Looks for large cliques, by branch and bound. Each vertex has a mask of its neighbours."""

from __future__ import annotations

from collections.abc import Callable, Generator, Iterator, Sequence
from itertools import accumulate

from engines.symmetry.storage import Meter

TICKS_FOR_ANY_GRAPH, TICKS_A_VERTEX = 100_000, 4000


def large_clique(
    neighbours: Sequence[int], enough: int, meter: Meter
) -> Generator[None, None, list[int]]:
    """Looks for a clique of `enough` vertices. On ties, earlier vertices are preferred."""
    best: list[int] = []
    candidates = (1 << len(neighbours)) - 1
    while candidates:
        best.append((candidates & -candidates).bit_length() - 1)
        candidates &= neighbours[best[-1]]
    search = _explore(neighbours, lambda: len(best) + 1, meter)
    for clique in search if len(best) < enough else ():
        if len(clique) > len(best):
            best = clique.copy()
        yield
        if len(best) >= enough:
            break
    return best


def cliques_of_size(
    neighbours: Sequence[int], size: int, most: int, meter: Meter
) -> Generator[None, None, list[list[int]]]:
    found: list[list[int]] = []
    for clique in _explore(neighbours, lambda: size, meter):
        if len(found) >= most:
            break
        if len(clique) == size:
            found.append(clique.copy())
        yield
    return found


def _explore(
    neighbours: Sequence[int], least: Callable[[], int], meter: Meter
) -> Iterator[list[int]]:
    """Yields the cliques that may still grow to `least()` vertices, until the budget is spent."""
    everyone = (1 << len(neighbours)) - 1
    cost = 12 + len(neighbours) // 256
    last_tick = meter.ticks + TICKS_FOR_ANY_GRAPH + TICKS_A_VERTEX * len(neighbours)
    clique: list[int] = []
    levels = [(everyone, _bounded(everyone, neighbours))]
    while levels and meter.ticks < last_tick:
        candidates, queue = levels.pop()
        del clique[len(levels) :]
        if not queue or len(clique) + queue[-1][0] < least():
            continue
        vertex = queue.pop()[1]
        levels.append((candidates & ~(1 << vertex), queue))
        clique.append(vertex)
        if common := candidates & neighbours[vertex]:
            levels.append((common, _bounded(common, neighbours)))
        meter.ticks += cost * (4 + 2 * common.bit_count())
        yield clique


def _bounded(candidates: int, neighbours: Sequence[int]) -> list[tuple[int, int]]:
    """Lists the vertices in reverse, each with how many colours it and those before it need."""
    colours = {}
    colour = 0
    while candidates:
        colour, free = colour + 1, candidates
        while free:
            vertex = free.bit_length() - 1
            colours[vertex] = colour
            candidates ^= 1 << vertex
            free &= candidates & ~neighbours[vertex]
    order = sorted(colours, reverse=True)
    return list(zip(accumulate(map(colours.__getitem__, order), max), order, strict=True))
