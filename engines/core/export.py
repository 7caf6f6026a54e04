"""Chooses the clauses that other members get, within a budget of literals.

Only clauses over common variables are exported: the input's, and those of the lead's editions. They
follow from the input and the definitions of the lead's variables, whatever this member has
eliminated or added, since each simplification keeps every model of the variables that remain.
"""

import cython
from cython.cimports.engines.core.numbering import outer_literal
from cython.cimports.engines.core.state import Core, ExportsRef
from cython.cimports.engines.native import NONE, Literal, Literals, i64, u32, variable_of
from cython.cimports.engines.records.proof import flush_proof
from cython.cimports.engines.sharing.facts import send_fact
from cython.cimports.engines.sharing.link import SharedClause
from cython.cimports.engines.sharing.ring import publish, stage
from cython.cimports.engines.structures.memory import push

from engines.statistics import slot_of

WITHHELD = cython.declare(cython.int, slot_of("withheld"))
# This bounds both the credit and the debt of the export budget, in literals.
MOST_CREDIT = cython.declare(cython.double, 2000)
CONFLICTS_A_REVIEW = cython.declare(i64, 100)


@cython.cfunc
def export_clause(s: Core, literals: Literals, size: u32, glue: u32) -> cython.void:
    """Stages the clause for export, if the limits allow. It must already be in the proof."""
    exports = s.exports
    if size == 2:
        keep_binary(s, literals[0], literals[1])
    if not exports.glue or size > exports.longest or exports.credit < -MOST_CREDIT:
        return
    if size > 2 and glue > exports.glue:
        return
    outer = cython.declare(SharedClause)
    for index in range(size):
        outer[index] = outer_literal(s.numbering, literals[index])
        if variable_of(outer[index]) >= s.numbering.common:
            s.statistics[WITHHELD] += 1
            return
    if not stage(s.link, outer, size, min(glue, size - 1)):
        return
    exports.credit -= size
    s.count.exported += 1


@cython.cfunc
def export_fact(s: Core, first: Literal, second: Literal) -> cython.void:
    """Queues half of an equivalence, whatever the budget. It must already be in the proof."""
    push(s.exports.facts, outer_literal(s.numbering, first))
    push(s.exports.facts, outer_literal(s.numbering, second))
    keep_binary(s, first, second)


@cython.cfunc
def keep_binary(s: Core, first: Literal, second: Literal) -> cython.void:
    if s.exports.keeps_binaries:
        push(s.exports.binaries, outer_literal(s.numbering, first))
        push(s.exports.binaries, outer_literal(s.numbering, second))


@cython.cfunc
def write_out_proof(s: Core) -> cython.bint:
    """Flushes the proof, which must happen before any export. Returns False if that failed."""
    if s.proof:
        flush_proof(s.proof)
    return not (s.proof and s.proof.error)


@cython.cfunc
def send_exports(s: Core) -> cython.void:
    exports, facts = s.exports, s.exports.facts
    # What a member finds as it rejoins is old news, which would fill its log of facts.
    if not exports.glue or (s.link.rejoins and not s.count.conflicts):
        facts.size = 0
        return
    if s.count.conflicts >= exports.reviewed_conflicts + CONFLICTS_A_REVIEW:
        review_budget(exports, s.count.conflicts, s.link.peers)
    if not (facts.size or s.link.outbox.size) or not write_out_proof(s):
        return
    for start in range(0, facts.size, 2):
        first, second = facts.data[start], facts.data[start + 1]
        if variable_of(first if second == NONE else max(first, second)) < s.numbering.common:
            send_fact(s.link, first, second)
            s.count.exported += 1
    facts.size = 0
    publish(s.link)


@cython.cfunc
def review_budget(exports: ExportsRef, conflicts: i64, peers: i64) -> cython.void:
    """With more peers each member sends less, so that a member's imports grow only slowly."""
    passed, exports.reviewed_conflicts = conflicts - exports.reviewed_conflicts, conflicts
    earned = passed * exports.volume / cython.cast(cython.double, peers) ** 0.75
    exports.credit = min(exports.credit + earned, MOST_CREDIT)
    if exports.credit > MOST_CREDIT / 4 and exports.glue < exports.most_glue:
        exports.glue += 1
    elif exports.credit < -MOST_CREDIT / 4 and exports.glue > 1:
        exports.glue -= 1
