"""Vivification: assume a clause's literals false one by one, and see which were needed.

Frequent literals are assumed first and the clauses are sorted to match, so that one clause can
reuse the decisions of the one before.
"""

import cython
from cython.cimports.engines.core.arena import (
    MAX_GLUE,
    UNTRIED_IMPORT,
    VIVIFIED,
    ArenaRef,
    ClauseRef,
    clause_at,
    first_clause,
    literals_in,
    next_clause,
    offset_of,
)
from cython.cimports.engines.core.assign import decide
from cython.cimports.engines.core.backtrack import backtrack
from cython.cimports.engines.core.clauses import (
    discard_clause,
    put_watches_first,
    rewrite_watched,
    unwatch_clause,
)
from cython.cimports.engines.core.collect import implied_by
from cython.cimports.engines.core.export import export_clause
from cython.cimports.engines.core.hints import hint_clause, hint_conflict, hint_implied, wants_hints
from cython.cimports.engines.core.pacing import has_budget
from cython.cimports.engines.core.propagate import propagate, propagate_units
from cython.cimports.engines.core.reasons import has_reason, reach_reason
from cython.cimports.engines.core.state import Core
from cython.cimports.engines.core.trail import UNMARKED, assignment_of, level_or_top, reach
from cython.cimports.engines.learning.analysis import TiersRef
from cython.cimports.engines.native import NONE, Literal, Literals, i64, negate, u32
from cython.cimports.engines.simplify.vivify import Tier, Vivification, VivificationRef
from cython.cimports.engines.structures.memory import (
    StackRef,
    allocate_words,
    pop,
    push,
    release,
    release_stack,
)
from cython.cimports.engines.structures.sorting import (
    item_at,
    push_key,
    release_keys,
    set_rank,
    sort_keys,
)
from cython.cimports.libc.string import memset

from engines.statistics import slot_of

VIVIFIED_CLAUSES = cython.declare(cython.int, slot_of("vivified_clauses"))


