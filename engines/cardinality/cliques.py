"""Finds at-most-one constraints, as cliques of literals that exclude each other.

Binary clauses show the pairwise encoding. Propagation shows ladders, counters and the like (Biere,
Le Berre, Lonca and Manthey).
"""

import cython
from cython.cimports.engines.cardinality.cliques import CliquesRef
from cython.cimports.engines.cardinality.rows import RowsRef, add_row
from cython.cimports.engines.core.arena import BINARY, first_clause, literals_in, next_clause
from cython.cimports.engines.core.assign import decide
from cython.cimports.engines.core.backtrack import backtrack
from cython.cimports.engines.core.lists import watches_of
from cython.cimports.engines.core.propagate import propagate
from cython.cimports.engines.core.state import Core
from cython.cimports.engines.core.trail import level_or_top
from cython.cimports.engines.native import NONE, WIDE_CLAUSE, Literal, Literals, i64, negate, u8
from cython.cimports.engines.structures.hypergraph import (
    add_edge,
    edge_size,
    list_edges,
    members_of,
    start_hypergraph,
)
from cython.cimports.engines.structures.memory import allocate, allocate_words, push

from engines.statistics import slot_of

CARDINALITIES = cython.declare(cython.int, slot_of("cardinalities"))
MOST_TICKS_A_LITERAL = cython.declare(i64, 1_000_000)


@cython.cfunc
def start_cliques(s: Core, cliques: CliquesRef) -> cython.void:
    """Lists the rivals that binary clauses name, the wanted ones first. Needs level 0."""
    literals: i64 = 2 * s.variables
    cliques.wanted = cython.cast(cython.pointer[u8], allocate(literals, 1))
    cliques.starts, cliques.sizes = allocate_words(literals), allocate_words(literals)
    cliques.covered = allocate_words(literals)
    start_hypergraph(cliques.found, literals)
    clause = first_clause(s.arena)
    while clause:
        for literal in literals_in(clause)[: clause.size]:
            cliques.wanted[literal] = True
        clause = next_clause(s.arena, clause)
    for literal in range(literals):
        cliques.starts[literal] = cliques.rivals.size
        watches = watches_of(s.lists, negate(literal))
        for second_pass in range(0 if s.trail.values[literal] else 2):
            for current in watches.data[: watches.size]:
                rival = negate(current.blocker)
                if current.clause == BINARY and cliques.wanted[rival] != second_pass:
                    note_rival(s, cliques, rival)
        close_list(s, cliques, literal)


@cython.cfunc
@cython.inline
def note_rival(s: Core, cliques: CliquesRef, rival: Literal) -> cython.void:
    if not s.marked[rival] and level_or_top(s.trail, rival):
        s.marked[rival] = True
        push(cliques.rivals, rival)


@cython.cfunc
def close_list(s: Core, cliques: CliquesRef, literal: Literal) -> cython.void:
    cliques.sizes[literal] = cliques.rivals.size - cliques.starts[literal]
    s.count.ticks += 1 + cliques.sizes[literal] // 2
    for rival in rivals_of(cliques, literal)[: cliques.sizes[literal]]:
        s.marked[rival] = False


@cython.cfunc
@cython.inline
def rivals_of(cliques: CliquesRef, literal: Literal) -> Literals:
    return cliques.rivals.data + cliques.starts[literal]


@cython.cfunc
def probe_rivals(s: Core, cliques: CliquesRef, literal: Literal) -> cython.void:
    """Replaces a wanted literal's rivals by the wanted literals that it propagates to false."""
    if s.trail.values[literal] or not cliques.wanted[literal]:
        return
    start = s.trail.size
    decide(s, literal)
    if not propagate(s):
        cliques.starts[literal] = cliques.rivals.size
        for implied in s.trail.literals[start + 1 : s.trail.size]:
            if cliques.wanted[negate(implied)]:
                note_rival(s, cliques, negate(implied))
        close_list(s, cliques, literal)
    backtrack(s, 0)


@cython.cfunc
def cover_rivals(s: Core, cliques: CliquesRef, literal: Literal, rows: RowsRef) -> cython.void:
    """Adds rows until each rival of the literal shares a row with it."""
    if not cliques.sizes[literal]:
        return
    cliques.round += 1
    list_edges(cliques.found, literal, cliques.candidates, NONE)
    for edge in cliques.candidates.data[: cliques.candidates.size]:
        s.count.ticks += 1 + edge_size(cliques.found, edge) // 4
        for member in members_of(cliques.found, edge)[: edge_size(cliques.found, edge)]:
            cliques.covered[member] = cliques.round
    # Each row reads all rivals, so a hub with thousands that share no clique is left to them.
    tick_limit = min(cliques.tick_limit, s.count.ticks + MOST_TICKS_A_LITERAL)
    for rival in rivals_of(cliques, literal)[: cliques.sizes[literal]]:
        if cliques.covered[rival] == cliques.round or s.count.ticks >= tick_limit:
            continue
        grow_clique(s, cliques, literal, rival)
        add_edge(cliques.found, cliques.members, 0)
        for index in range(cliques.members.size):
            cliques.covered[cliques.members.data[index]] = cliques.round
            cliques.members.data[index] = negate(cliques.members.data[index])
        add_row(rows, cliques.members, cliques.members.size - 1)
        s.statistics[CARDINALITIES] += cliques.members.size > 2


@cython.cfunc
def grow_clique(s: Core, cliques: CliquesRef, first: Literal, second: Literal) -> cython.void:
    members, candidates = cliques.members, cliques.candidates
    members.size = candidates.size = 0
    push(members, first)
    for rival in rivals_of(cliques, first)[: cliques.sizes[first]]:
        push(candidates, rival)
    newest = second
    while newest != NONE:
        push(members, newest)
        if candidates.size == 1 and cliques.sizes[newest] > WIDE_CLAUSE:
            return
        s.count.ticks += 1 + (cliques.sizes[newest] + candidates.size) // 4
        for rival in rivals_of(cliques, newest)[: cliques.sizes[newest]]:
            s.marked[rival] = True
        kept: i64 = 0
        for candidate in candidates.data[: candidates.size]:
            candidates.data[kept] = candidate
            kept += s.marked[candidate]
        candidates.size = kept
        for rival in rivals_of(cliques, newest)[: cliques.sizes[newest]]:
            s.marked[rival] = False
        newest = candidates.data[0] if kept else NONE
