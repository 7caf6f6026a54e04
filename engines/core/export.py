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
from cython.cimports.engines.sharing.link import LONGEST_SHARED, SharedClause
from cython.cimports.engines.sharing.ring import publish, stage
from cython.cimports.engines.structures.memory import push

from engines.statistics import slot_of

WITHHELD = cython.declare(cython.int, slot_of("withheld"))
CONFLICTS_A_REVIEW = cython.declare(i64, 100)
LEAST_LEEWAY = cython.declare(cython.double, 300)
FIRST_SIZE = cython.declare(u32, 8)
# A member imports at most this many times `share_volume` for each of its conflicts.
MOST_INTAKE = cython.declare(cython.double, 2)


@cython.cfunc
def export_clause(s: Core, literals: Literals, size: u32, glue: u32) -> cython.void:
    """Stages the clause for export, if the limits allow. It must already be in the proof."""
    exports = s.exports
    if size == 2:
        keep_binary(s, literals[0], literals[1])
    if not exports.size or size > exports.longest or not is_worth_sending(exports, size, glue):
        return
    outer = cython.declare(SharedClause)
    for index in range(size):
        outer[index] = outer_literal(s.numbering, literals[index])
        if variable_of(outer[index]) >= s.numbering.common:
            s.statistics[WITHHELD] += 1
            return
    if not stage(s.link, outer, size, min(glue, size - 1)):
        return
    exports.credit = max(exports.credit - size, -2 * exports.leeway)
    s.count.exported += 1


@cython.cfunc
@cython.inline
def is_worth_sending(exports: ExportsRef, size: u32, glue: u32) -> cython.bint:
    """The budget goes to the shortest clauses, since glue says little of another's search."""
    if size == 2 or glue <= 1:
        return True
    return size <= exports.size and glue <= exports.most_glue and exports.credit >= -exports.leeway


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
    if not exports.size or (s.link.rejoins and not s.count.conflicts):
        facts.size = 0
        return
    if s.count.conflicts >= exports.reviewed_conflicts + CONFLICTS_A_REVIEW:
        review_budget(exports, s.count.conflicts)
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
def open_budget(exports: ExportsRef, peers: i64) -> cython.void:
    """With more peers each member sends less, so that a member's imports level off."""
    intake: cython.double = min(cython.cast(cython.double, peers) ** 0.25, MOST_INTAKE)
    exports.income = exports.volume * intake / peers
    exports.leeway = max(exports.income * CONFLICTS_A_REVIEW, LEAST_LEEWAY)
    exports.size = FIRST_SIZE


@cython.cfunc
def review_budget(exports: ExportsRef, conflicts: i64) -> cython.void:
    passed, exports.reviewed_conflicts = conflicts - exports.reviewed_conflicts, conflicts
    step: u32 = 1 + exports.size // 8
    if exports.credit > exports.leeway / 4:
        exports.size = min(exports.size + step, LONGEST_SHARED)
    elif exports.credit < -exports.leeway / 4:
        exports.size = max(exports.size - step, 2)
    # Pay only now, or the income would hide a debt that has been holding back short clauses.
    exports.credit = min(exports.credit + passed * exports.income, 2 * exports.leeway)
