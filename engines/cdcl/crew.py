"""One member leads: it simplifies, and posts editions of the formula. The others follow.

So that work is done once, and all have the same variables and can use each other's clauses.
"""

from __future__ import annotations

import cython
from cython.cimports.engines.cdcl.assume import assume_all
from cython.cimports.engines.cdcl.disjunction import find_big_or
from cython.cimports.engines.cdcl.goals import take_goals
from cython.cimports.engines.cdcl.search import Search
from cython.cimports.engines.core.backtrack import backtrack, start_over_from
from cython.cimports.engines.core.export import write_out_proof
from cython.cimports.engines.core.propagate import propagate_units
from cython.cimports.engines.core.state import FROZEN
from cython.cimports.engines.native import variable_of
from cython.cimports.engines.sharing.bulletin import may_post
from cython.cimports.engines.sharing.link import ALONE, FOLLOWS, LEADS, load_shared
from cython.cimports.engines.simplify.edition import post_edition
from cython.cimports.engines.simplify.follow import fetch_edition, move_onto
from cython.cimports.engines.simplify.schedule import assign_duty
from cython.cimports.engines.structures.memory import release


@cython.cfunc
def take_up_duty(s: Search) -> cython.void:
    """Before preprocessing."""
    duty = s.link.duty
    if duty == ALONE:
        return
    assign_duty(s.schedule, duty, s.link.followers)
    if duty == FOLLOWS:
        s.exports.keeps_binaries = True
        s.reconstruction.borrowed = s.link.steps
    if s.settings.deal_goals:
        note_goals(s)


@cython.cfunc
def note_goals(s: Search) -> cython.void:
    """The lead takes none. Its search is a lone solver's, whatever the goals are worth."""
    dealt = s.goals.dealt
    if not dealt.size and assume_all(s):
        # Nothing has been renumbered, so the inner literals are the outer ones.
        find_big_or(s, dealt)
    backtrack(s, 0)
    s.count.goals = dealt.size
    for literal in dealt.data[: dealt.size]:
        s.roster.flags[variable_of(literal)] |= FROZEN
    if s.link.duty == FOLLOWS:
        take_goals(s, dealt)


@cython.cfunc
def keep_in_step(s: Search) -> cython.bint:
    """Posts an edition or moves onto one, if it is time. Returns whether it did."""
    if s.schedule.duty == LEADS and should_post(s):
        post(s)
        return True
    return s.schedule.duty == FOLLOWS and follow(s)


@cython.cfunc
def should_post(s: Search) -> cython.bint:
    return s.schedule.probing.runs > s.posted.round and may_post(s.link, s.link.editions)


@cython.cfunc
def post(s: Search) -> cython.void:
    return_to_root(s)
    s.posted.round = s.schedule.probing.runs
    if s.refuted or not write_out_proof(s):
        return
    if not post_edition(s, s.posted.first_step, cython.address(s.posted.steps)):
        s.schedule.duty = ALONE


@cython.cfunc
def follow(s: Search) -> cython.bint:
    edition = fetch_edition(s.link)
    if edition and edition.words:
        return_to_root(s)
        move_onto(s, edition)
        return True
    if edition or load_shared(cython.address(s.link.hall.lead_is_lost)):
        s.schedule.duty = ALONE
        s.exports.keeps_binaries = False
    release(edition)
    return False


@cython.cfunc
def return_to_root(s: Search) -> cython.void:
    start_over_from(s, 0)
    propagate_units(s)
