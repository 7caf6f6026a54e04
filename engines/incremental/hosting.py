"""A search that is under way becomes the first member of a race, and later goes on alone.

The race's formula is a snapshot of its own, in which each variable is named by its outer number,
from 1. So all members have the same outer numbers, and share as in any race.
"""

from __future__ import annotations

import cython
from cython.cimports.engines.cdcl.crew import post
from cython.cimports.engines.cdcl.exchange import consider, start_exchange
from cython.cimports.engines.cdcl.phases import list_open_clauses
from cython.cimports.engines.cdcl.search import Search
from cython.cimports.engines.core.arena import first_clause, literals_in, next_clause
from cython.cimports.engines.core.backtrack import backtrack
from cython.cimports.engines.core.numbering import (
    ALWAYS,
    count_all_as_inputs,
    outer_count,
    outer_literal,
    outer_variable,
)
from cython.cimports.engines.core.reconstruction import undo_steps
from cython.cimports.engines.core.state import root_fate
from cython.cimports.engines.core.translate import translate
from cython.cimports.engines.native import (
    NONE,
    Literal,
    i32,
    i64,
    negate,
    positive,
    sign_of,
    u32,
    variable_of,
)
from cython.cimports.engines.sharing.facts import pass_fact, peek_fact
from cython.cimports.engines.sharing.link import ALONE, LEADS, LONGEST_SHARED, RING_WORDS, Link
from cython.cimports.engines.sharing.ring import open_rings, publish, receive, stage
from cython.cimports.engines.simplify.schedule import assign_duty
from cython.cimports.engines.structures.clause_table import (
    ClauseTable,
    literals_of,
    release_table,
    size_of,
)
from cython.cimports.engines.structures.memory import StackRef, pop, push, release, release_stack
from cython.cimports.libc.string import memset

# Half of what a ring holds, so that they are still there when the others have started.
MOST_WORDS_OF_LEMMAS = cython.declare(i64, RING_WORDS // 8)


@cython.cfunc
def pack_snapshot(s: Search, words: StackRef) -> cython.void:
    """Needs level 0, fully propagated. A tautology makes each variable occur that is not fixed."""
    count_all_as_inputs(s.numbering)
    s.posted.first_step, s.posted.steps = s.reconstruction.steps.size, 0
    table = cython.declare(ClauseTable[1])
    memset(table, 0, cython.sizeof(ClauseTable))
    list_open_clauses(s, table)
    push(table.starts, table.literals.size)
    for clause in range(table.clauses):
        for literal in literals_of(table, clause)[: size_of(table, clause)]:
            push_named(words, outer_literal(s.numbering, literal))
        push(words, 0)
    release_table(table)
    for outer in range(outer_count(s.numbering)):
        fate: u32 = root_fate(s, outer)
        if fate != negate(ALWAYS):
            push_named(words, positive(outer))
        if fate != ALWAYS:
            push_named(words, negate(positive(outer)))
        push(words, 0)


@cython.cfunc
@cython.inline
def push_named(words: StackRef, outer: Literal) -> cython.void:
    push(words, sign_of(outer) * cython.cast(i32, variable_of(outer) + 1))


@cython.cfunc
def enter_race(s: Search) -> cython.void:
    """Straight after the snapshot, once it has a seat."""
    open_rings(s.link)
    start_exchange(s)
    s.exports.reviewed_conflicts = s.count.conflicts
    assign_duty(s.schedule, s.link.duty, s.link.followers)
    if s.link.duty == LEADS:
        post(s)
    tiers = s.analysis.tiers
    offer_lemmas(s, -1, tiers.core)
    offer_lemmas(s, tiers.core, tiers.useful)
    publish(s.link)


@cython.cfunc
def offer_lemmas(s: Search, glue_above: cython.int, most_glue: cython.int) -> cython.void:
    outer = cython.declare(Literal[60])
    clause = first_clause(s.arena)
    while clause and s.link.outbox.size < MOST_WORDS_OF_LEMMAS:
        fits: cython.bint = glue_above < clause.glue <= most_glue and clause.size <= LONGEST_SHARED
        if clause.redundant and fits:
            for index in range(clause.size):
                outer[index] = outer_literal(s.numbering, literals_in(clause)[index])
            s.count.exported += stage(s.link, outer, clause.size, clause.glue)
        clause = next_clause(s.arena, clause)


@cython.cfunc
def leave_race(s: Search, mail: StackRef) -> cython.void:
    """At any stage. What the others have sent since it last looked waits in `mail`."""
    assign_duty(s.schedule, ALONE, 0)
    clause = s.imports.clause
    for sender in range(s.link.members if s.link.readings else 0):
        while sender != s.link.member and peek_fact(s.link, sender, clause):
            pass_fact(s.link, sender)
            keep_letter(mail, clause, 1)
        while sender != s.link.member and (glue := receive(s.link, sender, clause)) != NONE:
            keep_letter(mail, clause, glue)
    release(s.link.readings)
    release(s.link.recent)
    release_stack(s.link.outbox)
    release_stack(s.exports.facts)
    memset(s.link, 0, cython.sizeof(Link))
    s.link = cython.NULL
    s.exports.started, s.exports.glue, s.exports.credit = False, 0, 0


@cython.cfunc
def keep_letter(mail: StackRef, clause: StackRef, glue: u32) -> cython.void:
    """`open_mail` pops them."""
    for literal in clause.data[: clause.size]:
        push(mail, literal)
    push(mail, clause.size)
    push(mail, glue)


@cython.cfunc
def open_mail(s: Search, mail: StackRef) -> cython.void:
    """Needs no round to be open, and no variable to have come back since the race."""
    backtrack(s, 0)
    clause = s.imports.clause
    while mail.size and not s.refuted:
        glue, clause.size = pop(mail), 0
        for _ in range(pop(mail)):
            push(clause, pop(mail))
        consider(s, translate(s, clause), glue)
    release_stack(mail)


@cython.cfunc
def adopt_model(s: Search, values: cython.p_const_uchar, size: i64) -> cython.void:
    """One of the race's formula. What was removed since then has its values in it already."""
    is_true = s.reconstruction.values.data
    for outer in range(size):
        is_true[outer] = values[outer] != 0
    undo_steps(is_true, s.reconstruction.steps.data, s.posted.first_step)
    backtrack(s, 0)
    for variable in range(s.variables):
        sign = 1 if is_true[outer_variable(s.numbering, variable)] else -1
        s.phases.saved[variable] = s.phases.target[variable] = sign
