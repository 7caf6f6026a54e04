"""Builds a `ClauseTable`: append every clause, then index them once."""

import cython
from cython.cimports.engines.native import NONE, u32
from cython.cimports.engines.structures.clause_table import ClauseTableRef, literals_of, size_of
from cython.cimports.engines.structures.memory import (
    StackRef,
    allocate_words,
    push,
    release,
    release_stack,
    run_out_of_memory,
)
from cython.cimports.libc.string import memset


@cython.cfunc
def append_clause(table: ClauseTableRef, clause: StackRef) -> cython.void:
    if table.literals.size + clause.size >= NONE:
        run_out_of_memory()
    push(table.starts, table.literals.size)
    for literal in clause.data[: clause.size]:
        push(table.literals, literal)
    table.clauses += 1


@cython.cfunc
def index_clauses(table: ClauseTableRef, variables: u32) -> cython.void:
    push(table.starts, table.literals.size)
    table.occurrences = allocate_words(table.literals.size)
    starts = allocate_words(2 * variables + 1)
    table.occurrence_starts = starts
    for literal in table.literals.data[: table.literals.size]:
        starts[literal] += 1
    for index in range(2 * variables):
        starts[index + 1] += starts[index]
    # Fill each list from its end, so that `starts` ends up pointing at the list's beginning.
    for clause in reversed(range(table.clauses)):
        for literal in literals_of(table, clause)[: size_of(table, clause)]:
            starts[literal] -= 1
            table.occurrences[starts[literal]] = clause


@cython.cfunc
def release_table(table: ClauseTableRef) -> cython.void:
    release_stack(table.literals)
    release_stack(table.starts)
    release(table.occurrences)
    release(table.occurrence_starts)
    memset(table, 0, cython.sizeof(table[0]))
