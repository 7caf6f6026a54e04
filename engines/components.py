"""Strongly connected components of the implication graph: Tarjan's algorithm, without recursion."""

from __future__ import annotations

import cython
from cython.cimports.engines.memory import allocate_words, release
from cython.cimports.engines.native import negate, u32
from cython.cimports.engines.occurrences import ClauseTableRef, clauses_with, frequency, literals_of


@cython.cfunc
def find_components(
    binaries: ClauseTableRef, variables: u32, components: cython.pointer[u32]
) -> cython.void:
    """Numbers each literal's component from 1. A literal implies none with a higher number.

    `binaries` is an indexed table of two-literal clauses; `components` starts as zeros.
    """
    count = 2 * variables
    order = allocate_words(count)
    lowest = allocate_words(count)
    edges_taken = allocate_words(count)
    path = allocate_words(count)
    pending = allocate_words(count)
    visited: u32 = 0
    found: u32 = 0
    waiting: u32 = 0
    for root in range(count):
        path[0] = root
        depth: u32 = not order[root]
        while depth:
            literal = path[depth - 1]
            if not order[literal]:
                visited += 1
                order[literal] = lowest[literal] = visited
                pending[waiting] = literal
                waiting += 1
            if edges_taken[literal] < frequency(binaries, negate(literal)):
                clause = clauses_with(binaries, negate(literal))[edges_taken[literal]]
                pair = literals_of(binaries, clause)
                implied = pair[0] ^ pair[1] ^ negate(literal)
                if not order[implied]:
                    path[depth] = implied
                    depth += 1
                    continue
                if not components[implied]:
                    lowest[literal] = min(lowest[literal], lowest[implied])
                edges_taken[literal] += 1
                continue
            depth -= 1
            if lowest[literal] == order[literal]:
                found += 1
                while not components[literal]:
                    waiting -= 1
                    components[pending[waiting]] = found
    release(order)
    release(lowest)
    release(edges_taken)
    release(path)
    release(pending)
