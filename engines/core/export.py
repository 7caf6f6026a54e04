"""Chooses the clauses that other members get, within a budget of literals.

Only clauses over input variables leave. Those follow from the input, whatever this member has
eliminated or added: each of its simplifications keeps every model of the variables that remain.
"""

from __future__ import annotations

import cython
from cython.cimports.engines.core.numbering import is_input, outer_literal
from cython.cimports.engines.core.state import Core, ExportsRef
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
def export_clause(s: Core, literals: Literals, size: u32, glue: u32) -> cython.bint:
    """For a clause that is in the proof. If this returns True, it must never be deleted there."""
    exports = s.exports
    if not exports.glue or size > LONGEST_SHARED or exports.credit < -MOST_CREDIT:
        return False
    if size > 2 and glue > exports.glue:
        return False
    outer = cython.declare(Literal[60])
    for index in range(size):
        if not is_input(s.numbering, variable_of(literals[index])):
            return False
        outer[index] = outer_literal(s.numbering, literals[index])
    if not stage(s.link, outer, size, min(glue, size - 1)):
        return False
    exports.credit -= size
    s.count.exported += 1
    return True


@cython.cfunc
def send_exports(s: Core) -> cython.void:
    exports = s.exports
    peers: i64 = load_shared(cython.address(s.link.hall.sharers)) - 1
    if peers < 1:
        return
    if s.count.conflicts >= exports.reviewed_conflicts + CONFLICTS_A_REVIEW or not exports.glue:
        review_budget(exports, s.count.conflicts, peers)
    for _ in range(min(exports.fresh_units.size, MOST_UNITS_AT_ONCE)):
        unit = pop(exports.fresh_units)
        if variable_of(unit) < s.numbering.inputs:
            s.count.exported += stage(s.link, cython.address(unit), 1, 0)
    if s.link.outbox.size and s.proof:
        flush_proof(s.proof)
        if s.proof.error:
            return
    publish(s.link)


@cython.cfunc
def review_budget(exports: ExportsRef, conflicts: i64, peers: i64) -> cython.void:
    """With more peers each one sends less, so that what a member takes in grows only slowly."""
    passed, exports.reviewed_conflicts = conflicts - exports.reviewed_conflicts, conflicts
    earned = passed * exports.volume / cython.cast(cython.double, peers) ** 0.75
    exports.credit = min(exports.credit + earned, MOST_CREDIT)
    if not exports.glue:
        exports.glue = min(2, exports.most_glue)
    elif exports.credit > MOST_CREDIT / 4 and exports.glue < exports.most_glue:
        exports.glue += 1
    elif exports.credit < -MOST_CREDIT / 4 and exports.glue > 1:
        exports.glue -= 1
