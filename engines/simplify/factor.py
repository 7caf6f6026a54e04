"""Bounded variable addition (Manthey, Heule and Biere), on connected clauses.

A grid is a set of literals, the factors, each of which occurs with each of some clause remainders.
A new variable x replaces the grid by a row and a column: (x factor) and (-x remainder).
"""

import cython
from cython.cimports.engines.core.arena import GARBAGE, ClauseRef, clause_at, literals_in
from cython.cimports.engines.core.clauses import discard_clause
from cython.cimports.engines.core.lists import ListsRef, occurrence_count, occurrences_of
from cython.cimports.engines.core.numbering import has_names_left, next_name
from cython.cimports.engines.core.pacing import has_budget
from cython.cimports.engines.core.state import FACTOR_DUE, Core
from cython.cimports.engines.core.variables import add_variable
from cython.cimports.engines.native import (
    NONE,
    Literal,
    Variable,
    count_bits,
    i64,
    is_negative,
    negate,
    positive,
    u32,
    variable_of,
)
from cython.cimports.engines.simplify.connect import (
    derive_clause,
    flush_occurrences,
    live_clause,
    signature_of,
)
from cython.cimports.engines.simplify.factor import Grid, GridRef
from cython.cimports.engines.structures.heap import (
    Heap,
    HeapRef,
    in_heap,
    insert,
    lower_top_key,
    release_heap,
    remove_top,
    reset_heap,
)
from cython.cimports.engines.structures.memory import (
    StackRef,
    allocate_words,
    pop,
    push,
    release,
    release_stack,
)
from cython.cimports.libc.string import memmove, memset

from engines.statistics import slot_of

ADDED_VARIABLES = cython.declare(cython.int, slot_of("added_variables"))
LONGEST_FACTORED = cython.declare(u32, 5)
MAX_NEIGHBOURS = cython.declare(i64, 200)
MOST_ADDED = cython.declare(i64, 200_000)  # in one call
# Work that pays earns more. Elimination spoils the grids that are left, so they cannot wait.
TICKS_A_SAVED_CLAUSE = cython.declare(i64, 200)


