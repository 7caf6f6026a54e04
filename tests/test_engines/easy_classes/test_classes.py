from collections import Counter

import pytest
from classes import planted_xors, random_member, shapes_of
from formulas import count_models, random_cnf, small_formulas
from hypothesis import given
from running import PLENTY, assert_solves, engine_for, formula_of, model_of
from structured import xor_clauses

from engines.answer import Answer
from engines.easy_classes.survey import Survey

CLASSES = ["trivial", "horn", "two-sat", "gauss"]


@pytest.mark.parametrize("engine", CLASSES)
def test_members_are_decided_as_by_brute_force(engine):
    statuses = Counter()
    for seed in range(300):
        clauses = random_member(engine, seed)
        assert_solves(engine_for(clauses, engine=engine), clauses)
        statuses[count_models(clauses) > 0] += 1
        assert Survey(formula_of(clauses), thorough=True).shapes() == shapes_of(clauses)
    assert engine == "trivial" or min(statuses[True], statuses[False]) > 20


@given(clauses=small_formulas)
def test_shapes_of_odd_formulas(clauses):
    assert Survey(formula_of(clauses), thorough=True).shapes() == shapes_of(clauses)


@pytest.mark.parametrize("name", CLASSES)
def test_a_formula_outside_the_class_is_refused(name):
    engine = engine_for(random_cnf(20, 80, seed=1), engine=name)
    assert engine.run(PLENTY) is Answer.GAVE_UP
    assert "the formula" in engine.explain()


def test_horn_gives_the_minimal_model_and_its_mirror_image_the_maximal():
    checked = 0
    for seed in range(100):
        clauses = random_member("horn", seed)
        engine = engine_for(clauses, engine="horn")
        if engine.run(PLENTY) is Answer.SAT:
            sign = 1 if "horn" in shapes_of(clauses) else -1
            for literal in model_of(engine, clauses):
                if literal * sign > 0:
                    checked += 1
                    assert not count_models([*clauses, [-literal]])
    assert checked > 100


@pytest.mark.parametrize("engine", ["horn", "two-sat", "gauss"])
def test_work_is_linear_on_a_chain_too_long_for_recursion(engine):
    ticks = []
    for size in (20_000, 200_000):
        links = [[[-name, name + 1], [name, -name - 1]] for name in range(1, size)]
        clauses = [[1], *(clause for link in links for clause in link), [-size]]
        solver = engine_for(clauses, engine=engine)
        assert solver.run(PLENTY) is Answer.UNSAT
        ticks.append(solver.counters()["ticks"])
    assert 9 < ticks[1] / ticks[0] < 11


@pytest.mark.parametrize("count", [500, 700])
def test_gauss_on_a_system_with_a_dense_core(count):
    clauses = planted_xors(600, count, seed=count)
    solver = engine_for(clauses, engine="gauss")
    assert_solves(solver, clauses, satisfiable=True)
    assert (solver.counters()["eliminated_variables"] < 540) or count < 600


def test_contradictory_xors_refute_any_formula_around_them():
    clauses = planted_xors(300, 600, seed=1) + random_cnf(300, 200, seed=1)
    assert engine_for(clauses, engine="gauss").run(PLENTY) is Answer.GAVE_UP
    clauses += xor_clauses([2, 4, 6, 8, 10, 12])
    assert engine_for(clauses, engine="gauss").run(PLENTY) is Answer.UNSAT


def test_gauss_gives_up_at_its_limit():
    solver = engine_for(planted_xors(300, 600, seed=1), engine="gauss", gauss_limit=0)
    assert solver.run(PLENTY) is Answer.GAVE_UP
    assert "gauss_limit" in solver.explain()
