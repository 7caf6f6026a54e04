"""Followers divide a formula's big OR among them. Each of its literals is a goal.

A goal is only a first decision, so clauses learned under it hold for all members, and its
refutation is an ordinary unit.
"""

import cython
from cython.cimports.engines.cdcl.goals import is_tired_of_goal
from cython.cimports.engines.cdcl.search import Search
from cython.cimports.engines.core.arena import BINARY, clause_at, literals_in
from cython.cimports.engines.core.lists import Watch, watches_of
from cython.cimports.engines.core.numbering import image_of, is_present
from cython.cimports.engines.core.state import Core
from cython.cimports.engines.native import (
    NONE,
    Literal,
    Variable,
    i64,
    positive,
    sign_of,
    u32,
    variable_of,
)
from cython.cimports.engines.structures.memory import StackRef, pop, push
from cython.cimports.engines.structures.randomness import random_below

from engines.statistics import slot_of

GOALS_TAKEN = cython.declare(cython.int, slot_of("goals_taken"))
GOALS_CLOSED = cython.declare(cython.int, slot_of("goals_closed"))
LEAST_CONFLICTS_A_GOAL = cython.declare(i64, 5000)
MOST_AROUND = cython.declare(i64, 300)
# A longer list or clause is skipped, since it joins parts that have little to do with each other.
MOST_NEIGHBOURS = cython.declare(u32, 16)


@cython.cfunc
def take_goals(s: Search, disjuncts: StackRef) -> cython.void:
    """Deals goals round-robin, since neighbours (such as unrolled steps) help each other."""
    for place in reversed(range(disjuncts.size)):
        goal = disjuncts.data[place]
        push(s.goals.all, goal)
        if place % s.link.hands == s.link.hand:
            push(s.goals.own, goal)
    s.goals.current = NONE


@cython.cfunc
def next_goal(s: Search) -> Literal:
    """Returns the goal to decide first after any assumptions, or NONE if no goal is left."""
    goals = s.goals
    if goals.current != NONE:
        literal = if_open(s, goals.current)
        if literal != NONE and not is_tired_of_goal(s):
            return literal
        if literal == NONE:
            s.statistics[GOALS_CLOSED] += 1
        else:
            # Flip the goal's phases. Otherwise a decision would take up the goal that we set aside.
            variable = variable_of(literal)
            s.phases.saved[variable] = s.phases.target[variable] = -sign_of(literal)
    goals.current = choose_goal(s)
    if goals.current == NONE:
        return NONE
    s.statistics[GOALS_TAKEN] += 1
    # Limit the conflicts for each goal, so that a hard goal cannot hide one that has a model.
    goals.give_up_at = s.count.conflicts + max(LEAST_CONFLICTS_A_GOAL, s.count.conflicts // 4)
    literal = if_open(s, goals.current)
    draw_attention_to(s, variable_of(literal))
    return literal


@cython.cfunc
def if_open(s: Core, goal: Literal) -> Literal:
    literal: u32 = image_of(s.numbering, goal)
    return literal if is_present(literal) and not s.trail.values[literal] else NONE


@cython.cfunc
def choose_goal(s: Search) -> Literal:
    """Takes this member's own goals in order, and after those any open goal at random."""
    own, remaining = s.goals.own, s.goals.all
    while own.size:
        goal = pop(own)
        if if_open(s, goal) != NONE:
            return goal
    while remaining.size:
        place = random_below(s.random, remaining.size)
        if if_open(s, remaining.data[place]) != NONE:
            return remaining.data[place]
        remaining.data[place] = remaining.data[remaining.size - 1]
        remaining.size -= 1
    return NONE


@cython.cfunc
def draw_attention_to(s: Search, centre: Variable) -> cython.void:
    """Bumps the variables near a new goal, or the rule would keep deciding around the last one."""
    around = s.goals.around
    list_nearest(s, around, centre)
    reached = around.size
    # Bump ever shorter prefixes of the list, so that nearer variables are bumped more often.
    while around.size:
        s.rule.note_conflict(around, s.analysis.learned)
        around.size //= 2
    # A rule assumes that bumped variables are assigned, so retract them to make them eligible.
    for index in range(reached):
        around.data[index] = positive(around.data[index])
    s.rule.retract(around.data, 0, reached)


@cython.cfunc
def list_nearest(s: Core, around: StackRef, centre: Variable) -> cython.void:
    """Lists variables breadth first from `centre`, through the watched irredundant clauses."""
    around.size = 0
    add_nearby(s, around, positive(centre))
    done: i64 = 0
    while done < around.size < MOST_AROUND:
        for sign in range(2):
            watches = watches_of(s.lists, positive(around.data[done]) + sign)
            if watches.size <= MOST_NEIGHBOURS:
                s.count.ticks += 1 + watches.size
                for current in watches.data[: watches.size]:
                    add_nearby_through(s, around, current)
        done += 1
    for variable in around.data[: around.size]:
        s.marked[positive(variable)] = False


@cython.cfunc
def add_nearby_through(s: Core, around: StackRef, current: Watch) -> cython.void:
    if current.clause == BINARY:
        add_nearby(s, around, current.blocker)
        return
    clause = clause_at(s.arena, current.clause)
    if not clause.redundant and clause.size <= MOST_NEIGHBOURS:
        for literal in literals_in(clause)[: clause.size]:
            add_nearby(s, around, literal)


@cython.cfunc
def add_nearby(s: Core, around: StackRef, literal: Literal) -> cython.void:
    variable = variable_of(literal)
    if not s.trail.values[literal] and not s.marked[positive(variable)]:
        s.marked[positive(variable)] = True
        push(around, variable)
