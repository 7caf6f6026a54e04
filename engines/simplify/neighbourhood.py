"""Copies the clauses around a variable into a `Helper`, and takes back what that finds."""

import cython
from cython.cimports.engines.core.arena import CHOSEN, clause_at, literals_in
from cython.cimports.engines.core.backtrack import backtrack
from cython.cimports.engines.core.clauses import add_clause, add_unit
from cython.cimports.engines.core.lists import occurrences_of
from cython.cimports.engines.core.numbering import number_as_part
from cython.cimports.engines.core.state import Core
from cython.cimports.engines.native import (
    NONE,
    Literal,
    Variable,
    i64,
    is_negative,
    negate,
    positive,
    variable_of,
)
from cython.cimports.engines.simplify.connect import live_clause
from cython.cimports.engines.simplify.helper import Helper, forget_lemmas, reset_helper
from cython.cimports.engines.simplify.neighbourhood import (
    FIRST_VARIABLES,
    MOST_DOUBLINGS,
    NeighbourhoodRef,
    global_literal,
)
from cython.cimports.engines.structures.memory import push

from engines.statistics import slot_of

SWEPT_VARIABLES = cython.declare(cython.int, slot_of("swept_variables"))


@cython.cfunc
def gather(s: Core, helper: Helper, around: NeighbourhoodRef, centre: Variable) -> cython.void:
    """Copies clauses breadth first from `centre`. The limits grow with each pass of sweeping."""
    growth = min(helper.passes - 1, MOST_DOUBLINGS)
    most_variables: i64 = FIRST_VARIABLES << growth
    around.members.size = around.offsets.size = around.literals.size = 0
    local_literal(around, positive(centre))
    expanded: i64 = 0
    for _ in range(min(2 + growth, 3)):
        ring_end = around.members.size
        while expanded < ring_end:
            variable = around.members.data[expanded]
            expanded += 1
            take_clauses(s, around, positive(variable), most_variables)
            take_clauses(s, around, negate(positive(variable)), most_variables)
    for offset in around.offsets.data[: around.offsets.size]:
        clause_at(s.arena, offset).flags &= ~CHOSEN
    for variable in around.members.data[: around.members.size]:
        around.places[variable] = 0
    helper.proof = s.proof
    reset_helper(helper, around.members.size)
    number_as_part(helper.numbering, s.numbering, around.members)
    clause = helper.input_clause
    clause.size = 0
    for word in around.literals.data[: around.literals.size]:
        if word == NONE:
            add_clause(helper, clause)
            clause.size = 0
        else:
            push(clause, word)
    s.count.ticks += 2 * around.offsets.size + around.members.size


@cython.cfunc
def local_literal(around: NeighbourhoodRef, literal: Literal) -> Literal:
    if not around.places[variable_of(literal)]:
        push(around.members, variable_of(literal))
        around.places[variable_of(literal)] = around.members.size
    return positive(around.places[variable_of(literal)] - 1) + is_negative(literal)


@cython.cfunc
def take_clauses(
    s: Core, around: NeighbourhoodRef, literal: Literal, most_variables: i64
) -> cython.void:
    occurrences = occurrences_of(s.lists, literal)
    for occurrence in occurrences.data[: occurrences.size]:
        if around.members.size >= most_variables or around.offsets.size >= 4 * most_variables:
            return
        clause = live_clause(s.arena, occurrence)
        if clause and not clause.flags & CHOSEN and clause.size <= most_variables:
            clause.flags |= CHOSEN
            push(around.offsets, occurrence.clause)
            for member in literals_in(clause)[: clause.size]:
                push(around.literals, local_literal(around, member))
            push(around.literals, NONE)


@cython.cfunc
def dissolve(s: Core, helper: Helper, around: NeighbourhoodRef) -> cython.void:
    """Takes over the helper's units, and drops its longer lemmas from the proof."""
    backtrack(helper, 0)
    if helper.refuted:
        s.refuted = True
        return
    for unit in helper.trail.literals[: helper.trail.size]:
        add_unit(s, global_literal(around, unit))
        s.statistics[SWEPT_VARIABLES] += 1
    forget_lemmas(helper)
