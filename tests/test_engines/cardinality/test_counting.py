from collections import Counter

import pytest
from cardinal import (
    bitwise,
    dominoes,
    ladder,
    majorities,
    pairwise,
    random_cardinalities,
    scrambled,
    seat_pigeons,
)
from formulas import count_models
from running import PLENTY, engine_for
from structured import structured_cnf

from engines.answer import Answer


def answer_for(clauses, **options):
    return engine_for(clauses, engine="counting", **options).run(PLENTY)


@pytest.mark.parametrize("seed", range(3))
@pytest.mark.parametrize("at_most_one", [pairwise, ladder, bitwise])
def test_pigeons_in_any_encoding(at_most_one, seed):
    assert answer_for(scrambled(seat_pigeons(26, 25, at_most_one), seed)) is Answer.UNSAT
    assert answer_for(scrambled(seat_pigeons(25, 25, at_most_one), seed)) is Answer.GAVE_UP


@pytest.mark.parametrize("size", [4, 20])
def test_a_mutilated_chessboard(size):
    far = size - 1
    assert answer_for(scrambled(dominoes(size, [(0, 0), (far, far)]), 1)) is Answer.UNSAT
    assert answer_for(scrambled(dominoes(size, [(0, 0), (0, far)]), 1)) is Answer.GAVE_UP


@pytest.mark.parametrize("seed", range(3))
def test_bounds_above_one(seed):
    assert answer_for(scrambled(majorities(40, seed), seed)) is Answer.UNSAT
    assert answer_for(scrambled(majorities(40, seed, spare=0), seed)) is Answer.GAVE_UP


def test_it_refutes_nothing_that_has_a_model():
    seen = Counter()
    for seed in range(3000):
        clauses = random_cardinalities(seed)
        seen[answer_for(clauses, counting_limit=100_000), count_models(clauses) > 0] += 1
    assert not seen[Answer.UNSAT, True]
    assert min(seen[Answer.UNSAT, False], seen[Answer.GAVE_UP, True]) > 200


def test_it_agrees_with_search_on_structured_formulas():
    refuted = 0
    for seed in range(400):
        clauses = structured_cnf(seed)
        if answer_for(clauses, counting_limit=300_000) is Answer.UNSAT:
            refuted += 1
            assert engine_for(clauses).run(PLENTY) is Answer.UNSAT, seed
    assert refuted > 40


def test_it_keeps_to_its_limit():
    engine = engine_for(seat_pigeons(41, 40), engine="counting", counting_limit=1000)
    assert engine.run(PLENTY) is Answer.GAVE_UP
    assert "counting_limit" in engine.explain()
