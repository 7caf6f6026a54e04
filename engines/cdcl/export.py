"""Chooses the clauses that other members get, within a budget of literals.

Only clauses over input variables leave. Those follow from the input, whatever this member has
eliminated or added: each of its simplifications keeps every model of the variables that remain.
"""

from __future__ import annotations

import cython
from cython.cimports.engines.cdcl.solver import Solver, outer_literal
from cython.cimports.engines.native import Literal, Literals, i64, u32, variable_of
from cython.cimports.engines.records.proof import flush_proof
from cython.cimports.engines.sharing.link import LONGEST_SHARED, RING_WORDS, load_shared
from cython.cimports.engines.sharing.ring import publish, stage
from cython.cimports.engines.structures.memory import pop

# In literals, either way.
MOST_CREDIT = cython.declare(cython.double, 2000)
CONFLICTS_A_REVIEW = cython.declare(i64, 100)
MOST_UNITS_AT_ONCE = cython.declare(i64, RING_WORDS // 32)


@cython.cfunc
def export_clause(s: Solver, literals: Literals, size: u32, glue: u32) -> cython.bint:
    """For a clause that is in the proof. If this returns True, it must never be deleted there."""
    if not s.export_glue or size > LONGEST_SHARED or s.export_credit < -MOST_CREDIT:
        return False
    if size > 2 and glue > s.export_glue:
        return False
    outer = cython.declare(Literal[60])
    for index in range(size):
        outer[index] = outer_literal(s, literals[index])
        if variable_of(outer[index]) >= s.formula.used_variables:
            return False
    if not stage(s.link, outer, size, min(glue, size - 1)):
        return False
    s.export_credit -= size
    s.count.exported += 1
    return True


@cython.cfunc
def send_exports(s: Solver) -> cython.void:
    peers: i64 = load_shared(cython.address(s.link.hall.sharers)) - 1
    if peers < 1:
        return
    if s.count.conflicts >= s.reviewed_conflicts + CONFLICTS_A_REVIEW or not s.export_glue:
        review_budget(s, peers)
    for _ in range(min(s.fresh_units.size, MOST_UNITS_AT_ONCE)):
        unit = pop(s.fresh_units)
        if variable_of(unit) < s.formula.used_variables:
            s.count.exported += stage(s.link, cython.address(unit), 1, 0)
    if s.link.outbox.size and s.proof:
        flush_proof(s.proof)
        if s.proof.error:
            return
    publish(s.link)


@cython.cfunc
def review_budget(s: Solver, peers: i64) -> cython.void:
    """With more peers each one sends less, so that what a member takes in grows only slowly."""
    conflicts = s.count.conflicts - s.reviewed_conflicts
    s.reviewed_conflicts = s.count.conflicts
    earned = conflicts * s.settings.share_volume / cython.cast(cython.double, peers) ** 0.75
    s.export_credit = min(s.export_credit + earned, MOST_CREDIT)
    if not s.export_glue:
        s.export_glue = min(2, s.settings.share_glue)
    elif s.export_credit > MOST_CREDIT / 4 and s.export_glue < s.settings.share_glue:
        s.export_glue += 1
    elif s.export_credit < -MOST_CREDIT / 4 and s.export_glue > 1:
        s.export_glue -= 1
