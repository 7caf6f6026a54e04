"""Miters to generate: one with small cuts, and one that no search refutes."""

from __future__ import annotations

from itertools import count, pairwise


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


def swapped_multipliers(bits: int) -> list[list[int]]:
    """Unsatisfiable: an array multiplier gives another product once its factors are swapped."""
    fresh = count(2 * bits + 1)
    clauses: list[list[int]] = []

    def both(first: int, second: int) -> int:
        gate = next(fresh)
        clauses.extend([[-gate, first], [-gate, second], [gate, -first, -second]])
        return gate

    def differ(first: int, second: int) -> int:
        gate = next(fresh)
        clauses.extend(xor_gate(gate, first, second))
        return gate

    def product(rows: range, columns: range) -> list[int]:
        heaps: list[list[int]] = [[] for _ in range(2 * bits + 1)]
        for i, row in enumerate(rows):
            for j, column in enumerate(columns):
                heaps[i + j].append(both(row, column))
        for heap, carries in pairwise(heaps):
            while len(heap) > 1:
                first, second = heap.pop(), heap.pop()
                total, carry = differ(first, second), both(first, second)
                if heap:
                    third = heap.pop()
                    total, carry = differ(total, third), -both(-carry, -both(total, third))
                heap.append(total)
                carries.append(carry)
        return [heap[0] for heap in heaps[:-1] if heap]

    left, right = range(1, bits + 1), range(bits + 1, 2 * bits + 1)
    differences = list(map(differ, product(left, right), product(right, left)))
    return [*clauses, differences]
