"""Searches that take cubes, against brute force and a proof checker."""

import random
from array import array

import pytest
from formulas import count_models, random_cnf, small_formulas, van_der_waerden
from hypothesis import given
from hypothesis import strategies as st
from running import PLENTY, engine_for, formula_of
from team import Team, random_blows
from techniques import TALKATIVE, check_proof

from engines.answer import Answer
from engines.cubes.search import CubeSearch
from engines.cubes.tasks import Task
from engines.handover.simplified import Simplified
from engines.run_setup import Cubing, Setup
from portfolio.configuration.library import shipped_configs

MODERN = shipped_configs()["modern"].options
BARE = {**TALKATIVE, "lucky": False, "merge_gates": False, "preprocess": False}
LASTING = van_der_waerden(5, 5, 178)


def report_of(engine, ticks=10_000):
    while not (report := engine.take_report()):
        assert engine.run(ticks) is Answer.NOT_YET
    return report


def perform(engine, task, ticks=10_000):
    engine.take_task(task)
    return report_of(engine, ticks)


def waiting(clauses, **cubing):
    report_of(engine := engine_for(clauses, setup=Setup(cubes=Cubing(**cubing)), **MODERN))
    return engine


@given(small_formulas, st.integers(0, 2**20), st.booleans())
def test_answers_agree_with_brute_force(clauses, seed, cube_mode):
    team = Team(clauses, [{**BARE, "cube_mode": cube_mode}] * 3, seed, led=True)
    answer, proof = team.split(random.Random(seed)).prove(1 + seed % 300)
    assert (answer is Answer.SAT) == (count_models(clauses) > 0)
    check_proof(clauses, proof)


@pytest.mark.parametrize("seed", range(4))
def test_a_proof_holds_across_many_cubes_and_lost_members(seed):
    clauses = van_der_waerden(4, 5, 55)
    team = Team(clauses, [BARE] * 3, seed, led=seed % 2 == 0).split(random.Random(seed))
    team.blows = random_blows(seed, 3)
    answer, proof = team.prove(3000, hint_bytes=seed // 2 << 20)
    assert answer is Answer.UNSAT and team.dealer.refuted > 10
    check_proof(clauses, proof)


def test_a_cube_is_closed_only_if_it_has_no_model():
    clauses, closed = random_cnf(16, 60, 3), 0
    for signs in range(16):
        cube = tuple(name if signs >> name - 1 & 1 else -name for name in range(1, 5))
        search = CubeSearch(formula_of(clauses), {**BARE, "inprocess": False}, 0)
        search.set_up(Setup())
        search.aim(cube)
        if search.run(PLENTY) is Answer.SAT:
            assert count_models(clauses + [[literal] for literal in cube])
        else:
            blamed = [[cube[place]] for place in search.core()]
            assert search.is_cube_refuted and not count_models(clauses + blamed)
            closed += 1
    assert 0 < closed < 16


@pytest.mark.parametrize("is_frozen", [False, True])
def test_only_a_frozen_variable_outlives_elimination(is_frozen):
    clauses = [*LASTING, [179, 1, 2], [-179, 3, 4]]
    engine = waiting(clauses, frozen=array("i", [179] * is_frozen).tobytes())
    left = Simplified(formula_of(clauses), engine.hand_over(True).formula).formula
    assert left.mentions(179) == is_frozen
    # A cube with a variable that has gone is larger, and so harder to refute.
    report = perform(engine, Task(1, (179, -3, -4)))
    assert (report.fate == {179, -3, -4}) == is_frozen


def test_the_whole_formulas_lemmas_outlast_a_spell_on_cubes():
    engine = waiting(LASTING, patience=3_000_000, leaf_conflicts=50)

    def lemmas():
        return len(engine.hand_over(False).experiences[0].lemmas)

    before = lemmas()
    assert perform(engine, Task(4_000_000, ())).refuted
    during = lemmas()
    perform(engine, Task(1))
    assert min(during, lemmas()) > 0.9 * before


def test_a_search_on_cubes_does_not_depend_on_its_turns():
    short, long = (
        perform(waiting(LASTING, leaf_conflicts=100), Task(2_000_000, ()), ticks)
        for ticks in (1000, PLENTY)
    )
    assert short == long and short.refuted
