"""Recovering circuits and merging their gates, with each model and proof checked."""

import math
import random
from collections import Counter
from itertools import count

import pytest
from formulas import count_models, random_cnf, small_formulas
from hypothesis import given, settings
from running import PLENTY, assert_solves, engine_for
from structured import encoded_cnf, gate_clauses, guarded_miter, miter, parity_miter
from team import PacedTeam, Team
from techniques import EAGER, check_proof, solve_and_check, solve_simplified

from engines.answer import Answer

MERGING = {"merge_gates": True}


def unsatisfiable(family, size):
    formulas = (family(random.Random(seed), size) for seed in count())
    return next(f for f in formulas if engine_for(f, **EAGER).run(PLENTY) is Answer.UNSAT)


def adders(bits, stuck=None):
    """A miter of two adders, whose carries are made differently.

    The second's carry into bit `stuck` is wrong for one pattern of the lower inputs.
    """
    fresh, clauses = count(2 * bits + 2), []

    def gate(kind, *inputs):
        output = next(fresh)
        clauses.extend(gate_clauses(kind, output, inputs))
        return output

    def either(*inputs):
        return -gate("and", *(-one for one in inputs))

    carry = other = 2 * bits + 1
    differences = []
    for bit in range(bits):
        a, b = 2 * bit + 1, 2 * bit + 2
        if bit == stuck:
            other = gate("and", other, -gate("and", *(n if n % 3 else -n for n in range(1, a))))
        half = gate("xor", a, b)
        differences.append(gate("xor", gate("xor", half, carry), gate("xor", a, b, other)))
        carry = gate("ite", half, carry, a)
        other = either(gate("and", a, b), gate("and", a, other), gate("and", b, other))
    return [*clauses, differences]


@settings(max_examples=300)
@given(clauses=small_formulas)
def test_merging_agrees_with_brute_force(clauses):
    answer, _ = solve_and_check(clauses, 0, MERGING)
    assert (answer is Answer.SAT) == (count_models(clauses) > 0)


def test_circuits_of_all_kinds_take_every_path():
    totals, answers = Counter(), set()
    for seed in range(200):
        answer, counters = solve_and_check(encoded_cnf(seed, 40), seed, MERGING, seed % 2 == 0)
        totals.update(counters)
        answers.add((answer, counters["conflicts"] > 0))
    assert len(answers) == 4
    assert all(totals[name] for name in ("constant_gates", "gate_examples", "table_proofs"))


@pytest.mark.parametrize("order", ["as written", "numbered downwards", "shuffled"])
def test_a_miter_needs_no_search(order):
    clauses = adders(40)
    top = 1 + max(abs(one) for clause in clauses for one in clause)
    if order == "numbered downwards":
        clauses = [[(top if one > 0 else -top) - one for one in clause] for clause in clauses]
    elif order == "shuffled":
        random.Random(0).shuffle(clauses)
    answer, counters = solve_and_check(clauses, 0, MERGING)
    assert (answer, counters["decisions"]) == (Answer.UNSAT, 0)
    assert counters["merged_gates"] - counters["constant_gates"] >= 2 * 39


def test_a_bug_that_random_inputs_miss_is_found():
    answer, counters = solve_and_check(adders(40, stuck=35), 0, MERGING)
    assert answer is Answer.SAT
    assert counters["merged_gates"] > 2 * 30


def test_simulation_alone_finds_an_easy_model():
    answer, counters = solve_and_check(adders(40, stuck=1), 0, MERGING)
    assert (answer, counters["simulations"], counters["propagations"]) == (Answer.SAT, 1, 0)


def test_tables_see_through_the_bracketing_of_xors():
    clauses = unsatisfiable(parity_miter, 60)
    answer, counters = solve_and_check(clauses, 0, MERGING)
    assert (answer, counters["decisions"]) == (Answer.UNSAT, 0)
    assert counters["table_proofs"]


