"""Handovers of a search, and the engine that goes on from one."""

import random

import pytest
from formulas import count_models, random_cnf, small_formulas
from hypothesis import given
from hypothesis import strategies as st
from legs import Leg, solve_in_legs
from running import PLENTY, engine_for
from structured import encoded_cnf, lasting_cnf
from techniques import EAGER, TALKATIVE

from engines.answer import Answer
from portfolio.configuration.library import shipped_configs
from portfolio.race.planning.gains import Gains

MODERN = shipped_configs()["modern"].options
SEARCH_ONLY = {**MODERN, "preprocess": False, "inprocess": False, "merge_gates": False}


def words(data):
    return memoryview(data).cast("i").tolist()


@given(small_formulas, st.integers(0, 2**32), st.booleans())
def test_legs_agree_with_brute_force(clauses, seed, led):
    member = {**TALKATIVE, "lucky": False}
    teams = [([member] * size, led) for size in (2, 1, 3, 2)]
    answer, _ = solve_in_legs(clauses, random.Random(seed), teams)
    assert answer is (Answer.SAT if count_models(clauses) else Answer.UNSAT)


@pytest.mark.parametrize("make", [lasting_cnf, encoded_cnf])
def test_a_handover_changes_nothing(make):
    for seed in range(5):
        teams = [Leg(make(seed), Gains(), [TALKATIVE] * 2, led=True) for _ in range(2)]
        while (outcome := teams[0].run(500, 1))[0] is Answer.NOT_YET:
            teams[0].saved()
        assert teams[1].run(500) == outcome
        assert teams[0].counters() == teams[1].counters()


@pytest.mark.parametrize("options", [MODERN, {}], ids=["modern", "vsids-luby"])
def test_many_legs_need_about_the_conflicts_of_one(options):
    clauses = random_cnf(180, 810, seed=3)
    whole = engine_for(clauses, **options)
    assert whole.run(PLENTY) is Answer.UNSAT
    gains, conflicts, answer, legs = Gains(), 0, Answer.NOT_YET, 0
    while answer is Answer.NOT_YET and legs < 40:
        leg = Leg(clauses, gains, [options])
        answer, _ = leg.run(whole.counters()["ticks"] // 20, 1)
        gains, conflicts, legs = leg.saved(), conflicts + leg.counters()["conflicts"], legs + 1
    assert answer is Answer.UNSAT
    assert legs > 5
    assert conflicts < 1.5 * whole.counters()["conflicts"]


def test_lemmas_phases_and_scores_come_back():
    def contents(gains):
        [(lemmas, variables, glue_uses, timetable)] = gains.main.experiences
        rows = [words(variables)[start::5] for start in range(5)]
        names, bits, recency, _, activity = rows
        orders = [
            sorted(names, key=dict(zip(names, one, strict=True)).get) for one in (recency, activity)
        ]
        return (
            sorted(words(lemmas)),
            bits,
            orders,
            glue_uses,
            timetable["reductions"],
            timetable["stable"],
        )

    clauses = random_cnf(300, 1350, seed=1)
    first = Leg(clauses, Gains(), [SEARCH_ONLY])
    first.run(2_000_000, 1)
    second = Leg(clauses, saved := first.saved(), [SEARCH_ONLY])
    second.run(0, 1)
    assert contents(second.saved()) == contents(saved)
    assert len(contents(saved)[0]) > 1000


def test_gates_are_not_merged_twice():
    for seed in range(200):
        clauses = encoded_cnf(seed)
        whole = engine_for(clauses, **EAGER)
        whole.run(PLENTY)
        if (merges := whole.counters()["merged_gates"]) >= 20:
            break
    first = Leg(clauses, Gains(), [EAGER])
    while first.counters()["merged_gates"] < merges // 2:
        first.run(1, 1)
    second = Leg(clauses, gains := first.saved(), [EAGER])
    second.run(PLENTY)
    assert not gains.main.formula
    assert 0 < second.counters()["merged_gates"] < merges * 0.75


def test_only_a_search_under_way_has_a_handover():
    engine = engine_for(random_cnf(60, 300, seed=1))
    assert engine.hand_over(True) is None
    engine.run(1)
    assert engine.hand_over(True).formula
    assert not engine.hand_over(False).formula
    engine.run(PLENTY)
    assert engine.hand_over(True) is None
