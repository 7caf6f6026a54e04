"""Vivification: assume a clause's literals false one by one, and see which were needed.

Frequent literals are assumed first and the clauses are sorted to match, so that one clause can
reuse the decisions of the one before.
"""

from __future__ import annotations

import cython
from cython.cimports.engines.cdcl.analyse import clear_marks
from cython.cimports.engines.cdcl.backtrack import backtrack
from cython.cimports.engines.cdcl.clauses import (
    discard_clause,
    put_watches_first,
    rewrite_watched,
    unwatch_clause,
)
from cython.cimports.engines.cdcl.collect import implied_by
from cython.cimports.engines.cdcl.export import export_clause
from cython.cimports.engines.cdcl.propagate import propagate, propagate_units
from cython.cimports.engines.cdcl.solver import (
    BINARY,
    MAX_GLUE,
    SEEN,
    SHARED,
    VIVIFIED,
    ClauseRef,
    Solver,
    assignment_of,
    clause_at,
    decide,
    first_clause,
    level_or_top,
    literals_in,
    next_clause,
    offset_of,
)
from cython.cimports.engines.native import NONE, Literal, Literals, i64, negate, u32, variable_of
from cython.cimports.engines.simplify.vivify import Tier
from cython.cimports.engines.structures.memory import (
    Stack,
    StackRef,
    allocate_words,
    push,
    release,
    release_stack,
)
from cython.cimports.engines.structures.sorting import item_at, push_key, set_rank, sort_keys
from cython.cimports.libc.string import memset


