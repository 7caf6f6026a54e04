"""Solves a small part of the formula many times over, in a second `Core`.

What that helper learns follows from the formula's own clauses, so it goes into the same proof.
"""

from __future__ import annotations

import cython
from cython.cimports.engines.contract import GAVE_UP, SATISFIABLE, UNSATISFIABLE, Status
from cython.cimports.engines.core.arena import (
    CHOSEN,
    clause_at,
    first_clause,
    literals_in,
    next_clause,
)
from cython.cimports.engines.core.assign import decide
from cython.cimports.engines.core.backtrack import backtrack
from cython.cimports.engines.core.clauses import add_clause, add_unit
from cython.cimports.engines.core.lists import WATCHING, empty_lists, occurrences_of
from cython.cimports.engines.core.numbering import number_as_part
from cython.cimports.engines.core.propagate import propagate
from cython.cimports.engines.core.proving import log_deleted
from cython.cimports.engines.core.state import Core
from cython.cimports.engines.core.trail import empty_trail
from cython.cimports.engines.core.variables import reserve_variables
from cython.cimports.engines.formula import Formula
from cython.cimports.engines.learning.analyse import analyse, learn
from cython.cimports.engines.learning.analysis import AnalysisSettings, start_analysis
from cython.cimports.engines.native import (
    NONE,
    Literal,
    Variable,
    i64,
    is_negative,
    negate,
    positive,
    u32,
    u64,
    variable_of,
    with_sign,
)
from cython.cimports.engines.simplify.connect import live_clause
from cython.cimports.engines.simplify.neighbourhood import NeighbourhoodRef, global_literal
from cython.cimports.engines.structures.memory import push
from cython.cimports.engines.structures.randomness import random_bits

from engines.catalogue import create_rule
from engines.options import complete

FIRST_VARIABLES = cython.declare(i64, 128)
MAX_CONFLICTS = cython.declare(i64, 300)


@cython.final
@cython.cclass
class Helper(Core):
    """Never runs by itself: its memory and its proof are those of the engine that it serves."""

    def __init__(self, formula: Formula, seed: int) -> None:
        options = complete({"branching": "vmtf"})
        super().__init__(formula, options, seed)
        self.rule, self.guided = create_rule(formula, options), True
        start_analysis(self.analysis, cython.cast(AnalysisSettings, options))


@cython.cfunc
def gather(s: Core, helper: Helper, around: NeighbourhoodRef, centre: Variable) -> cython.void:
    """Goes outwards from `centre`, and further with each complete pass of sweeping."""
    growth = min(helper.passes - 1, 4)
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
def reset_helper(helper: Helper, variables: u32) -> cython.void:
    if variables >= helper.roster.capacity:
        reserve_variables(helper, 2 * variables)
    helper.variables = variables
    helper.arena.words.size = 0
    helper.arena.moves += 1
    empty_trail(helper.trail, variables)
    empty_lists(helper.lists, variables, WATCHING)
    origins = helper.trail.literals
    for variable in range(variables):
        origins[variable] = NONE
    helper.renumber_rules(origins)


@cython.cfunc
def solve_assuming(helper: Helper, first: Literal, second: Literal) -> Status:
    """Looks for a random model with these literals true; NONE is no assumption.

    After UNSATISFIABLE, the clause of their negations follows by propagation.
    """
    analysis = helper.analysis
    backtrack(helper, 0)
    bits: u64 = 0
    for variable in range(helper.variables):
        if variable % 64 == 0:
            bits = random_bits(helper.random)
        helper.phases.saved[variable] = 1 if (bits >> (variable % 64)) & 1 else -1
    give_up = helper.count.conflicts + MAX_CONFLICTS
    while not helper.refuted:
        conflict = propagate(helper)
        if conflict:
            helper.count.conflicts += 1
            if analyse(helper, analysis, conflict):
                helper.rule.note_conflict(analysis.touched, analysis.learned)
                learn(helper, analysis)
            continue
        if helper.count.conflicts > give_up:
            return GAVE_UP
        literal = first
        if literal == NONE or helper.trail.values[literal] > 0:
            literal = second
        if literal == NONE or helper.trail.values[literal] > 0:
            if helper.trail.size == helper.variables:
                return SATISFIABLE
            chosen = variable_of(helper.rule.choose(helper.trail.literals, 0))
            literal = with_sign(chosen, helper.phases.saved[chosen])
        if helper.trail.values[literal] < 0:
            break
        decide(helper, literal)
    return UNSATISFIABLE


@cython.cfunc
def dissolve(s: Core, helper: Helper, around: NeighbourhoodRef) -> cython.void:
    """Takes over the helper's units, and drops its longer lemmas from the proof."""
    backtrack(helper, 0)
    if helper.refuted:
        s.refuted = True
        return
    for unit in helper.trail.literals[: helper.trail.size]:
        add_unit(s, global_literal(around, unit))
        s.count.swept_variables += 1
    clause = first_clause(helper.arena)
    while clause and s.proof:
        if clause.redundant:
            log_deleted(helper, literals_in(clause), clause.size)
        clause = next_clause(helper.arena, clause)
