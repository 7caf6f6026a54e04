"""Finds cardinality constraints that are spelt out in full.

If every k of some n literals form a clause, at most k - 1 of them are false.
"""

import cython
from cython.cimports.engines.cardinality.rows import RowsRef, add_row
from cython.cimports.engines.cardinality.subsets import SubsetsRef
from cython.cimports.engines.dpll.splitting import Splitting
from cython.cimports.engines.native import NONE, Literal, Literals, i64, negate, u8, u32, u64
from cython.cimports.engines.structures.clause_table import (
    clauses_with,
    frequency,
    literals_of,
    size_of,
)
from cython.cimports.engines.structures.memory import allocate, allocate_words, push
from cython.cimports.engines.structures.randomness import hash_word

from engines.cardinality.cliques import CARDINALITIES

LONGEST = cython.declare(u32, 8)
MOST_CANDIDATES = cython.declare(i64, 2000)


@cython.cfunc
def digest_of(literals: Literals, size: u32) -> u64:
    total: u64 = 0
    for literal in literals[:size]:
        total += hash_word(literal)
    return total


@cython.cfunc
def slot_for(
    s: Splitting, subsets: SubsetsRef, literals: Literals, size: u32
) -> cython.pointer[u32]:
    """Returns the slot of the clause with exactly these literals, or else an empty slot."""
    index = digest_of(literals, size)
    while True:
        slot = subsets.slots + (index & subsets.mask)
        s.count.ticks += 2
        if not slot[0]:
            return slot
        shared: u32 = 0
        if size_of(s.table, slot[0] - 1) == size:
            for other in literals_of(s.table, slot[0] - 1)[:size]:
                for literal in literals[:size]:
                    shared += literal == other
        if shared == size:
            return slot
        index += 1


@cython.cfunc
def start_subsets(s: Splitting, subsets: SubsetsRef) -> cython.void:
    subsets.mask = 1
    while subsets.mask < 2 * cython.cast(u64, s.table.clauses):
        subsets.mask = 2 * subsets.mask + 1
    subsets.slots = allocate_words(subsets.mask + 1)
    subsets.covered = cython.cast(cython.pointer[u8], allocate(s.table.clauses, 1))
    for clause in range(s.table.clauses):
        if 2 < size_of(s.table, clause) <= LONGEST:
            slot = slot_for(s, subsets, literals_of(s.table, clause), size_of(s.table, clause))
            subsets.covered[clause] = slot[0] != 0
            slot[0] = slot[0] or clause + 1


@cython.cfunc
def cover_clause(s: Splitting, subsets: SubsetsRef, clause: u32, rows: RowsRef) -> cython.void:
    """Adds the strongest row found for a clause of three or more, unless a row implies it."""
    size = size_of(s.table, clause)
    if size < 3 or subsets.covered[clause]:
        return
    members = subsets.members
    members.size = 0
    rarest = literals_of(s.table, clause)[0]
    for literal in literals_of(s.table, clause)[:size]:
        push(members, literal)
        s.marked[literal] = True
        rarest = literal if frequency(s.table, literal) < frequency(s.table, rarest) else rarest
    neighbours: i64 = min(frequency(s.table, rarest), MOST_CANDIDATES) if size <= LONGEST else 0
    s.count.ticks += 1 + neighbours
    for other in clauses_with(s.table, rarest)[:neighbours]:
        if size_of(s.table, other) == size:
            newcomer = sole_newcomer(s, other)
            if newcomer != NONE and completes_all(s, subsets, newcomer, size):
                push(members, newcomer)
                s.marked[newcomer] = True
                for witness in subsets.witnesses.data[: subsets.witnesses.size]:
                    subsets.covered[witness] = True
    for literal in members.data[: members.size]:
        s.marked[literal] = False
    add_row(rows, members, members.size - size + 1)
    s.statistics[CARDINALITIES] += members.size > size


@cython.cfunc
def sole_newcomer(s: Splitting, clause: u32) -> Literal:
    found: Literal = NONE
    for literal in literals_of(s.table, clause)[: size_of(s.table, clause)]:
        if not s.marked[literal]:
            if found != NONE or s.marked[negate(literal)]:
                return NONE
            found = literal
    return found


@cython.cfunc
def completes_all(s: Splitting, subsets: SubsetsRef, newcomer: Literal, size: u32) -> cython.bint:
    """Whether the newcomer forms a clause with every `size` - 1 of the members."""
    places = cython.declare(i64[8])
    literals = cython.declare(Literal[8])
    chosen: i64 = size - 1
    for index in range(chosen):
        places[index] = index
    literals[chosen] = newcomer
    subsets.witnesses.size = 0
    while True:
        for index in range(chosen):
            literals[index] = subsets.members.data[places[index]]
        number = slot_for(s, subsets, literals, size)[0]
        if not number:
            return False
        push(subsets.witnesses, number - 1)
        last: i64 = chosen - 1
        while last >= 0 and places[last] == subsets.members.size - chosen + last:
            last -= 1
        if last < 0:
            return True
        places[last] += 1
        for index in range(last + 1, chosen):
            places[index] = places[index - 1] + 1
