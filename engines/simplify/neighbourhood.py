"""Solves a small part of the formula many times over, in a second `Solver` of the same kind.

What that helper learns follows from the formula's own clauses, so it goes into the same proof.
"""

from __future__ import annotations

import cython
from cython.cimports.engines.cdcl.analyse import learn_from
from cython.cimports.engines.cdcl.backtrack import backtrack
from cython.cimports.engines.cdcl.clauses import add_input_clause, add_unit
from cython.cimports.engines.cdcl.phases import phase_of
from cython.cimports.engines.cdcl.propagate import propagate
from cython.cimports.engines.cdcl.solver import (
    CHOSEN,
    Solver,
    clause_at,
    decide,
    first_clause,
    literals_in,
    log_deleted,
    next_clause,
)
from cython.cimports.engines.cdcl.variables import reserve_variables
from cython.cimports.engines.contract import GAVE_UP, SATISFIABLE, UNSATISFIABLE, Status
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
)
from cython.cimports.engines.simplify.connect import live_clause
from cython.cimports.engines.simplify.neighbourhood import NeighbourhoodRef, global_literal
from cython.cimports.engines.structures.memory import push
from cython.cimports.engines.structures.randomness import random_bits
from cython.cimports.libc.string import memset

FIRST_VARIABLES = cython.declare(i64, 128)
MAX_CONFLICTS = cython.declare(i64, 300)


@cython.cfunc
def gather(s: Solver, around: NeighbourhoodRef, centre: Variable) -> cython.void:
    """Goes outwards from `centre`, and further with each complete pass of sweeping."""
    growth = min(s.sweep_passes - 1, 4)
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
        clause_at(s, offset).flags &= ~CHOSEN
    s.helper.proof = s.proof
    reset_helper(s, around.members.size)
    for place in range(around.members.size):
        around.places[around.members.data[place]] = 0
        s.helper.profiles[place].outer = s.profiles[around.members.data[place]].outer
    s.helper.clause.size = 0
    for word in around.literals.data[: around.literals.size]:
        if word == NONE:
            add_input_clause(s.helper)
            s.helper.clause.size = 0
        else:
            push(s.helper.clause, word)
    s.count.ticks += 2 * around.offsets.size + around.members.size


@cython.cfunc
def local_literal(around: NeighbourhoodRef, literal: Literal) -> Literal:
    if not around.places[variable_of(literal)]:
        push(around.members, variable_of(literal))
        around.places[variable_of(literal)] = around.members.size
    return positive(around.places[variable_of(literal)] - 1) + is_negative(literal)


@cython.cfunc
def take_clauses(
    s: Solver, around: NeighbourhoodRef, literal: Literal, most_variables: i64
) -> cython.void:
    for occurrence in s.watches[literal].data[: s.watches[literal].size]:
        if around.members.size >= most_variables or around.offsets.size >= 4 * most_variables:
            return
        clause = live_clause(s, occurrence)
        if clause and not clause.flags & CHOSEN and clause.size <= most_variables:
            clause.flags |= CHOSEN
            push(around.offsets, occurrence.clause)
            for member in literals_in(clause)[: clause.size]:
                push(around.literals, local_literal(around, member))
            push(around.literals, NONE)


@cython.cfunc
def reset_helper(s: Solver, variables: u32) -> cython.void:
    helper = s.helper
    if variables >= helper.capacity:
        reserve_variables(helper, 2 * variables)
    helper.variables = variables
    helper.arena.size = helper.trail_size = helper.propagated = helper.units = helper.level = 0
    memset(helper.values, 0, 2 * variables)
    origins = helper.trail
    for variable in range(variables):
        origins[variable] = NONE
        helper.watches[positive(variable)].size = helper.watches[positive(variable) + 1].size = 0
    helper.rule.renumber(origins, variables, helper.values)


@cython.cfunc
def solve_assuming(helper: Solver, first: Literal, second: Literal) -> Status:
    """Looks for a random model with these literals true; NONE is no assumption.

    After UNSATISFIABLE, the clause of their negations follows by propagation.
    """
    backtrack(helper, 0)
    bits: u64 = 0
    for variable in range(helper.variables):
        if variable % 64 == 0:
            bits = random_bits(helper.random)
        helper.saved_phases[variable] = 1 if (bits >> (variable % 64)) & 1 else -1
    give_up = helper.count.conflicts + MAX_CONFLICTS
    while not helper.refuted:
        conflict = propagate(helper)
        if conflict:
            learn_from(helper, conflict)
            continue
        if helper.count.conflicts > give_up:
            return GAVE_UP
        literal = first
        if literal == NONE or helper.values[literal] > 0:
            literal = second
        if literal == NONE or helper.values[literal] > 0:
            if helper.trail_size == helper.variables:
                return SATISFIABLE
            literal = phase_of(helper, variable_of(helper.rule.choose(helper.trail, 0)))
        if helper.values[literal] < 0:
            break
        decide(helper, literal)
    return UNSATISFIABLE


@cython.cfunc
def dissolve(s: Solver, around: NeighbourhoodRef) -> cython.void:
    """Takes over the helper's units, and drops its longer lemmas from the proof."""
    backtrack(s.helper, 0)
    if s.helper.refuted:
        s.refuted = True
        return
    for unit in s.helper.trail[: s.helper.trail_size]:
        add_unit(s, global_literal(around, unit))
        s.count.swept_variables += 1
    clause = first_clause(s.helper)
    while clause and s.proof:
        if clause.redundant:
            log_deleted(s.helper, literals_in(clause), clause.size)
        clause = next_clause(s.helper, clause)