@cython.cfunc
def vivify_clauses(
    s: Core, tiers: TiersRef, ticks: i64, irredundant_too: cython.bint
) -> cython.void:
    """Needs watched clauses. Ticks that one tier leaves unused go to the next."""
    core: cython.int = tiers.core
    useful: cython.int = max(tiers.useful, tiers.core + 1)
    start = s.count.ticks
    vivify_tier(s, Tier(redundant=True, above=-1, up_to=core), start + 3 * ticks // 10)
    vivify_tier(s, Tier(redundant=True, above=core, up_to=useful), start + 6 * ticks // 10)
    vivify_tier(s, Tier(redundant=True, above=useful, up_to=MAX_GLUE), start + 7 * ticks // 10)
    if irredundant_too:
        vivify_tier(s, Tier(redundant=False, above=-1, up_to=MAX_GLUE), start + ticks)


@cython.cfunc
def vivify_tier(s: Core, tier: Tier, tick_limit: i64) -> cython.void:
    if s.refuted or s.count.ticks >= tick_limit:
        return
    work = cython.declare(Vivification[1])
    memset(work, 0, cython.sizeof(Vivification))
    work.ranks = allocate_words(2 * s.variables)
    select_candidates(s.arena, tier, work.candidates, (tick_limit - s.count.ticks) // 16 + 1)
    rank_literals(s, work)
    sort_candidates(s.arena, work)
    for offset in work.candidates.data[: work.candidates.size]:
        if s.refuted or not has_budget(s, tick_limit):
            break
        clause_at(s.arena, offset).flags |= VIVIFIED
        vivify_clause(s, work, clause_at(s.arena, offset))
    backtrack(s, 0)
    release(work.ranks)
    release_keys(work.keys)
    release_stack(work.candidates)
    release_stack(work.needed)
    release_stack(work.traced)


@cython.cfunc
def select_candidates(arena: ArenaRef, tier: Tier, candidates: StackRef, most: i64) -> cython.void:
    """Selects the tier's untried clauses. If there are none, the whole tier counts as untried.

    An imported clause that has not been used here is left for its sender to vivify.
    """
    for attempt in range(2):
        clause = first_clause(arena)
        while clause and candidates.size < most:
            if clause.redundant == tier.redundant and tier.above < clause.glue <= tier.up_to:
                if attempt:
                    clause.flags &= ~VIVIFIED
                if not clause.flags & (VIVIFIED | UNTRIED_IMPORT):
                    push(candidates, offset_of(arena, clause))
            clause = next_clause(arena, clause)
        if candidates.size:
            return


@cython.cfunc
def rank_literals(s: Core, work: VivificationRef) -> cython.void:
    """Ranks the candidates' literals from 1, starting with the most frequent."""
    candidates, ranks, keys = work.candidates, work.ranks, work.keys
    for offset in candidates.data[: candidates.size]:
        clause = clause_at(s.arena, offset)
        for literal in literals_in(clause)[: clause.size]:
            ranks[literal] += 1
    keys.size = 0
    for literal in range(2 * s.variables):
        if ranks[literal]:
            push_key(keys, ~ranks[literal], literal)
    sort_keys(keys)
    for index in range(keys.size):
        ranks[item_at(keys, index)] = index + 1


@cython.cfunc
def sort_candidates(arena: ArenaRef, work: VivificationRef) -> cython.void:
    """Sorts the candidates lexicographically by the three lowest ranks of their literals."""
    candidates, ranks, keys = work.candidates, work.ranks, work.keys
    keys.size = 0
    for offset in candidates.data[: candidates.size]:
        push_key(keys, 0, offset)
    for place in reversed(range(3)):
        for index in range(keys.size):
            clause = clause_at(arena, item_at(keys, index))
            rank: u32 = 0
            for _ in range(place + 1):
                passed, rank = rank, NONE
                for literal in literals_in(clause)[: clause.size]:
                    rank = min(rank, ranks[literal] if ranks[literal] > passed else NONE)
            set_rank(keys, index, rank)
        sort_keys(keys)
    for index in range(keys.size):
        candidates.data[index] = item_at(keys, index)


@cython.cfunc
def vivify_clause(s: Core, work: VivificationRef, clause: ClauseRef) -> cython.void:
    """Assumes the clause's literals false in order of rank, reusing the decisions that match.

    - The decisions up to `level` negate literals of this clause. Any above are left over.
    - The clause is no reason and propagates nothing, so all that is implied follows without it.
    """
    trail, keys = s.trail, work.keys
    s.count.ticks += 1
    implied = implied_by(s, clause)
    if implied:
        backtrack(s, implied.level - 1)
    keys.size = 0
    for literal in literals_in(clause)[: clause.size]:
        if trail.values[literal] > 0 and not assignment_of(trail, literal).level:
            return
        push_key(keys, work.ranks[literal], literal)
    sort_keys(keys)
    s.propagation.ignored = offset_of(s.arena, clause)
    level: u32 = 0
    satisfied: Literal = NONE
    conflict: ClauseRef = cython.NULL
    for index in range(keys.size):
        literal = item_at(keys, index)
        if level < trail.level and trail.levels[level + 1].decision == negate(literal):
            level += 1
            continue
        if not trail.values[literal] or assignment_of(trail, literal).level > level:
            backtrack(s, level)
            decide(s, negate(literal))
            level += 1
            conflict = propagate(s)
            if conflict:
                break
        elif trail.values[literal] > 0:
            satisfied = literal
            break
    s.propagation.ignored = NONE
    if not conflict:
        backtrack(s, level)
    conclude(s, work, clause, conflict, satisfied)


@cython.cfunc
def conclude(
    s: Core, work: VivificationRef, clause: ClauseRef, conflict: ClauseRef, satisfied: Literal
) -> cython.void:
    """Acts on the outcome: a conflict, a literal implied true, or only the falsified clause."""
    work.needed.size = 0
    falsified = conflict if conflict else clause
    if satisfied != NONE:
        push(work.needed, satisfied)
        needed_learning = trace_decisions(s, work, cython.address(satisfied), 1)
    else:
        needed_learning = trace_decisions(s, work, literals_in(falsified), falsified.size)
        needed_learning |= falsified.redundant
    if work.needed.size < clause.size and wants_hints(s):
        if satisfied != NONE:
            hint_implied(s, satisfied)
        else:
            hint_conflict(s, falsified, cython.NULL, 0)
    if conflict:
        backtrack(s, s.trail.level - 1)
    follows: cython.bint = conflict != cython.NULL or satisfied != NONE
    if work.needed.size < clause.size:
        shorten(s, clause, work.needed)
    elif follows and (satisfied != NONE if clause.redundant else not needed_learning):
        unwatch_clause(s, clause)
        discard_clause(s, clause)
        s.statistics[VIVIFIED_CLAUSES] += 1
    elif not follows and last_is_useless(s, clause, work.needed):
        shorten(s, clause, work.needed)


@cython.cfunc
def trace_decisions(s: Core, work: VivificationRef, literals: Literals, size: u32) -> cython.bint:
    """Adds to `work.needed` the assumed literals that these assignments rest on.

    Returns whether a redundant clause was among the reasons.
    """
    trail, traced = s.trail, work.traced
    redundant = False
    for literal in literals[:size]:
        reach(trail, traced, literal)
    done: i64 = 0
    while done < traced.size:
        assignment = trail.assignments + traced.data[done]
        done += 1
        if not has_reason(assignment):
            push(work.needed, negate(trail.literals[assignment.position]))
        clause = reach_reason(s, traced, assignment)
        if clause:
            s.count.ticks += 1
            redundant |= clause.redundant
    while traced.size:
        trail.assignments[pop(traced)].mark = UNMARKED
    return redundant


@cython.cfunc
def last_is_useless(s: Core, clause: ClauseRef, needed: StackRef) -> cython.bint:
    """With all literals assumed false, drops the last from `needed` if it cannot be true either."""
    trail = s.trail
    last = negate(trail.levels[trail.level].decision)
    backtrack(s, trail.level - 1)
    decide(s, last)
    conflict = propagate(s)
    useless: cython.bint = conflict != cython.NULL
    if useless and wants_hints(s):
        hint_clause(s, literals_in(clause), clause.size)
        hint_conflict(s, conflict, cython.NULL, 0)
    backtrack(s, trail.level - 1)
    if useless:
        needed.size = 0
        for level in range(1, trail.level + 1):
            push(needed, negate(trail.levels[level].decision))
    return useless


@cython.cfunc
def shorten(s: Core, clause: ClauseRef, needed: StackRef) -> cython.void:
    """Rewrites the clause as `needed`, and backtracks until two of its literals are free."""
    s.statistics[VIVIFIED_CLAUSES] += 1
    put_watches_first(s.trail, needed)
    backtrack(s, level_or_top(s.trail, needed.data[1]) - 1 if needed.size > 1 else 0)
    rewrite_watched(s, clause, needed)
    if needed.size < 2:
        propagate_units(s)
    else:
        export_clause(s, needed.data, needed.size, clause.glue or needed.size - 1)
