"""Builds the residue anew at each node. That costs little beside the trials that it speeds up."""

import cython
from cython.cimports.engines.dpll.residue import (
    Pair,
    PairRef,
    ResidueRef,
    bookmarks_of,
    long_weight,
)
from cython.cimports.engines.native import WIDE_CLAUSE, Literal, Value, i64, negate, u32
from cython.cimports.engines.structures.clause_table import ClauseTableRef, literals_of, size_of
from cython.cimports.engines.structures.memory import allocate, allocate_words, reserve
from cython.cimports.libc.string import memset

# Mijnders, de Wilde and Heule found a binary clause worth about this many ternary ones.
BINARY_WEIGHT = cython.declare(cython.float, 3.3)
MAX_WEIGHT = cython.declare(cython.float, 20)


@cython.cfunc
def prepare_residue(residue: ResidueRef, table: ClauseTableRef, variables: u32) -> cython.void:
    residue.never = 2 * variables
    set_weights(residue, BINARY_WEIGHT, 0.25, 14)
    residue.open_clauses = table.clauses
    residue.clauses = allocate_words(table.clauses)
    for clause in range(table.clauses):
        residue.clauses[clause] = clause
    reserve(residue.literals, table.literals.size + table.clauses + 1)
    residue.bookmarks = allocate_words(2 * (residue.literals.capacity // WIDE_CLAUSE + 1))
    residue.pair_starts = allocate_words(residue.never + 1)
    residue.long_starts = allocate_words(residue.never + 1)
    residue.pairs = cython.cast(PairRef, allocate(3 * cython.cast(i64, table.clauses), 8))
    residue.long_clauses = allocate_words(table.literals.size)
    residue.weights = cython.cast(cython.p_float, allocate_words(residue.never + 2))
    residue.next_weights = cython.cast(cython.p_float, allocate_words(residue.never + 2))
    for literal in range(residue.never):
        residue.weights[literal] = 1


@cython.cfunc
def set_weights(
    residue: ResidueRef, binary: cython.float, decay: cython.float, longest: u32
) -> cython.void:
    """Each further literal, up to `longest`, multiplies a clause's weight by `decay`."""
    residue.binary_weight, residue.longest_weighed, residue.size_weights[2] = binary, longest, 1
    for size in range(2, longest):
        residue.size_weights[size + 1] = residue.size_weights[size] * decay


@cython.cfunc
def rebuild_residue(
    residue: ResidueRef, table: ClauseTableRef, values: cython.pointer[Value]
) -> i64:
    """Rebuilds the residue from fully propagated `values`. Returns the ticks that it took."""
    ticks: i64 = residue.open_clauses + residue.never // 8
    memset(residue.pair_starts, 0, 4 * (residue.never + 1))
    memset(residue.long_starts, 0, 4 * (residue.never + 1))
    end = residue.literals.data
    index: u32 = 0
    while index < residue.open_clauses:
        clause = residue.clauses[index]
        size: u32 = 0
        satisfied: cython.bint = False
        for literal in literals_of(table, clause)[: size_of(table, clause)]:
            satisfied |= values[literal] > 0
            end[size + 1] = literal
            size += not values[literal]
        if satisfied:
            residue.open_clauses -= 1
            residue.clauses[index] = residue.clauses[residue.open_clauses]
            residue.clauses[residue.open_clauses] = clause
            continue
        counts = residue.pair_starts if size <= 3 else residue.long_starts
        for literal in end[1 : size + 1]:
            counts[literal] += 1
        end[0] = size
        if size > WIDE_CLAUSE:
            memset(bookmarks_of(residue, end - residue.literals.data), 0, 8)
        end += size + 1
        index += 1
    residue.literals.size = end - residue.literals.data
    list_occurrences(residue)
    return ticks + residue.literals.size // 4


@cython.cfunc
def list_occurrences(residue: ResidueRef) -> cython.void:
    """Turns the counts into the lists' ends, and fills each list backwards to its start."""
    for literal in range(residue.never):
        residue.pair_starts[literal + 1] += residue.pair_starts[literal]
        residue.long_starts[literal + 1] += residue.long_starts[literal]
    offset: u32 = 0
    while offset < residue.literals.size:
        size = residue.literals.data[offset]
        members = residue.literals.data + offset + 1
        if size == 2:
            add_pair(residue, members[0], members[1], residue.never)
            add_pair(residue, members[1], members[0], residue.never)
        elif size == 3:
            add_pair(residue, members[0], members[1], members[2])
            add_pair(residue, members[1], members[0], members[2])
            add_pair(residue, members[2], members[0], members[1])
        else:
            for literal in members[:size]:
                residue.long_starts[literal] -= 1
                residue.long_clauses[residue.long_starts[literal]] = offset
        offset += size + 1


@cython.cfunc
@cython.inline
def add_pair(residue: ResidueRef, literal: Literal, first: Literal, second: Literal) -> cython.void:
    residue.pair_starts[literal] -= 1
    residue.pairs[residue.pair_starts[literal]] = Pair(first, second)


@cython.cfunc
def weigh_literals(residue: ResidueRef, rounds: cython.int) -> i64:
    """Weighs each literal by how much its clauses' other literals would disturb if made true.

    Starts from the weights of the last node, and leaves them with a mean of 1.
    """
    for _ in range(rounds):
        old, new = residue.weights, residue.next_weights
        old[negate(residue.never)] = residue.binary_weight
        total: cython.float = 0
        present: i64 = 0
        for literal in range(residue.never):
            weight: cython.float = 0
            for index in range(residue.pair_starts[literal], residue.pair_starts[literal + 1]):
                pair = residue.pairs[index]
                weight += old[negate(pair.first)] * old[negate(pair.second)]
            for index in range(residue.long_starts[literal], residue.long_starts[literal + 1]):
                size = residue.literals.data[residue.long_clauses[index]]
                weight += long_weight(residue, size - 1)
            new[literal] = 0.1 + weight
            total += weight
            present += weight > 0
        scale: cython.float = present / (total + 0.1 * present + 1e-9) if present else 1
        for literal in range(residue.never):
            new[literal] = min(scale * new[literal], MAX_WEIGHT)
        residue.weights, residue.next_weights = new, old
    return rounds * (residue.literals.size // 8)
