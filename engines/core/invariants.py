"""Verifies the trail and the watches as a whole. Only the checked build calls it."""

import cython
from cython.cimports.engines.core.arena import (
    BINARY,
    GARBAGE,
    clause_at,
    first_clause,
    literals_in,
    next_clause,
    offset_of,
)
from cython.cimports.engines.core.lists import watches_of
from cython.cimports.engines.core.reasons import has_reason, open_reason
from cython.cimports.engines.core.state import REMOVED, Core
from cython.cimports.engines.core.trail import UNMARKED, assignment_of
from cython.cimports.engines.native import Literal, i64, negate, require, u32, u64, variable_of
from cython.cimports.engines.structures.randomness import hash_word


@cython.cfunc
def verify_search(s: Core) -> cython.void:
    """Needs a trail that is propagated, with no conflict.

    It waits for as much search as it costs itself, so that large formulas stay within reach.
    """
    if s.count.ticks >= s.next_verification:
        s.next_verification = s.count.ticks + s.arena.words.size + s.lists.total + s.variables
        verify_trail(s)
        verify_watches(s)


@cython.cfunc
def verify_trail(s: Core) -> cython.void:
    trail = s.trail
    assigned: i64 = 0
    for literal in range(2 * s.variables):
        require(trail.values[literal] == -trail.values[negate(literal)] and not s.marked[literal])
        assigned += trail.values[literal] > 0
    require(assigned == trail.size and trail.propagated == trail.size)
    decisions: u32 = 0
    for position in range(trail.size):
        literal = trail.literals[position]
        assignment = assignment_of(trail, literal)
        if decisions < trail.level and trail.levels[decisions + 1].start == position:
            decisions += 1
            require(trail.levels[decisions].decision == literal and not has_reason(assignment))
        require(trail.values[literal] > 0 and assignment.position == position)
        require(assignment.mark == UNMARKED and assignment.level <= decisions)
        require(assignment.level == decisions or position >= trail.disordered_from)
        verify_reason(s, literal)
    require(decisions == trail.level)


@cython.cfunc
def verify_reason(s: Core, implied: Literal) -> cython.void:
    """Its other literals were false before, on no higher level."""
    own = assignment_of(s.trail, implied)
    reason = open_reason(s, own.reason)
    if reason.clause:
        require(not reason.clause.flags & GARBAGE)
        require(implied in (reason.literals[0], reason.literals[1]))
    for literal in reason.literals[: reason.size]:
        other = assignment_of(s.trail, literal)
        if literal != implied:
            require(s.trail.values[literal] < 0 and other.position < own.position)
            require(other.level <= own.level)


@cython.cfunc
def verify_watches(s: Core) -> cython.void:
    """Each clause is watched by its first two literals alone, and has nothing left to imply.

    The sum of hashes returns to 0 only if each watch meets its clause, or its binary twin.
    """
    values = s.trail.values
    balance: u64 = 0
    for literal in range(2 * s.variables):
        watches = watches_of(s.lists, literal)
        require(not (watches.size and s.roster.flags[variable_of(literal)] & REMOVED))
        for current in watches.data[: watches.size]:
            if current.clause == BINARY:
                require(values[literal] >= 0 or values[current.blocker] > 0)
                balance += hash_pair(literal, current.blocker) - hash_pair(current.blocker, literal)
            else:
                require(not clause_at(s.arena, current.clause).flags & GARBAGE)
                balance += hash_pair(literal, current.clause)
    clause = first_clause(s.arena)
    while clause:
        literals, offset = literals_in(clause), offset_of(s.arena, clause)
        balance -= hash_pair(literals[0], offset) + hash_pair(literals[1], offset)
        is_settled: cython.bint = values[literals[0]] >= 0 and values[literals[1]] >= 0
        for literal in literals[: clause.size]:
            is_settled |= values[literal] > 0
        require(is_settled and clause.size > 2)
        clause = next_clause(s.arena, clause)
    require(not balance)


@cython.cfunc
def hash_pair(first: u64, second: u32) -> u64:
    return hash_word(first << 32 | second)
