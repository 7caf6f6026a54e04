"""One member leads: it simplifies, and posts editions of the formula. The others follow.

Simplifying is thus done once, and all members have the same variables and can share any clause.
If the lead is lost, a follower is appointed its heir.
"""

import cython
from cython.cimports.engines.cdcl.assume import assume_all
from cython.cimports.engines.cdcl.disjunction import find_big_or
from cython.cimports.engines.cdcl.goals import take_goals
from cython.cimports.engines.cdcl.search import Search
from cython.cimports.engines.core.backtrack import backtrack, start_over_from
from cython.cimports.engines.core.export import write_out_proof
from cython.cimports.engines.core.numbering import outer_count
from cython.cimports.engines.core.propagate import propagate_units
from cython.cimports.engines.core.state import FROZEN
from cython.cimports.engines.handover.edition import post_edition
from cython.cimports.engines.handover.follow import fetch_edition, move_onto
from cython.cimports.engines.handover.writer import count_irredundant
from cython.cimports.engines.native import i64, variable_of
from cython.cimports.engines.sharing.bulletin import may_post, newest_version
from cython.cimports.engines.sharing.link import ALONE, FOLLOWS, LEADS, load_shared
from cython.cimports.engines.simplify.schedule import assign_role
from cython.cimports.engines.structures.memory import release

from engines.statistics import slot_of

GOALS_FOUND = cython.declare(cython.int, slot_of("goals"))
SUCCESSIONS = cython.declare(cython.int, slot_of("successions"))


@cython.cfunc
def take_role(s: Search) -> cython.void:
    """Must run before preprocessing, which a follower leaves to its lead."""
    role = s.link.role
    if role == ALONE:
        return
    assign_role(s.schedule, role, s.link.followers)
    if role == FOLLOWS:
        s.exports.keeps_binaries = True
        s.reconstruction.borrowed = s.link.steps
    if s.settings.deal_goals:
        note_goals(s)


@cython.cfunc
def note_goals(s: Search) -> cython.void:
    """Only followers pursue goals, so the lead matches a lone solver even if the goals mislead."""
    dealt = s.goals.dealt
    if not dealt.size and assume_all(s):
        # Nothing has been renumbered, so the inner literals are the outer ones.
        find_big_or(s, dealt)
    backtrack(s, 0)
    s.statistics[GOALS_FOUND] = dealt.size
    for literal in dealt.data[: dealt.size]:
        s.roster.flags[variable_of(literal)] |= FROZEN
    if s.link.role == FOLLOWS:
        take_goals(s, dealt)


@cython.cfunc
def keep_in_step(s: Search) -> cython.bint:
    if s.schedule.role == LEADS and should_post(s):
        if not is_worth_posting(s):
            s.posted.round = s.schedule.probing.runs
            return False
        post(s)
        return True
    return s.schedule.role == FOLLOWS and follow(s)


@cython.cfunc
def should_post(s: Search) -> cython.bint:
    return s.schedule.probing.runs > s.posted.round and may_post(s.link, s.link.editions)


@cython.cfunc
def is_worth_posting(s: Search) -> cython.bint:
    """Whether variables have come or gone, or else the size has moved by a hundredth."""
    posted = s.posted
    steps: i64 = s.reconstruction.steps.size - posted.first_step
    if steps != posted.steps or outer_count(s.numbering) != s.numbering.common:
        posted.words = 0
        return True
    words: i64 = count_irredundant(s, True)
    if 100 * max(words - posted.words, posted.words - words) < posted.words:
        return False
    posted.words = words
    return True


@cython.cfunc
def post(s: Search) -> cython.void:
    return_to_root(s)
    s.posted.round = s.schedule.probing.runs
    if s.refuted or not write_out_proof(s):
        return
    if not post_edition(
        s, s.posted.first_step, cython.address(s.posted.steps), s.schedule.bounds.slack
    ):
        s.schedule.role = ALONE


@cython.cfunc
def follow(s: Search) -> cython.bint:
    link = s.link
    # Read this first. Once it is set, the old lead posts no more, so the newest edition is final.
    is_heir: cython.bint = load_shared(cython.address(link.header.heir)) == link.member + 1
    edition = fetch_edition(link)
    if edition and edition.words:
        return_to_root(s)
        s.schedule.bounds.slack = edition.slack
        move_onto(s, edition)
        s.posted.followed = link.editions.seen
        return True
    if edition:
        s.schedule.role = ALONE
        s.exports.keeps_binaries = False
    elif is_heir and s.posted.followed == newest_version(link.editions):
        succeed(s)
    release(edition)
    return False


@cython.cfunc
def succeed(s: Search) -> cython.void:
    """Makes a follower the lead. It is on the newest edition, so its own carry on from there."""
    schedule = s.schedule
    assign_role(schedule, LEADS, s.link.followers)
    s.link.editions.writable, s.exports.keeps_binaries = True, False
    s.exports.binaries.size = s.goals.all.size = 0
    s.posted.round = schedule.probing.runs
    schedule.preprocessing_due = schedule.preprocessing and not s.posted.followed
    s.statistics[SUCCESSIONS] += 1


@cython.cfunc
def return_to_root(s: Search) -> cython.void:
    start_over_from(s, 0)
    propagate_units(s)
