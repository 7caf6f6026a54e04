"""The graph whose automorphisms are a formula's symmetries.

It has a vertex for each open literal, and one for each clause of three or more, joined to its
literals. A binary clause is an edge. Negation needs no edges: it is the vertex's lowest bit.
Repeated clauses count once, or they would hide symmetry.
"""

from typing import TYPE_CHECKING

import cython
from cython.cimports.engines.native import i64, u8, u32, u64
from cython.cimports.engines.structures.randomness import hash_word
from cython.cimports.engines.symmetry.remainder import Remainder, clause_at, is_open, length_at
from cython.cimports.engines.symmetry.storage import Storage


@cython.final
@cython.cclass
class Graph(Storage):
    if TYPE_CHECKING:
        literals: int

    def __init__(self, remainder: Remainder) -> None:
        self.meter = remainder.meter
        scratch = Storage()
        self.vertex_of = self.own_words(2 * remainder.variables)
        self.originals = self.own_words(2 * remainder.variables)
        for literal in range(2 * remainder.variables):
            if is_open(remainder, literal):
                self.vertex_of[literal], self.originals[self.literals] = self.literals, literal
                self.literals += 1
        lengths = scratch.own_words(remainder.clauses)
        measure_clauses(remainder, lengths)
        # Degrees are counted two places ahead, so that adding the edges leaves each start in place.
        self.starts = self.own_words(self.literals + remainder.clauses + 2)
        visit_edges(self, remainder, lengths)
        for vertex in range(self.vertices):
            self.starts[vertex + 2] += self.starts[vertex + 1]
        self.neighbours = self.own_words(self.starts[self.vertices + 1])
        visit_edges(self, remainder, lengths)
        drop_repeated_edges(self, scratch.own_words(self.vertices))
        self.meter.ticks += remainder.clauses // 2 + self.starts[self.vertices] + self.vertices


@cython.cfunc
@cython.exceptval(-1, check=False)
def measure_clauses(remainder: Remainder, lengths: cython.pointer[u32]) -> cython.int:
    """Counts each clause's open literals, but gives 0 to true clauses and repeated long ones."""
    scratch = Storage()
    slots: i64 = 2
    while slots < 2 * cython.cast(i64, remainder.clauses):
        slots *= 2
    table = scratch.own_words(slots)
    digests = scratch.own_words(remainder.clauses)
    for clause in range(remainder.clauses):
        if remainder.satisfied[clause]:
            continue
        digest: u64 = 0
        for literal in clause_at(remainder, clause)[: length_at(remainder, clause)]:
            if not remainder.values[literal]:
                lengths[clause] += 1
                digest += hash_word(literal)
        if lengths[clause] == 2:
            continue
        digests[clause] = digest >> 32
        slot: i64 = digest & (slots - 1)
        while table[slot]:
            other: u32 = table[slot] - 1
            alike: cython.bint = digests[other] == digests[clause]
            if alike and lengths[other] == lengths[clause] and lies_in(remainder, clause, other):
                lengths[clause] = 0
                break
            slot = (slot + 1) & (slots - 1)
        else:
            table[slot] = clause + 1
    return 0


@cython.cfunc
def lies_in(remainder: Remainder, inner: u32, outer: u32) -> cython.bint:
    marks: cython.pointer[u8] = remainder.marks
    missing: u32 = 0
    for literal in clause_at(remainder, outer)[: length_at(remainder, outer)]:
        marks[literal] = True
    for literal in clause_at(remainder, inner)[: length_at(remainder, inner)]:
        missing += not (marks[literal] or remainder.values[literal])
    for literal in clause_at(remainder, outer)[: length_at(remainder, outer)]:
        marks[literal] = False
    return not missing


@cython.cfunc
def visit_edges(graph: Graph, remainder: Remainder, lengths: cython.pointer[u32]) -> cython.void:
    vertex_of = graph.vertex_of
    graph.vertices = graph.literals
    for clause in range(remainder.clauses):
        if not lengths[clause]:
            continue
        hub: u32 = graph.vertices
        awaits_hub: cython.bint = lengths[clause] == 2
        graph.vertices += not awaits_hub
        for literal in clause_at(remainder, clause)[: length_at(remainder, clause)]:
            if remainder.values[literal]:
                continue
            if awaits_hub:
                hub, awaits_hub = vertex_of[literal], False
            else:
                add_arc(graph, hub, vertex_of[literal])
                add_arc(graph, vertex_of[literal], hub)


@cython.cfunc
@cython.inline
def add_arc(graph: Graph, tail: u32, head: u32) -> cython.void:
    """Stores the arc, or only counts it while `neighbours` is not yet allocated."""
    if graph.neighbours:
        graph.neighbours[graph.starts[tail + 1]] = head
        graph.starts[tail + 1] += 1
    else:
        graph.starts[tail + 2] += 1


@cython.cfunc
def drop_repeated_edges(graph: Graph, seen_from: cython.pointer[u32]) -> cython.void:
    kept: u32 = 0
    for vertex in range(graph.vertices):
        start, graph.starts[vertex] = graph.starts[vertex], kept
        for neighbour in graph.neighbours[start : graph.starts[vertex + 1]]:
            if vertex < graph.literals and neighbour < graph.literals:
                if seen_from[neighbour] == vertex + 1:
                    continue
                seen_from[neighbour] = vertex + 1
            graph.neighbours[kept] = neighbour
            kept += 1
    graph.starts[graph.vertices] = kept
