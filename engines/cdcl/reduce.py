"""Forgetting learned clauses, by three tiers of glue.

Core clauses stay while they are used now and then, useful ones while they are used between any
two reductions, and the rest compete by glue and size.
"""

from __future__ import annotations

import cython
from cython.cimports.engines.cdcl.clauses import discard_clause
from cython.cimports.engines.cdcl.collect import collect_garbage, implied_by
from cython.cimports.engines.cdcl.solver import (
    FULL_LIFETIME,
    MAX_GLUE,
    ClauseRef,
    Solver,
    clause_at,
    first_clause,
    next_clause,
    offset_of,
)
from cython.cimports.engines.native import i64, u32
from cython.cimports.engines.structures.sorting import item_at, push_key, sort_keys
from cython.cimports.libc.math import log10, sqrt


@cython.cfunc
def reduce_clauses(s: Solver) -> cython.void:
    s.count.reductions += 1
    if s.settings.adaptive_tiers:
        adapt_tiers(s)
    s.keys.size = 0
    clause = first_clause(s)
    while clause:
        if clause.redundant:
            if not is_protected(s, clause):
                badness: u32 = (cython.cast(u32, clause.glue) << 24) | min(clause.size, 0xFFFFFF)
                push_key(s.keys, ~badness, offset_of(s, clause))
            clause.lifetime -= clause.lifetime > 0
        clause = next_clause(s, clause)
    sort_keys(s.keys)
    # From a half at first towards nine tenths, as the gaps between reductions grow.
    share = 0.9 - 0.4 / log10(s.count.reductions + 9)
    dropped = cython.cast(i64, share * s.keys.size)
    for index in range(dropped):
        discard_clause(s, clause_at(s, item_at(s.keys, index)))
    s.count.reduced_clauses += dropped
    collect_garbage(s)
    gap = s.settings.reduce_interval * sqrt(s.count.reductions + 1)
    s.next_reduction = s.count.conflicts + cython.cast(i64, gap)


@cython.cfunc
def is_protected(s: Solver, clause: ClauseRef) -> cython.bint:
    if clause.glue <= s.core_glue and clause.lifetime:
        return True
    if clause.glue <= s.useful_glue and clause.lifetime >= FULL_LIFETIME - 1:
        return True
    return implied_by(s, clause) != cython.NULL


@cython.cfunc
def adapt_tiers(s: Solver) -> cython.void:
    """Draws the tiers so that core clauses see half of all use, and with useful ones 90%."""
    core, useful = glue_covering(s, 0.5), glue_covering(s, 0.9)
    s.count.tier_changes += core != s.core_glue or useful != s.useful_glue
    s.core_glue, s.useful_glue = core, useful


@cython.cfunc
def glue_covering(s: Solver, share: cython.double) -> u32:
    total: i64 = 0
    for glue in range(MAX_GLUE + 1):
        total += s.uses_by_glue[glue]
    covered: i64 = 0
    for glue in range(MAX_GLUE):
        covered += s.uses_by_glue[glue]
        if covered >= share * total:
            return max(glue, 1)
    return MAX_GLUE - 1
