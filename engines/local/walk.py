"""Sets up a `Walk`: fill its table, prepare it, set `is_false`, start it."""

import cython
from cython.cimports.engines.local.walk import Support, WalkRef, add_to_makes
from cython.cimports.engines.native import i64, is_negative, u8, u32, variable_of
from cython.cimports.engines.structures.clause_table import (
    index_clauses,
    literals_of,
    release_table,
    size_of,
)
from cython.cimports.engines.structures.memory import allocate, allocate_words, release
from cython.cimports.libc.string import memset


@cython.cfunc
def prepare_walk(walk: WalkRef, variables: u32) -> cython.void:
    index_clauses(walk.table, variables)
    clauses = walk.table.clauses
    power_of_two: i64 = 1
    while power_of_two < variables:
        power_of_two *= 2
    walk.variables = variables
    walk.is_false = cython.cast(cython.pointer[u8], allocate(variables, 1))
    walk.breaks = allocate_words(power_of_two)
    walk.supports = cython.cast(cython.pointer[Support], allocate(clauses, cython.sizeof(Support)))
    walk.falsified = allocate_words(clauses)
    walk.places = allocate_words(clauses)


@cython.cfunc
def weigh_clauses(walk: WalkRef) -> cython.void:
    walk.makes = allocate_words(walk.variables)
    walk.weights = allocate_words(walk.table.clauses)
    for clause in range(walk.table.clauses):
        walk.weights[clause] = 1


@cython.cfunc
def start_walk(walk: WalkRef) -> i64:
    """Derives all counts from `is_false`, and returns the ticks that this took."""
    memset(walk.breaks, 0, 4 * walk.variables)
    if walk.weights:
        memset(walk.makes, 0, 4 * walk.variables)
    walk.falsified_count = 0
    for clause in range(walk.table.clauses):
        support = walk.supports + clause
        support.true_literals = support.critical = 0
        for literal in literals_of(walk.table, clause)[: size_of(walk.table, clause)]:
            if walk.is_false[variable_of(literal)] == is_negative(literal):
                support.true_literals += 1
                support.critical ^= variable_of(literal)
        if support.true_literals == 1:
            walk.breaks[support.critical] += walk.weights[clause] if walk.weights else 1
        elif support.true_literals == 0:
            walk.places[clause] = walk.falsified_count
            walk.falsified[walk.falsified_count] = clause
            walk.falsified_count += 1
            if walk.weights:
                add_to_makes(walk, clause, walk.weights[clause])
    return 1 + walk.table.literals.size // 4


@cython.cfunc
def release_walk(walk: WalkRef) -> cython.void:
    release_table(walk.table)
    release(walk.is_false)
    release(walk.breaks)
    release(walk.supports)
    release(walk.falsified)
    release(walk.places)
    release(walk.weights)
    release(walk.makes)
