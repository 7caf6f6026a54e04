"""What a conflict shows about older clauses: some lose a literal, and some are now useless."""

from __future__ import annotations

import cython
from cython.cimports.engines.cdcl.clauses import (
    discard_clause,
    put_watches_first,
    rewrite_watched,
    unwatch_clause,
)
from cython.cimports.engines.cdcl.solver import (
    GARBAGE,
    RECENT_CLAUSES,
    Solver,
    clause_at,
    literals_in,
)
from cython.cimports.engines.native import NONE, u32
from cython.cimports.engines.structures.memory import push


@cython.cfunc
def strengthen_reasons(s: Solver) -> cython.void:
    """Drops the pivot from each reason that its own resolvent subsumed (Han and Somenzi).

    Comes after the backjump, which has freed the pivots.
    """
    for index in range(0, s.subsumed_reasons.size, 2):
        clause = clause_at(s, s.subsumed_reasons.data[index])
        if clause.flags & GARBAGE:
            continue
        s.clause.size = 0
        for literal in literals_in(clause)[: clause.size]:
            if literal != s.subsumed_reasons.data[index + 1]:
                push(s.clause, literal)
        put_watches_first(s)
        rewrite_watched(s, clause)
        s.count.strengthened_reasons += 1
    s.subsumed_reasons.size = 0


@cython.cfunc
def subsume_recent(s: Solver, offset: u32) -> cython.void:
    """Discards the last few learned clauses if `s.clause`, learned now at `offset`, subsumes them.

    Comes after the backjump, so that none of them is a reason.
    """
    for literal in s.clause.data[: s.clause.size]:
        s.in_clause[literal] = True
    for place in range(RECENT_CLAUSES):
        if s.recent[place] == NONE:
            continue
        clause = clause_at(s, s.recent[place])
        if clause.size < s.clause.size or clause.flags & GARBAGE or not clause.redundant:
            continue
        shared: u32 = 0
        for literal in literals_in(clause)[: clause.size]:
            shared += s.in_clause[literal]
        if shared == s.clause.size:
            unwatch_clause(s, clause)
            discard_clause(s, clause)
            s.count.subsumed_recent += 1
    for literal in s.clause.data[: s.clause.size]:
        s.in_clause[literal] = False
    s.recent[s.count.conflicts % RECENT_CLAUSES] = offset
