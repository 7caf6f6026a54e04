"""Strongly connected components of the implication graph: Tarjan's algorithm, without recursion.

On a large graph each step waits for memory, so a literal has just one word of state (after Pearce),
and its first edge lies at its own index.
"""

import cython
from cython.cimports.engines.native import NONE, negate, prefetch, u32
from cython.cimports.engines.structures.clause_table import ClauseTableRef
from cython.cimports.engines.structures.components import Edge, Visit
from cython.cimports.engines.structures.memory import allocate, allocate_words, release

FINISHED = cython.declare(u32, 1 << 30)


@cython.cfunc
def link_edges(binaries: ClauseTableRef, literals: u32) -> cython.pointer[Edge]:
    edges = cython.cast(
        cython.pointer[Edge], allocate(literals + binaries.literals.size, cython.sizeof(Edge))
    )
    for literal in range(literals):
        edges[literal].target = NONE
    used: u32 = literals
    for index in range(binaries.literals.size):
        first = edges + negate(binaries.literals.data[index])
        if first.target != NONE:
            edges[used] = first[0]
            first.next = used
            used += 1
        first.target = binaries.literals.data[index ^ 1]
    return edges


@cython.cfunc
def find_components(
    binaries: ClauseTableRef, variables: u32, components: cython.pointer[u32]
) -> cython.void:
    """Numbers the components from 1, so that no literal implies one with a higher number.

    `binaries` holds two-literal clauses, and need not be indexed; `components` starts as zeros.
    """
    literals: u32 = 2 * variables
    edges = link_edges(binaries, literals)
    path = cython.cast(cython.pointer[Visit], allocate(literals, cython.sizeof(Visit)))
    unfinished = allocate_words(literals)
    # Until a literal is FINISHED, this is the earliest unfinished visit that it is known to reach.
    lowest = components
    visited: u32 = 0
    found: u32 = 0
    waiting: u32 = 0
    depth: u32 = 0
    for root in range(literals):
        entering: u32 = NONE if lowest[root] else root
        while depth or entering != NONE:
            if entering != NONE:
                visited += 1
                lowest[entering] = visited
                path[depth].literal, path[depth].order = entering, visited
                path[depth].pending = edges[entering]
                unfinished[waiting] = entering
                depth, waiting, entering = depth + 1, waiting + 1, NONE
            visit = path + (depth - 1)
            implied: u32 = visit.pending.target
            if implied == NONE:
                depth -= 1
                if lowest[visit.literal] == visit.order:
                    found += 1
                    while lowest[visit.literal] < FINISHED:
                        waiting -= 1
                        lowest[unfinished[waiting]] = FINISHED + found
                continue
            prefetch(edges + implied)
            if not lowest[implied]:
                entering = implied
                continue
            lowest[visit.literal] = min(lowest[visit.literal], lowest[implied])
            visit.pending.target = NONE
            if visit.pending.next:
                visit.pending = edges[visit.pending.next]
    for literal in range(literals):
        components[literal] -= FINISHED
    release(edges)
    release(path)
    release(unfinished)
