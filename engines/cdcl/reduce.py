"""Forgetting learned clauses, by three tiers of glue.

Core clauses stay while they are used now and then, useful ones while they are used between any
two reductions, and the rest compete by glue and size.
"""

import cython
from cython.cimports.engines.cdcl.search import Search
from cython.cimports.engines.core.arena import (
    FULL_LIFETIME,
    MAX_GLUE,
    ArenaRef,
    ClauseRef,
    clause_at,
    live_clause_from,
    next_clause,
    offset_of,
)
from cython.cimports.engines.core.clauses import discard_clause
from cython.cimports.engines.core.collect import collect_garbage, implied_by
from cython.cimports.engines.core.state import Core
from cython.cimports.engines.learning.analysis import TiersRef
from cython.cimports.engines.native import i64, u32
from cython.cimports.engines.structures.sorting import (
    Keys,
    item_at,
    push_key,
    release_keys,
    sort_keys,
)
from cython.cimports.libc.math import log10, sqrt
from cython.cimports.libc.string import memset

from engines.statistics import slot_of

REDUCTIONS = cython.declare(cython.int, slot_of("reductions"))
REDUCED_CLAUSES = cython.declare(cython.int, slot_of("reduced_clauses"))
TIER_CHANGES = cython.declare(cython.int, slot_of("tier_changes"))


@cython.cfunc
def reduce_clauses(s: Search) -> cython.void:
    s.statistics[REDUCTIONS] += 1
    if s.settings.adaptive_tiers:
        s.statistics[TIER_CHANGES] += adapt_tiers(s.analysis.tiers)
    keys = cython.declare(Keys[1])
    memset(keys, 0, cython.sizeof(Keys))
    clause = first_learned(s.arena)
    while clause:
        if clause.redundant:
            if not is_protected(s, s.analysis.tiers, clause):
                badness: u32 = (cython.cast(u32, clause.glue) << 24) | min(clause.size, 0xFFFFFF)
                push_key(keys, ~badness, offset_of(s.arena, clause))
            clause.lifetime -= clause.lifetime > 0
        clause = next_clause(s.arena, clause)
    sort_keys(keys)
    # The dropped share rises from 50% towards 90%, as the gaps between reductions grow.
    share = 0.9 - 0.4 / log10(s.statistics[REDUCTIONS] + 9)
    dropped = cython.cast(i64, share * keys.size)
    for index in range(dropped):
        discard_clause(s, clause_at(s.arena, item_at(keys, index)))
    release_keys(keys)
    s.statistics[REDUCED_CLAUSES] += dropped
    collect_garbage(s, s.arena.learned_from)
    gap = s.settings.reduce_interval * sqrt(s.statistics[REDUCTIONS] + 1)
    s.next_reduction = s.count.conflicts + cython.cast(i64, gap)


@cython.cfunc
def first_learned(arena: ArenaRef) -> ClauseRef:
    """Also updates `learned_from`. Gaps before that are left to the next round of simplifying."""
    clause = live_clause_from(arena, arena.words.data + arena.learned_from)
    while clause and not clause.redundant:
        clause = next_clause(arena, clause)
    arena.learned_from = offset_of(arena, clause) if clause else arena.words.size
    return clause


@cython.cfunc
def is_protected(s: Core, tiers: TiersRef, clause: ClauseRef) -> cython.bint:
    if clause.glue <= tiers.core and clause.lifetime:
        return True
    if clause.glue <= tiers.useful and clause.lifetime >= FULL_LIFETIME - 1:
        return True
    return implied_by(s, clause) != cython.NULL


@cython.cfunc
def adapt_tiers(tiers: TiersRef) -> cython.bint:
    """Sets the tier limits to cover 50% and 90% of all uses. Returns whether a limit moved."""
    core, useful = glue_covering(tiers, 0.5), glue_covering(tiers, 0.9)
    moved: cython.bint = core != tiers.core or useful != tiers.useful
    tiers.core, tiers.useful = core, useful
    return moved


@cython.cfunc
def glue_covering(tiers: TiersRef, share: cython.double) -> u32:
    total: i64 = 0
    for glue in range(MAX_GLUE + 1):
        total += tiers.uses_by_glue[glue]
    covered: i64 = 0
    for glue in range(MAX_GLUE):
        covered += tiers.uses_by_glue[glue]
        if covered >= share * total:
            return max(glue, 1)
    return MAX_GLUE - 1
