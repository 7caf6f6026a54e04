"""A search that is under way becomes the first member of a race, and later goes on alone.

The race's formula is the search's own, with each variable named by its outer number. So all members
have the same outer numbers, and share as in any race. From `prepare_race` to `leave_race`:

- The caller adds no clause, variable or assumption, so no eliminated variable comes back.
- The reconstruction steps before `posted.first_step` are older than the race's formula, and only
  this search can undo them. Later ones are posted with its editions.
- What the others send follows from the race's formula, and so from the caller's clauses and the
  definitions of added variables. It stays sound afterwards, until an eliminated variable comes
  back; `import_unread` runs before that can happen.
"""

import cython
from cython.cimports.engines.cdcl.exchange import consider, start_exchange
from cython.cimports.engines.cdcl.search import Search
from cython.cimports.engines.core.arena import first_clause, literals_in, next_clause
from cython.cimports.engines.core.backtrack import backtrack
from cython.cimports.engines.core.numbering import (
    count_all_as_inputs,
    outer_literal,
    outer_variable,
)
from cython.cimports.engines.core.reconstruction import undo_steps
from cython.cimports.engines.core.translate import translate
from cython.cimports.engines.handover.roles import post
from cython.cimports.engines.native import NONE, i64, u32
from cython.cimports.engines.sharing.facts import pass_fact, peek_fact
from cython.cimports.engines.sharing.link import (
    ALONE,
    LEADS,
    LONGEST_SHARED,
    RING_WORDS,
    Link,
    SharedClause,
)
from cython.cimports.engines.sharing.ring import open_rings, publish, receive, stage
from cython.cimports.engines.simplify.schedule import assign_role
from cython.cimports.engines.structures.memory import StackRef, pop, push, release, release_stack
from cython.cimports.libc.string import memset

# This is half of an unpaced ring, so the lemmas are still there when the others have started.
MOST_WORDS_OF_LEMMAS = cython.declare(i64, RING_WORDS // 8)


@cython.cfunc
def prepare_race(s: Search) -> cython.void:
    """Call this on level 0, fully propagated, before the search's clauses are handed over."""
    count_all_as_inputs(s.numbering)
    s.posted.first_step, s.posted.steps = s.reconstruction.steps.size, 0


@cython.cfunc
def enter_race(s: Search) -> cython.void:
    """Starts sharing, and offers the best lemmas. Call it right after the handover and `join`."""
    open_rings(s.link)
    start_exchange(s)
    s.exports.reviewed_conflicts = s.count.conflicts
    assign_role(s.schedule, s.link.role, s.link.followers)
    if s.link.role == LEADS:
        post(s)
    tiers = s.analysis.tiers
    offer_lemmas(s, -1, tiers.core)
    offer_lemmas(s, tiers.core, tiers.useful)
    publish(s.link)


@cython.cfunc
def offer_lemmas(s: Search, glue_above: cython.int, most_glue: cython.int) -> cython.void:
    outer = cython.declare(SharedClause)
    clause = first_clause(s.arena)
    while clause and s.link.outbox.size < MOST_WORDS_OF_LEMMAS:
        fits: cython.bint = glue_above < clause.glue <= most_glue and clause.size <= LONGEST_SHARED
        if clause.redundant and fits:
            for index in range(clause.size):
                outer[index] = outer_literal(s.numbering, literals_in(clause)[index])
            s.count.exported += stage(s.link, outer, clause.size, clause.glue)
        clause = next_clause(s.arena, clause)


@cython.cfunc
def leave_race(s: Search, unread: StackRef) -> cython.void:
    """Stops sharing, at any stage of the search. Clauses not yet imported are saved in `unread`."""
    assign_role(s.schedule, ALONE, 0)
    clause = s.imports.clause
    for sender in range(s.link.members if s.link.readings else 0):
        while peek_fact(s.link, sender, clause):
            pass_fact(s.link, sender)
            keep_unread(unread, clause, 1)
        while sender != s.link.member and (glue := receive(s.link, sender, clause)) != NONE:
            keep_unread(unread, clause, glue)
    release(s.link.readings)
    release(s.link.recent)
    release_stack(s.link.outbox)
    release_stack(s.exports.facts)
    memset(s.link, 0, cython.sizeof(Link))
    s.link = cython.NULL
    s.exports.started, s.exports.size, s.exports.credit = False, 0, 0


@cython.cfunc
def keep_unread(unread: StackRef, clause: StackRef, glue: u32) -> cython.void:
    """Appends the clause. Its size and glue come last, since `import_unread` pops them first."""
    for literal in clause.data[: clause.size]:
        push(unread, literal)
    push(unread, clause.size)
    push(unread, glue)


@cython.cfunc
def import_unread(s: Search, unread: StackRef) -> cython.void:
    """Imports the saved clauses. No round may be open, and no variable revived since the race."""
    backtrack(s, 0)
    clause = s.imports.clause
    while unread.size and not s.refuted:
        glue, clause.size = pop(unread), 0
        for _ in range(pop(unread)):
            push(clause, pop(unread))
        consider(s, translate(s, clause), glue)
    release_stack(unread)


@cython.cfunc
def adopt_model(s: Search, values: cython.p_const_uchar, size: i64) -> cython.void:
    """Extends a model of the race's formula to the variables that were removed before the race."""
    is_true = s.reconstruction.values.data
    for outer in range(size):
        is_true[outer] = values[outer] != 0
    undo_steps(is_true, s.reconstruction.steps.data, s.posted.first_step)
    backtrack(s, 0)
    for variable in range(s.variables):
        sign = 1 if is_true[outer_variable(s.numbering, variable)] else -1
        s.phases.saved[variable] = s.phases.target[variable] = sign