@cython.cfunc
def vivify_clauses(s: Solver, ticks: i64) -> cython.void:
    """Needs watched clauses. What a tier leaves of its share goes to the next."""
    core: cython.int = s.core_glue
    useful: cython.int = max(s.useful_glue, s.core_glue + 1)
    start = s.count.ticks
    vivify_tier(s, Tier(redundant=True, above=-1, up_to=core), start + 3 * ticks // 10)
    vivify_tier(s, Tier(redundant=True, above=core, up_to=useful), start + 6 * ticks // 10)
    vivify_tier(s, Tier(redundant=True, above=useful, up_to=MAX_GLUE), start + 7 * ticks // 10)
    vivify_tier(s, Tier(redundant=False, above=-1, up_to=MAX_GLUE), start + ticks)


@cython.cfunc
def vivify_tier(s: Solver, tier: Tier, tick_limit: i64) -> cython.void:
    if s.refuted or s.count.ticks >= tick_limit:
        return
    candidates = cython.declare(Stack[1])
    memset(candidates, 0, cython.sizeof(Stack))
    ranks = allocate_words(2 * s.variables)
    started = s.count.ticks
    select_candidates(s, tier, candidates, (tick_limit - started) // 16 + 1)
    rank_literals(s, candidates, ranks)
    sort_candidates(s, candidates, ranks)
    for offset in candidates.data[: candidates.size]:
        if s.refuted or s.count.ticks >= tick_limit:
            break
        clause_at(s, offset).flags |= VIVIFIED
        vivify_clause(s, clause_at(s, offset), ranks)
    backtrack(s, 0)
    release(ranks)
    release_stack(candidates)


@cython.cfunc
def select_candidates(s: Solver, tier: Tier, candidates: StackRef, most: i64) -> cython.void:
    """Takes the tier's untried clauses. If there are none, all of it counts as untried again."""
    for attempt in range(2):
        clause = first_clause(s)
        while clause and candidates.size < most:
            if clause.redundant == tier.redundant and tier.above < clause.glue <= tier.up_to:
                if attempt:
                    clause.flags &= ~VIVIFIED
                if not clause.flags & VIVIFIED:
                    push(candidates, offset_of(s, clause))
            clause = next_clause(s, clause)
        if candidates.size:
            return


@cython.cfunc
def rank_literals(s: Solver, candidates: StackRef, ranks: cython.pointer[u32]) -> cython.void:
    """Numbers the candidates' literals, the most frequent lowest."""
    for offset in candidates.data[: candidates.size]:
        clause = clause_at(s, offset)
        for literal in literals_in(clause)[: clause.size]:
            ranks[literal] += 1
    s.keys.size = 0
    for literal in range(2 * s.variables):
        if ranks[literal]:
            push_key(s.keys, ~ranks[literal], literal)
    sort_keys(s.keys)
    for index in range(s.keys.size):
        ranks[item_at(s.keys, index)] = index + 1


@cython.cfunc
def sort_candidates(s: Solver, candidates: StackRef, ranks: cython.pointer[u32]) -> cython.void:
    """By their three lowest ranks."""
    s.keys.size = 0
    for offset in candidates.data[: candidates.size]:
        push_key(s.keys, 0, offset)
    for place in reversed(range(3)):
        for index in range(s.keys.size):
            clause = clause_at(s, item_at(s.keys, index))
            rank: u32 = 0
            for _ in range(place + 1):
                passed, rank = rank, NONE
                for literal in literals_in(clause)[: clause.size]:
                    rank = min(rank, ranks[literal] if ranks[literal] > passed else NONE)
            set_rank(s.keys, index, rank)
        sort_keys(s.keys)
    for index in range(s.keys.size):
        candidates.data[index] = item_at(s.keys, index)


@cython.cfunc
def vivify_clause(s: Solver, clause: ClauseRef, ranks: cython.pointer[u32]) -> cython.void:
    s.count.ticks += 1
    implied = implied_by(s, clause)
    if implied:
        backtrack(s, implied.level - 1)
    s.keys.size = 0
    for literal in literals_in(clause)[: clause.size]:
        if s.values[literal] > 0 and not assignment_of(s, literal).level:
            return
        push_key(s.keys, ranks[literal], literal)
    sort_keys(s.keys)
    s.ignored = offset_of(s, clause)
    level: u32 = 0
    satisfied: Literal = NONE
    conflict: ClauseRef = cython.NULL
    for index in range(s.keys.size):
        literal = item_at(s.keys, index)
        if level < s.level and s.levels[level + 1].decision == negate(literal):
            level += 1
            continue
        if not s.values[literal] or assignment_of(s, literal).level > level:
            backtrack(s, level)
            decide(s, negate(literal))
            level += 1
            conflict = propagate(s)
            if conflict:
                break
        elif s.values[literal] > 0:
            satisfied = literal
            break
    s.ignored = NONE
    if not conflict:
        backtrack(s, level)
    conclude(s, clause, conflict, satisfied)


@cython.cfunc
def conclude(s: Solver, clause: ClauseRef, conflict: ClauseRef, satisfied: Literal) -> cython.void:
    """The assumptions led to a conflict, made a literal true, or only falsified the clause."""
    s.clause.size = 0
    if satisfied != NONE:
        push(s.clause, satisfied)
        needed_learning = trace_decisions(s, cython.address(satisfied), 1)
    else:
        falsified = conflict if conflict else clause
        needed_learning = trace_decisions(s, literals_in(falsified), falsified.size)
        needed_learning |= falsified.redundant
    if conflict:
        backtrack(s, s.level - 1)
    follows: cython.bint = conflict != cython.NULL or satisfied != NONE
    if s.clause.size < clause.size:
        shorten(s, clause)
    elif follows and (satisfied != NONE if clause.redundant else not needed_learning):
        unwatch_clause(s, clause)
        discard_clause(s, clause)
        s.count.vivified_clauses += 1
    elif not follows and last_is_useless(s):
        shorten(s, clause)


@cython.cfunc
def trace_decisions(s: Solver, literals: Literals, size: u32) -> cython.bint:
    """Adds to `s.clause` the assumed literals that these assignments rest on.

    Returns whether a redundant clause was among the reasons.
    """
    redundant = False
    for literal in literals[:size]:
        trace(s, literal)
    traced: i64 = 0
    while traced < s.touched.size:
        assignment = s.assignments + s.touched.data[traced]
        traced += 1
        if assignment.reason == NONE:
            push(s.clause, negate(s.trail[assignment.position]))
        elif assignment.reason & BINARY:
            trace(s, assignment.reason ^ BINARY)
        else:
            reason = clause_at(s, assignment.reason)
            s.count.ticks += 1
            redundant |= reason.redundant
            for literal in literals_in(reason)[: reason.size]:
                trace(s, literal)
    clear_marks(s)
    return redundant


@cython.cfunc
@cython.inline
def trace(s: Solver, literal: Literal) -> cython.void:
    assignment = assignment_of(s, literal)
    if assignment.level and not assignment.mark:
        assignment.mark = SEEN
        push(s.touched, variable_of(literal))


@cython.cfunc
def last_is_useless(s: Solver) -> cython.bint:
    """With all literals assumed false: if the last cannot be true either, drops it."""
    last = negate(s.levels[s.level].decision)
    backtrack(s, s.level - 1)
    decide(s, last)
    useless: cython.bint = propagate(s) != cython.NULL
    backtrack(s, s.level - 1)
    if useless:
        s.clause.size = 0
        for level in range(1, s.level + 1):
            push(s.clause, negate(s.levels[level].decision))
    return useless


@cython.cfunc
def shorten(s: Solver, clause: ClauseRef) -> cython.void:
    """Rewrites the clause as `s.clause`, and backtracks until two of its literals are free."""
    s.count.vivified_clauses += 1
    put_watches_first(s)
    backtrack(s, level_or_top(s, s.clause.data[1]) - 1 if s.clause.size > 1 else 0)
    rewrite_watched(s, clause)
    if s.clause.size < 2:
        propagate_units(s)
    elif export_clause(s, s.clause.data, s.clause.size, clause.glue or s.clause.size - 1):
        clause.flags |= SHARED
