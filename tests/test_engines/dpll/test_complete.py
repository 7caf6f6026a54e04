"""What sets `dpll`, `lookahead`, `dp` and `cut` apart from each other."""

import random
from collections import Counter

import pytest
from circuits import twin_trees
from formulas import pigeonhole, random_cnf
from running import PLENTY, assert_solves, engine_for
from textbook import open_clauses, propagated

from engines.answer import Answer
from engines.run_setup import Setup


def counters_of(clauses, satisfiable, **options):
    engine = engine_for(clauses, **options)
    assert_solves(engine, clauses, satisfiable)
    return engine.counters()


def textbook_dpll(clauses, assignment, pure_rule):
    """Returns whether there is a model, and the decisions that DLIS makes."""
    while True:
        assignment = propagated(clauses, assignment)
        if assignment is None:
            return False, 0
        left = {literal for clause in open_clauses(clauses, assignment) for literal in clause}
        if not left:
            return True, 0
        pure = [literal for literal in left if pure_rule and -literal not in left]
        if not pure:
            break
        assignment = assignment + pure
    counts = Counter(literal for clause in open_clauses(clauses, assignment) for literal in clause)
    first = min(counts, key=lambda literal: (-counts[literal], abs(literal), literal))
    decisions = 1
    for literal in (first, -first):
        found, more = textbook_dpll(clauses, [*assignment, literal], pure_rule)
        decisions += more
        if found:
            break
    return found, decisions


@pytest.mark.parametrize("pure_rule", [False, True])
def test_dpll_makes_the_textbook_s_decisions(pure_rule):
    for seed in range(40):
        clauses = random_cnf(20, random.Random(seed).randint(50, 100), seed)
        found, decisions = textbook_dpll(clauses, [], pure_rule)
        options = {"engine": "dpll", "branching": "dlis", "pure_literals": pure_rule}
        assert counters_of(clauses, found, **options)["decisions"] == decisions


def test_depth_is_no_limit_to_dpll():
    pairs = [[sign * name, sign * (name + 1)] for name in range(1, 200_000, 2) for sign in (1, -1)]
    assert counters_of(pairs, True, engine="dpll")["decisions"] == 100_000


def test_lookahead_needs_a_far_smaller_tree_than_dpll():
    clauses = random_cnf(150, 700, seed=1)
    splitting = counters_of(clauses, False, engine="dpll")
    single = counters_of(clauses, False, engine="lookahead", double_lookahead=False)
    double = counters_of(clauses, False, engine="lookahead")
    assert double["decisions"] < single["decisions"] < splitting["decisions"] / 5
    assert (single["double_lookaheads"], single["skipped_trials"] > 0) == (0, True)


def test_a_failed_sign_forces_the_other_without_a_decision():
    square = [[1, 2], [1, -2], [-1, 3], [-1, -3]]
    counters = counters_of(square, False, engine="lookahead")
    assert (counters["decisions"], counters["failed_literals"]) == (0, 1)


def test_dp_never_decides():
    for clauses, satisfiable in [(pigeonhole(4), False), (random_cnf(20, 70, seed=1), True)]:
        counters = counters_of(clauses, satisfiable, engine="dp")
        assert counters["decisions"] == 0 < counters["eliminated_variables"]


def test_dp_gives_up_within_its_memory():
    engine = engine_for(random_cnf(100, 430, seed=1), engine="dp", dp_limit=20_000)
    engine.pool.limit = 10_000_000
    assert engine.run(PLENTY) is Answer.GAVE_UP
    assert "dp_limit" in engine.explain()


def test_cut_is_polynomial_where_dpll_is_exponential():
    cut = [counters_of(twin_trees(n), False, engine="cut")["decisions"] for n in (32, 64, 128)]
    assert cut[1] < 8 * cut[0]
    assert cut[2] < 8 * cut[1]
    dpll = [counters_of(twin_trees(n), False, engine="dpll")["decisions"] for n in (8, 12, 16)]
    assert dpll[1] > 8 * dpll[0]
    assert dpll[2] > 8 * dpll[1]
    assert dpll[2] > cut[1]


@pytest.mark.parametrize("seed", range(12))
def test_lookahead_goes_on_from_its_path(seed):
    clauses = random_cnf(150, 650, seed)
    whole = engine_for(clauses, engine="lookahead")
    expected, answer, handover, conflicts = whole.run(PLENTY), Answer.NOT_YET, None, 0
    while answer is Answer.NOT_YET:
        leg = engine_for(clauses, setup=Setup(handover=handover), engine="lookahead")
        answer, handover = leg.run(whole.counters()["ticks"] // 6), leg.hand_over(True)
        conflicts += leg.counters()["conflicts"]
    assert answer is expected
    assert answer is Answer.SAT or conflicts < 2 * whole.counters()["conflicts"]
