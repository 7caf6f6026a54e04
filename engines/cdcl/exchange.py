"""Trades clauses with the other members, between two decisions."""

import cython
from cython.cimports.engines.cdcl.search import Search
from cython.cimports.engines.core.arena import UNTRIED_IMPORT, clause_at, store_clause
from cython.cimports.engines.core.assign import assign
from cython.cimports.engines.core.backtrack import backtrack
from cython.cimports.engines.core.clauses import watch_clause
from cython.cimports.engines.core.export import keep_binary, open_budget, send_exports
from cython.cimports.engines.core.lists import add_binary
from cython.cimports.engines.core.reasons import binary_reason
from cython.cimports.engines.core.state import Core
from cython.cimports.engines.core.tracing import trace_clause
from cython.cimports.engines.core.trail import TrailRef, assignment_of, level_or_top
from cython.cimports.engines.core.translate import (
    FITS,
    HAS_ELIMINATED,
    HAS_UNKNOWN,
    SATISFIED,
    Fit,
    translate,
)
from cython.cimports.engines.native import NONE, Literal, u32
from cython.cimports.engines.records.events import IMPORTED
from cython.cimports.engines.sharing.facts import pass_fact, peek_fact
from cython.cimports.engines.sharing.link import FOLLOWS
from cython.cimports.engines.sharing.ring import receive
from cython.cimports.engines.structures.memory import StackRef

from engines.statistics import slot_of

DROPPED_SATISFIED = cython.declare(cython.int, slot_of("dropped_satisfied"))
DROPPED_ELIMINATED = cython.declare(cython.int, slot_of("dropped_eliminated"))
DROPPED_UNKNOWN = cython.declare(cython.int, slot_of("dropped_unknown"))
DROPPED_REPEATED = cython.declare(cython.int, slot_of("dropped_repeated"))
DROPPED_OVERRUN = cython.declare(cython.int, slot_of("dropped_overrun"))


@cython.cfunc
def start_exchange(s: Search) -> cython.void:
    """Call it after the input's units are assigned. All members have those, so none is sent."""
    s.exports.started = True
    s.imports.due = s.link.quiet_intervals * s.settings.share_interval
    if s.link.peers:
        open_budget(s.exports, s.link.peers)


@cython.cfunc
def exchange(s: Search) -> cython.void:
    started, imported = s.count.ticks, s.count.imported
    send_exports(s)
    if not s.keeps_in_step():
        for sender in range(s.link.members):
            import_facts(s, sender)
            if sender != s.link.member:
                import_clauses(s, sender)
        s.statistics[DROPPED_REPEATED], s.statistics[DROPPED_OVERRUN] = (
            s.link.repeats,
            s.link.missed,
        )
        # Imports slow propagation as learned clauses do, so they bring the next reduction nearer.
        s.next_reduction -= s.count.imported // 2 - imported // 2
        s.count.ticks += s.link.members // 4
        s.imports.due = s.count.ticks + s.settings.share_interval
    s.count.simplify_ticks += s.count.ticks - started


@cython.cfunc
def import_facts(s: Search, sender: u32) -> cython.void:
    clause = s.imports.clause
    while not s.refuted and peek_fact(s.link, sender, clause):
        fit = translate(s, clause)
        # Leave the fact unread. Its sender has an edition that this member is about to get.
        if fit == HAS_UNKNOWN and s.schedule.role == FOLLOWS:
            return
        pass_fact(s.link, sender)
        consider(s, fit, 1)


@cython.cfunc
def import_clauses(s: Search, sender: u32) -> cython.void:
    while not s.refuted:
        glue = receive(s.link, sender, s.imports.clause)
        if glue == NONE:
            return
        if s.imports.clause.size <= s.exports.longest:
            consider(s, translate(s, s.imports.clause), glue)


@cython.cfunc
def consider(s: Search, fit: Fit, glue: u32) -> cython.void:
    s.count.ticks += 1 + s.imports.clause.size // 2
    s.statistics[DROPPED_SATISFIED] += fit == SATISFIED
    s.statistics[DROPPED_ELIMINATED] += fit == HAS_ELIMINATED
    s.statistics[DROPPED_UNKNOWN] += fit == HAS_UNKNOWN
    if fit == FITS:
        # Assigning an imported unit queues it for export. Undo that, since the others get it too.
        waiting = s.exports.facts.size
        adopt(s, s.imports.clause, glue)
        s.exports.facts.size = waiting


@cython.cfunc
@cython.inline
def false_since(trail: TrailRef, literal: Literal) -> u32:
    return assignment_of(trail, literal).level if trail.values[literal] < 0 else NONE


@cython.cfunc
def adopt(s: Core, clause: StackRef, glue: u32) -> cython.void:
    """Adds the clause under the current trail, and backtracks only as far as its watches need."""
    s.count.imported += 1
    literals, size = clause.data, clause.size
    if not size:
        s.refuted = True
        return
    for place in range(min(2, size)):
        for index in range(place + 1, size):
            if false_since(s.trail, literals[index]) > false_since(s.trail, literals[place]):
                literals[place], literals[index] = literals[index], literals[place]
    first = literals[0]
    level: u32 = false_since(s.trail, literals[1]) if size > 1 else 0
    forcing: cython.bint = level != NONE and level_or_top(s.trail, first) > level
    if forcing:
        backtrack(s, level)
    elif level != NONE and s.trail.values[first] < 0:
        backtrack(s, level - 1)
    if s.events:
        trace_clause(s, IMPORTED, s.trail.level, literals, size)
    reason: u32 = NONE
    if size == 2:
        add_binary(s.lists, first, literals[1])
        keep_binary(s, first, literals[1])
        reason = binary_reason(literals[1])
    elif size > 2:
        # The glue reflects the sender's search, so the clause is unprotected until it is used here.
        reason = store_clause(s.arena, literals, size, True, min(glue + 1, size - 1))
        clause_at(s.arena, reason).lifetime = 0
        clause_at(s.arena, reason).flags = UNTRIED_IMPORT
        watch_clause(s, clause_at(s.arena, reason))
    if forcing:
        assign(s, first, level, reason)
