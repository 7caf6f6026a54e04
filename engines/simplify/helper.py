"""A second `Core`, which solves small parts of the formula many times over.

What it learns follows from the formula's own clauses, so it goes into the same proof.
"""

import cython
from cython.cimports.engines.contract import GAVE_UP, SATISFIABLE, UNSATISFIABLE, Status
from cython.cimports.engines.core.arena import first_clause, literals_in, next_clause
from cython.cimports.engines.core.assign import decide
from cython.cimports.engines.core.backtrack import backtrack
from cython.cimports.engines.core.hints import hint_implied, wants_hints
from cython.cimports.engines.core.lists import WATCHING, empty_lists
from cython.cimports.engines.core.propagate import propagate
from cython.cimports.engines.core.proving import log_deleted
from cython.cimports.engines.core.state import Core
from cython.cimports.engines.core.trail import empty_trail
from cython.cimports.engines.core.variables import reserve_variables
from cython.cimports.engines.formula import Formula
from cython.cimports.engines.learning.analyse import analyse, learn
from cython.cimports.engines.learning.analysis import AnalysisSettings, start_analysis
from cython.cimports.engines.native import NONE, Literal, i64, negate, u32, variable_of, with_sign
from cython.cimports.engines.structures.memory import push

from engines.catalogue import create_rule
from engines.options import complete

OPTIONS = complete({"branching": "vmtf"})


@cython.final
@cython.cclass
class Helper(Core):
    """A helper never runs by itself. It uses the memory and proof of the engine that it serves."""

    def __init__(self, formula: Formula, seed: int) -> None:
        super().__init__(formula, OPTIONS, seed)
        self.rule, self.guided = create_rule(formula, OPTIONS), True
        self.variables = 0
        start_analysis(self.analysis, cython.cast(AnalysisSettings, OPTIONS))


@cython.cfunc
def reset_helper(helper: Helper, variables: u32) -> cython.void:
    if helper.roster.capacity:
        empty_trail(helper.trail, helper.variables)
    empty_lists(helper.lists, helper.variables, WATCHING)
    helper.variables = helper.arena.words.size = 0
    helper.arena.moves += 1
    widen_helper(helper, variables)


@cython.cfunc
def widen_helper(helper: Helper, variables: u32) -> cython.void:
    """Needs level 0. The caller must number the new variables and give them phases."""
    if variables >= helper.roster.capacity:
        reserve_variables(helper, 2 * variables)
    origins = helper.input_clause
    origins.size = 0
    for variable in range(variables):
        push(origins, variable if variable < helper.variables else NONE)
    helper.variables = variables
    helper.renumber_rules(origins.data)


@cython.cfunc
def solve_assuming(
    helper: Helper, first: Literal, second: Literal, conflicts: i64, tick_limit: i64
) -> Status:
    """Looks for a model with these literals true; NONE is no assumption.

    After UNSATISFIABLE, the clause of their negations follows by propagation.
    """
    analysis = helper.analysis
    backtrack(helper, 0)
    give_up = helper.count.conflicts + conflicts
    while not helper.refuted:
        conflict = propagate(helper)
        if conflict:
            helper.count.conflicts += 1
            if analyse(helper, analysis, conflict):
                helper.rule.note_conflict(analysis.touched, analysis.learned)
                learn(helper, analysis)
            continue
        if helper.count.conflicts > give_up or helper.count.ticks > tick_limit:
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
            if wants_hints(helper):
                hint_implied(helper, negate(literal))
            break
        decide(helper, literal)
    return UNSATISFIABLE


@cython.cfunc
def forget_lemmas(helper: Helper) -> cython.void:
    """Deletes the helper's learned clauses from the proof, except for units and binary clauses."""
    clause = first_clause(helper.arena)
    while clause and helper.proof:
        if clause.redundant:
            log_deleted(helper, literals_in(clause), clause.size)
        clause = next_clause(helper.arena, clause)