def test_tables_refute_nothing_that_has_a_rare_model():
    """The two parities differ only if 24 more inputs are all true."""
    for seed in range(10):
        *clauses, (difference,) = parity_miter(random.Random(seed), 50)
        rare, claim = difference + 25, difference + 26
        clauses += gate_clauses("and", rare, range(difference + 1, rare))
        clauses += [*gate_clauses("xor", claim, [difference, rare]), [claim]]
        assert solve_and_check(clauses, seed, MERGING)[0] is Answer.SAT


def test_a_random_formula_is_left_alone():
    counters = solve_and_check(random_cnf(60, 260, seed=1), 0, MERGING)[1]
    assert counters["gates_recovered"] == counters["simulations"] == 0


@pytest.mark.parametrize("family", [miter, guarded_miter, parity_miter])
def test_neither_budgets_nor_a_proof_change_the_merging(family):
    clauses = unsatisfiable(family, 50)
    whole = solve_and_check(clauses, 3, EAGER)[1]
    cut, turns = engine_for(clauses, 3, **EAGER), 1
    while cut.run(50) is Answer.NOT_YET:
        turns += 1
    assert turns > 2
    assert cut.counters() == whole


@pytest.mark.parametrize("clauses", [adders(8), parity_miter(random.Random(0), 40)], ids="ap")
def test_any_allocation_may_fail(clauses):
    outcomes = Counter()
    for limit in (int(1.1**power) for power in range(50, 170)):
        engine = engine_for(clauses, **MERGING)
        engine.pool.limit = limit
        try:
            assert_solves(engine, clauses, satisfiable=False)
            outcomes["solved"] += 1
        except MemoryError:
            outcomes["failed"] += 1
    assert min(outcomes["solved"], outcomes["failed"]) > 10


def side_by_side(clauses, copies):
    """One miter of several, which share nothing."""
    size = max(abs(one) for clause in clauses for one in clause)
    parts = [
        [[one + (shift if one > 0 else -shift) for one in clause] for clause in clauses]
        for shift in range(0, copies * size, size)
    ]
    return [c for part in parts for c in part[:-1]] + [[o for part in parts for o in part[-1]]]


def test_a_crew_divides_the_merging():
    clauses = side_by_side(adders(16), 160)
    alone = solve_and_check(clauses, 0, EAGER)[1]["merged_gates"]
    team = Team(clauses, [EAGER] * 4, led=True)
    answer, proof = team.prove(ticks=5000, binary=True)
    assert answer is Answer.UNSAT
    check_proof(clauses, proof)
    assert all(0 < engine.counters()["merged_gates"] < alone / 2 for engine in team.engines)


def test_the_others_do_the_share_of_a_lost_lead():
    clauses = side_by_side(adders(16), 20)
    team = Team(clauses, [EAGER] * 3, led=True)
    team.blows = {0: (0, math.inf)}
    answer, proof = team.prove(ticks=5000)
    check_proof(clauses, proof)
    assert (answer, team.counters()["decisions"]) == (Answer.UNSAT, 0)


def test_a_paced_crew_merges_repeatably():
    clauses = side_by_side(adders(16), 40)
    teams = [PacedTeam(random.Random(n), clauses, [EAGER] * 3, led=True) for n in range(2)]
    first, second = (team.outcome(3000) for team in teams)
    assert first == second
    check_proof(clauses, first[2])


@pytest.mark.parametrize("stuck", [None, 1, 18])
def test_a_common_simplification_may_end_in_the_merging(stuck):
    answer, _ = solve_simplified(adders(20, stuck), 0, EAGER, {})
    assert answer is (Answer.SAT if stuck else Answer.UNSAT)


def test_most_followers_leave_a_large_circuit_to_the_others(monkeypatch):
    monkeypatch.setattr("engines.cdcl.LARGE_FORMULA", 0)
    clauses = side_by_side(adders(16), 20)
    team = Team(clauses, [EAGER] * 5, led=True)
    answer, proof = team.prove(ticks=5000)
    assert answer is Answer.UNSAT
    check_proof(clauses, proof)
    merging = [engine.counters()["merged_gates"] > 0 for engine in team.engines]
    assert merging == [True, True, False, False, False]
