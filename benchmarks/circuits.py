"""Tree-like circuits, which have small cuts."""

from __future__ import annotations

from itertools import count


def xor_gate(output: int, first: int, second: int) -> list[list[int]]:
    return [[-a * b * output, a * first, b * second] for a in (1, -1) for b in (1, -1)]


def twin_trees(inputs: int) -> list[list[int]]:
    """Unsatisfiable: two copies of a balanced tree of XOR gates differ on the same inputs."""
    fresh = count(inputs + 1)
    wires = [(name, name) for name in range(1, inputs + 1)]
    clauses = []
    while len(wires) > 1:
        left, right = wires.pop(0), wires.pop(0)
        wires.append((next(fresh), next(fresh)))
        for copy in range(2):
            clauses += xor_gate(wires[-1][copy], left[copy], right[copy])
    one, other = wires[0]
    return [*clauses, [one, other], [-one, -other]]
