from collections import Counter

import pytest
from formulas import pigeonhole, planted_cnf
from running import PLENTY, assert_solves, engine_for

from engines.answer import Answer


def walksat(clauses, seed=0, **options):
    return engine_for(clauses, seed, engine="walksat", **options)


def test_solves_a_large_random_formula():
    clauses = planted_cnf(2000, 8000, seed=1)
    assert_solves(walksat(clauses), clauses, satisfiable=True)


def test_never_answers_unsat():
    assert walksat(pigeonhole(3)).run(1_000_000) is Answer.NOT_YET
    assert walksat([[1], []]).run(PLENTY) is Answer.GAVE_UP


def test_always_takes_a_flip_that_breaks_nothing():
    # In each block, flipping a would break (-a) and need undoing; flipping b is free.
    clauses = [clause for a in range(1, 200, 2) for clause in ([a, a + 1], [-a])]
    engine = walksat(clauses, noise=1.0)
    assert_solves(engine, clauses, satisfiable=True)
    assert engine.counters()["flips"] <= 200
    flips = Counter()
    for seed in range(300):
        engine = walksat([[1, 2], [-1]], seed, noise=1.0)
        engine.run(PLENTY)
        flips[engine.counters()["flips"]] += 1
    assert set(flips) == {0, 1, 2}


@pytest.mark.parametrize(("noise", "always_direct"), [(0.0, True), (0.5, False)])
def test_only_noise_takes_a_flip_that_breaks_more(noise, always_direct):
    # With all false, flipping 1 breaks one clause, which 3 then mends; flipping 2 breaks two.
    clauses = [[1, 2], [-1, 3], [-2], [-2]]
    longest = 0
    for seed in range(300):
        engine = walksat(clauses, seed, noise=noise)
        assert_solves(engine, clauses)
        longest = max(longest, engine.counters()["flips"])
    assert (longest <= 4) == always_direct


def test_tries_start_afresh():
    engine = walksat(pigeonhole(3), flips_per_try=100)
    engine.run(100_000)
    counters = engine.counters()
    assert 0 < counters["restarts"] == pytest.approx(counters["flips"] / 100, abs=1)
