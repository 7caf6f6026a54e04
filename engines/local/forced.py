"""Unit propagation for local search, which would take n^2 flips to follow a chain of n."""

import cython
from cython.cimports.engines.native import i64, negate, u8, u32, variable_of
from cython.cimports.engines.structures.clause_table import (
    ClauseTableRef,
    clauses_with,
    frequency,
    literals_of,
    size_of,
)
from cython.cimports.engines.structures.memory import (
    StackRef,
    allocate,
    allocate_words,
    push,
    release,
)


@cython.cfunc
def find_forced(table: ClauseTableRef, variables: u32, forced: StackRef) -> cython.void:
    """The table must be indexed. Conflicts are ignored, as the search cannot end then anyway."""
    is_set = cython.cast(cython.pointer[u8], allocate(variables, 1))
    false_counts = allocate_words(table.clauses)
    for clause in range(table.clauses):
        if size_of(table, clause) == 1:
            force(table, clause, is_set, forced)
    done: i64 = 0
    while done < forced.size:
        falsified = negate(forced.data[done])
        done += 1
        for clause in clauses_with(table, falsified)[: frequency(table, falsified)]:
            false_counts[clause] += 1
            if false_counts[clause] + 1 == size_of(table, clause):
                force(table, clause, is_set, forced)
    release(is_set)
    release(false_counts)


@cython.cfunc
def force(
    table: ClauseTableRef, clause: u32, is_set: cython.pointer[u8], forced: StackRef
) -> cython.void:
    """Forces the unassigned literal, if any, of a clause whose other literals are all false."""
    for literal in literals_of(table, clause)[: size_of(table, clause)]:
        if not is_set[variable_of(literal)]:
            is_set[variable_of(literal)] = True
            push(forced, literal)
