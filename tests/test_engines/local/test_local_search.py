import random
from itertools import combinations, product
from statistics import fmean

import pytest
from formulas import pigeonhole, planted_cnf, satisfies
from running import assert_solves, engine_for, model_of

from engines.answer import Answer
from engines.records.narration import narrate
from engines.run_setup import Setup

METHODS = ["walksat", "probsat", "random-walk", "schoening", "paws"]


@pytest.mark.parametrize("engine", METHODS)
def test_none_answers_unsat(engine):
    assert engine_for(pigeonhole(3), engine=engine).run(500_000) is Answer.NOT_YET
    assert engine_for([[1], []], engine=engine).run(1) is Answer.GAVE_UP


@pytest.mark.parametrize("engine", ["probsat", "paws"])
def test_a_large_random_formula(engine):
    clauses = planted_cnf(2000, 8000, seed=1)
    assert_solves(engine_for(clauses, engine=engine), clauses, satisfiable=True)


def steps_of(clauses, ticks, **options):
    """Each flip, with the assignment before it."""
    engine = engine_for(clauses, setup=Setup(traced=True), **options)
    engine.run(ticks)
    steps = []
    for sentence in narrate(engine.take_events()):
        words = sentence.replace(",", "").replace(".", "").split()
        literals = [
            int(words[place - 1][1:]) * (1 if words[place + 1] == "true" else -1)
            for place, word in enumerate(words)
            if word == "="
        ]
        if sentence.startswith("Start"):
            true = set(literals)
        else:
            steps.append((true, literals[0]))
            true = true - {-literals[0]} | {literals[0]}
    return steps


def breaks(clauses, true, literal):
    return sum(true.intersection(clause) == {-literal} for clause in clauses)


@pytest.mark.parametrize(
    ("options", "odds"),
    [
        ({"engine": "random-walk"}, lambda count: 1),
        ({"engine": "schoening"}, lambda count: 1),
        ({"engine": "probsat"}, lambda count: (0.9 + count) ** -2.06),
        ({"engine": "probsat", "probsat_base": 1.5}, lambda count: 1.5**-count),
    ],
)
def test_flips_break_as_many_clauses_as_the_odds_predict(options, odds):
    clauses = pigeonhole(3)
    seen, predicted = [], []
    for true, flipped in steps_of(clauses, 25_000, **options)[:4000]:
        falsified = [clause for clause in clauses if not true.intersection(clause)]
        assert any(flipped in clause for clause in falsified)
        seen.append(breaks(clauses, true, flipped))
        counts = [[breaks(clauses, true, literal) for literal in clause] for clause in falsified]
        predicted.append(fmean(fmean(some, list(map(odds, some))) for some in counts))
    assert fmean(seen) == pytest.approx(fmean(predicted), abs=0.025)


def test_only_schoening_restarts_and_every_3n_flips():
    for name, restarts in [("random-walk", 0), ("schoening", 1 / 36)]:
        engine = engine_for(pigeonhole(3), engine=name)
        engine.run(100_000)
        counters = engine.counters()
        assert counters["restarts"] == pytest.approx(restarts * counters["flips"], abs=1)


def test_the_random_walk_is_quadratic_on_a_chain_of_equivalences():
    def mean_flips(size):
        chain = [[s * name, -s * (name + 1)] for name in range(1, size) for s in (1, -1)]
        engines = [engine_for(chain, seed, engine="random-walk") for seed in range(200)]
        for engine in engines:
            assert_solves(engine, chain, satisfiable=True)
        return fmean(engine.counters()["flips"] for engine in engines)

    assert 10 < mean_flips(160) / mean_flips(40) < 24


def test_paws_starts_greedily_and_raises_weights_when_stuck():
    clauses = pigeonhole(3)
    engine = engine_for(clauses, engine="paws")
    engine.run(10_000)
    assert engine.counters()["weight_raises"] > 0
    for seed in range(30):
        true, flipped = steps_of(clauses, 300, seed=seed, engine="paws")[0]
        falsified = [clause for clause in clauses if not true.intersection(clause)]
        gains = {
            literal: sum(literal in c for c in falsified) - breaks(clauses, true, literal)
            for clause in falsified
            for literal in clause
        }
        assert max(gains.values()) <= 0 or gains[flipped] == max(gains.values())


def model_rb(seed, variables=30, values=15):
    """A constraint problem with a hidden solution, on which probSAT is poor and PAWS good."""
    rng = random.Random(seed)
    names = [range(1 + values * one, 1 + values * (one + 1)) for one in range(variables)]
    hidden = {rng.choice(row) for row in names}
    clauses = [list(row) for row in names]
    clauses += [[-a, -b] for row in names for a, b in combinations(row, 2)]
    for _ in range(284):
        pairs = [pair for pair in product(*rng.sample(names, 2)) if not hidden.issuperset(pair)]
        clauses += [[-a, -b] for a, b in rng.sample(pairs, values * values // 4)]
    return clauses


def test_a_walk_of_cdcl_weighs_clauses():
    """Only one walk comes within the limit. With weights it solves two in five, and else none."""
    solved = 0
    for seed in range(30):
        clauses = model_rb(seed)
        options = {"rephase": True, "walk": True, "rephase_interval": 1, "target_phases": True}
        engine = engine_for(clauses, seed, Setup(conflicts=15), **options)
        if engine.run(10**8) is Answer.SAT:
            assert satisfies(model_of(engine, clauses), clauses)
            solved += 1
    assert solved >= 6