@cython.cfunc
def factor_clauses(s: Core, least_saving: i64, tick_limit: i64) -> cython.void:
    grid = cython.declare(Grid[1])
    memset(grid, 0, cython.sizeof(Grid))
    most_variables = s.variables + min(s.arena.words.size // 16, MOST_ADDED)
    grid.counts = allocate_words(2 * most_variables)
    grid.paths = allocate_words(most_variables)
    queue = cython.declare(Heap[1])
    memset(queue, 0, cython.sizeof(Heap))
    reset_heap(queue, 2 * most_variables)
    for literal in range(2 * s.variables):
        if s.roster.flags[variable_of(literal)] & FACTOR_DUE:
            queue_literal(s.lists, queue, literal)
        s.roster.flags[variable_of(literal)] &= ~(FACTOR_DUE if is_negative(literal) else 0)
    while queue.size and has_budget(s, tick_limit) and s.variables < most_variables:
        first = queue.entries[0].item
        if queue.entries[0].key > flush_occurrences(s, first):
            lower_top_key(queue, occurrence_count(s.lists, first))
            continue
        remove_top(queue)
        collect_matches(s, grid, first, tick_limit)
        saving = grow_grid(s, grid, first)
        if saving >= least_saving and has_names_left(s.numbering):
            tick_limit += saving * TICKS_A_SAVED_CLAUSE
            fresh = replace_grid(s, grid)
            queue_literal(s.lists, queue, fresh)
            queue_literal(s.lists, queue, negate(fresh))
            for factor in grid.factors.data[: grid.factors.size]:
                queue_literal(s.lists, queue, factor)
    for entry in queue.entries[: queue.size]:
        s.roster.flags[variable_of(entry.item)] |= FACTOR_DUE
    release_heap(queue)
    release(grid.counts)
    release(grid.paths)
    release_stack(grid.reached)
    release_stack(grid.neighbours)
    release_stack(grid.far_neighbours)
    release_stack(grid.clause)
    release_stack(grid.tied)
    release_stack(grid.factors)
    release_stack(grid.matches)


@cython.cfunc
def queue_literal(lists: ListsRef, queue: HeapRef, literal: Literal) -> cython.void:
    if occurrence_count(lists, literal) > 2 and not in_heap(queue, literal):
        insert(queue, literal, occurrence_count(lists, literal), literal)


@cython.cfunc
def collect_matches(s: Core, grid: GridRef, first: Literal, tick_limit: i64) -> cython.void:
    grid.matches.size = 0
    occurrences = occurrences_of(s.lists, first)
    for occurrence in occurrences.data[: occurrences.size]:
        clause = clause_at(s.arena, occurrence.clause)
        if clause.size > LONGEST_FACTORED or s.count.ticks >= tick_limit:
            continue
        rarest: Literal = NONE
        signature: u32 = 0
        for literal in literals_in(clause)[: clause.size]:
            if literal != first:
                s.marked[literal] = True
                signature |= signature_of(cython.address(literal), 1)
                count = occurrence_count(s.lists, literal)
                if rarest == NONE or count < occurrence_count(s.lists, rarest):
                    rarest = literal
        start = grid.matches.size
        candidates = occurrences_of(s.lists, rarest)
        s.count.ticks += 1 + candidates.size // 16
        for candidate in candidates.data[: candidates.size]:
            if signature & ~candidate.signature or count_bits(candidate.signature & ~signature) > 1:
                continue
            s.count.ticks += 1
            other = sole_unmarked(s, live_clause(s.arena, candidate), clause.size)
            if (
                other != NONE
                and variable_of(other) != variable_of(first)
                and not grid.counts[other]
            ):
                grid.counts[other] = 1
                push(grid.matches, occurrence.clause)
                push(grid.matches, other)
                push(grid.matches, candidate.clause)
        for index in range(start, grid.matches.size, 3):
            grid.counts[grid.matches.data[index + 1]] = 0
        for literal in literals_in(clause)[: clause.size]:
            s.marked[literal] = False


@cython.cfunc
@cython.inline
def sole_unmarked(s: Core, clause: ClauseRef, size: u32) -> Literal:
    if not clause or clause.size != size:
        return NONE
    found: Literal = NONE
    for literal in literals_in(clause)[:size]:
        if not s.marked[literal]:
            if found != NONE:
                return NONE
            found = literal
    return found


@cython.cfunc
def grow_grid(s: Core, grid: GridRef, first: Literal) -> i64:
    """Adds factors greedily while that saves clauses, and returns how many it saves."""
    grid.factors.size = 0
    push(grid.factors, first)
    matches = grid.matches
    saved: i64 = -1
    while True:
        rows: i64 = 0
        s.count.ticks += matches.size // 16
        for index in range(1, matches.size, 3):
            grid.counts[matches.data[index]] += not s.marked[matches.data[index]]
        for index in range(1, matches.size, 3):
            literal = matches.data[index]
            count = grid.counts[literal]
            if count > rows:
                rows, grid.tied.size = count, 0
            if count and count == rows:
                push(grid.tied, literal)
            grid.counts[literal] = 0
        columns = grid.factors.size + 1
        if rows * columns - rows - columns <= saved:
            break
        saved = rows * columns - rows - columns
        best = nearest_tied(s, grid)
        push(grid.factors, best)
        s.marked[best] = True
        keep_rows_with(matches, best)
    for factor in grid.factors.data[: grid.factors.size]:
        s.marked[factor] = False
    while grid.reached.size:
        grid.paths[pop(grid.reached)] = 0
    return saved


@cython.cfunc
def nearest_tied(s: Core, grid: GridRef) -> Literal:
    """Returns the tied literal with most three-step paths to the first factor, through clauses.

    Similar parts of a formula are then factored alike, however it is numbered (Haberlandt et al.).
    """
    if grid.tied.size == 1:
        return grid.tied.data[0]
    if not grid.reached.size:
        count_paths(s, grid, variable_of(grid.factors.data[0]))
    best: Literal = NONE
    most: i64 = -1
    for literal in grid.tied.data[: grid.tied.size]:
        paths: i64 = 0
        list_neighbours(s, variable_of(literal), grid.far_neighbours)
        for neighbour in grid.far_neighbours.data[: grid.far_neighbours.size]:
            paths += grid.paths[neighbour]
        if paths > most or (paths == most and literal < best):
            best, most = literal, paths
    return best


@cython.cfunc
def count_paths(s: Core, grid: GridRef, start: Variable) -> cython.void:
    list_neighbours(s, start, grid.neighbours)
    for middle in grid.neighbours.data[: grid.neighbours.size]:
        list_neighbours(s, middle, grid.far_neighbours)
        for end in grid.far_neighbours.data[: grid.far_neighbours.size]:
            if not grid.paths[end]:
                push(grid.reached, end)
            grid.paths[end] += 1


@cython.cfunc
def list_neighbours(s: Core, variable: Variable, neighbours: StackRef) -> cython.void:
    neighbours.size = 0
    for sign in range(2):
        occurrences = occurrences_of(s.lists, positive(variable) + sign)
        for occurrence in occurrences.data[: occurrences.size]:
            clause = live_clause(s.arena, occurrence)
            if clause and neighbours.size + clause.size <= MAX_NEIGHBOURS:
                for literal in literals_in(clause)[: clause.size]:
                    if variable_of(literal) != variable:
                        push(neighbours, variable_of(literal))
            elif clause:
                break
    s.count.ticks += 1 + neighbours.size // 8


@cython.cfunc
def keep_rows_with(matches: StackRef, factor: Literal) -> cython.void:
    kept: i64 = 0
    start: i64 = 0
    while start < matches.size:
        end = start
        has_factor: cython.bint = False
        while end < matches.size and matches.data[end] == matches.data[start]:
            has_factor |= matches.data[end + 1] == factor
            end += 3
        if has_factor:
            memmove(matches.data + kept, matches.data + start, 4 * (end - start))
            kept += end - start
        start = end
    matches.size = kept


@cython.cfunc
def replace_grid(s: Core, grid: GridRef) -> Literal:
    """Puts the new literal first in each new clause, since the clause is RAT on that pivot."""
    fresh = positive(add_variable(s, next_name(s.numbering, s.proof)))
    s.statistics[ADDED_VARIABLES] += 1
    matches, first = grid.matches.data, grid.factors.data[0]
    for factor in grid.factors.data[: grid.factors.size]:
        grid.clause.size = 0
        push(grid.clause, fresh)
        push(grid.clause, factor)
        derive_clause(s, grid.clause)
    for index in range(0, grid.matches.size, 3):
        if matches[index + 1] == grid.factors.data[1]:
            row = clause_at(s.arena, matches[index])
            grid.clause.size = 0
            push(grid.clause, negate(fresh))
            for literal in literals_in(row)[: row.size]:
                if literal != first:
                    push(grid.clause, literal)
            derive_clause(s, grid.clause)
    for factor in grid.factors.data[: grid.factors.size]:
        s.marked[factor] = True
    for index in range(0, grid.matches.size, 3):
        if s.marked[matches[index + 1]]:
            for place in range(index, index + 3, 2):
                if not clause_at(s.arena, matches[place]).flags & GARBAGE:
                    discard_clause(s, clause_at(s.arena, matches[place]))
    for factor in grid.factors.data[: grid.factors.size]:
        s.marked[factor] = False
    return fresh
