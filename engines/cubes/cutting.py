"""Cuts a formula into cubes of about equal hardness, for other tools."""

from __future__ import annotations

import heapq

from engines.cubes.tasks import Cube
from engines.dpll.cuber import Cuber
from engines.formula import Formula


def cut_into_cubes(formula: Formula, wanted: int) -> list[Cube]:
    """Splits the cube with the most free variables, until there are enough or none can be split.

    Those that look refuted stay in, so the cubes cover all assignments. Neighbours begin alike.
    """
    cuber = Cuber(formula)
    finished: list[Cube] = []
    waiting: list[tuple[int, int, Cube, int]] = []

    def add(cube: Cube) -> None:
        look = cuber.look(cube)
        if look.literal:
            heapq.heappush(waiting, (-look.free, len(cube), cube, look.literal))
        else:
            finished.append(cube)

    add(())
    while waiting and len(finished) + len(waiting) < wanted:
        _, _, cube, literal = heapq.heappop(waiting)
        add((*cube, literal))
        add((*cube, -literal))
    return sorted(finished + [cube for _, _, cube, _ in waiting])
