"""Every switch of `modern`, alone and in pairs, with each model and proof checked."""

import random
from collections import Counter
from functools import cache
from itertools import combinations

import pytest
from formulas import count_models, pigeonhole, planted_cnf, random_cnf, small_formulas
from hypothesis import given, settings
from hypothesis import strategies as st
from running import PLENTY, engine_for
from structured import gate_clauses, structured_cnf
from techniques import EAGER, SWITCHES, solve_and_check

from engines.answer import Answer
from engines.options import OPTIONS, complete
from portfolio.configuration.library import shipped_configs

MODERN = shipped_configs()["modern"].effective_options()
ALL_OFF = {**EAGER, **dict.fromkeys(SWITCHES, False)}
SIMPLIFIERS = {
    *("eliminate", "gates", "subsume", "vivify", "probe", "substitute"),
    *("congruence", "sweep", "add_variables"),
}


@cache
def searched_formulas():
    """Those that neither propagation nor luck decides."""
    formulas = [structured_cnf(seed) for seed in range(400)]
    engines = [engine_for(clauses, lucky=True) for clauses in formulas]
    for engine in engines:
        engine.run(PLENTY)
    pairs = zip(formulas, engines, strict=True)
    return [clauses for clauses, engine in pairs if engine.counters()["conflicts"] > 8]


def with_needs(switch):
    if switch in SIMPLIFIERS:
        extra = {"inprocess"}
    else:
        extra = {"probe"} if switch in ("preprocess", "inprocess") else set()
    return {switch, *extra, OPTIONS[switch].needs[0]}.intersection(SWITCHES)


def assert_just_these_fire(options, expected, start):
    """Solves a few formulas, and more until all the expected techniques have fired."""
    formulas = searched_formulas()
    totals = Counter()
    for step in range(len(formulas)):
        clauses = formulas[(start + step) % len(formulas)]
        totals.update(solve_and_check(clauses, start, options, binary=step % 2 == 0)[1])
        fired = {switch for switch, counter in SWITCHES.items() if totals[counter]}
        if step >= 3 and fired >= expected:
            break
    assert fired >= expected
    assert all(complete(options)[switch] for switch in fired)


def test_the_table_has_every_switch_of_modern():
    # The last three need a team, or cubes: see the tests of sharing, following and conquering.
    plain = {"first_sign", "phase_saving", "share", "deal_goals", "cube_mode"}
    assert {name for name, value in MODERN.items() if value is True} - plain == set(SWITCHES)


def test_every_technique_fires_when_all_are_on():
    assert_just_these_fire(EAGER, set(SWITCHES), 0)


@pytest.mark.stress
@pytest.mark.parametrize("first", SWITCHES)
def test_all_pairs(first):
    """Each pair in all four states: on amid the rest off, off amid the rest on, and each alone."""
    assert_just_these_fire({**EAGER, first: False}, set(), 1)
    assert_just_these_fire({**ALL_OFF, **dict.fromkeys(with_needs(first), True)}, {first}, 2)
    for number, pair in enumerate(combinations(SWITCHES, 2)):
        if pair[0] == first:
            on = dict.fromkeys(with_needs(pair[0]) | with_needs(pair[1]), True)
            assert_just_these_fire({**ALL_OFF, **on}, set(pair), number)
            assert_just_these_fire({**EAGER, **dict.fromkeys(pair, False)}, set(), number)


@settings(max_examples=400)
@given(
    clauses=small_formulas,
    off=st.sets(st.sampled_from(list(SWITCHES))),
    seed=st.integers(0, 2**32),
)
def test_any_choice_of_switches_agrees_with_brute_force(clauses, off, seed):
    options = {**EAGER, "lucky": seed % 4 == 0, **dict.fromkeys(off, False)}
    answer, _ = solve_and_check(clauses, seed, options)
    assert (answer is Answer.SAT) == (count_models(clauses) > 0)


def test_the_search_does_not_depend_on_its_budgets():
    clauses = random_cnf(130, 600, seed=3)
    whole, cut = engine_for(clauses, 5, **EAGER), engine_for(clauses, 5, **EAGER)
    answer = whole.run(PLENTY)
    while cut.run(500) is Answer.NOT_YET:
        pass
    assert (cut.run(0), cut.counters()) == (answer, whole.counters())


def test_variable_addition_sees_through_a_shuffled_pigeonhole():
    names = [1 + (37 * number) % 90 for number in range(90)]
    clauses = [[names[abs(one) - 1] * (one // abs(one)) for one in c] for c in pigeonhole(9)]
    answer, counters = solve_and_check(clauses, 0, MODERN)
    assert answer is Answer.UNSAT
    plain = engine_for(clauses, **{**MODERN, "add_variables": False})
    assert plain.run(3 * counters["ticks"]) is Answer.NOT_YET


def test_variable_addition_goes_on_while_it_saves_clauses():
    """Each of the holes is a grid, and no search has earned a budget for them yet."""
    engine = engine_for(pigeonhole(40), add_variables=True, simplify_effort=0)
    while not engine.counters()["decisions"]:
        assert engine.run(1000) is Answer.NOT_YET
    assert engine.counters()["added_variables"] > 5 * 40


def test_a_large_formula_is_searched_before_it_is_simplified(monkeypatch):
    monkeypatch.setattr("engines.cdcl.LARGE_FORMULA", 0)
    rounds = set()
    for seed in range(150):
        clauses = structured_cnf(seed, largest=50)
        counters = solve_and_check(clauses, seed, {**MODERN, "inprocess": False})[1]
        assert not counters["preprocessings"]
        rounds.add(counters["inprocessings"])
    assert rounds == {0, 1}


def test_a_round_pauses_between_its_stages():
    clauses = planted_cnf(300, 1270, seed=1)
    engine, seen = engine_for(clauses, **{**MODERN, "lucky": False}), []
    while not engine.counters()["decisions"]:
        assert engine.run(1) is Answer.NOT_YET
        seen.append(engine.counters())
    assert len({counters["simplify_ticks"] for counters in seen}) > 5
    assert seen[0]["eliminated_variables"] == 0 < seen[-1]["eliminated_variables"]


def test_gate_extraction_goes_on_while_it_finds_gates():
    """Two copies of a circuit of XORs, numbered copy by copy, and no budget from any search."""
    rng, inputs, gates = random.Random(0), 20, 300
    wiring = [rng.sample(range(1, inputs + gate + 1), 4) for gate in range(gates)]
    clauses = [
        clause
        for shift in (0, gates)
        for output, wires in enumerate(wiring, inputs + 1 + shift)
        for clause in gate_clauses("xor", output, [w + shift * (w > inputs) for w in wires])
    ]
    clauses += [[inputs + gates], [-inputs - 2 * gates]]
    options = {"congruence": True, "substitute": True, "simplify_effort": 0}
    answer, counters = solve_and_check(clauses, 0, options)
    assert (answer, counters["decisions"]) == (Answer.UNSAT, 0)


def test_gate_extraction_resumes_where_it_stopped():
    """The only gates lie behind more gateless variables than a round can afford."""
    hard = [[one + 200 * (one // abs(one)) for one in c] for c in random_cnf(250, 1070, seed=1)]
    clauses = [*planted_cnf(200, 30_000, seed=1), *hard, [1, 2, 501, 502, 505]]
    clauses += gate_clauses("and", 501, [503, 504]) + gate_clauses("and", 502, [503, 504])
    engine = engine_for(clauses, congruence=True, simplify_effort=0, simplify_interval=1)
    while not engine.counters()["congruent_gates"] and engine.counters()["inprocessings"] < 20:
        assert engine.run(1000) is Answer.NOT_YET
    assert 0 < engine.counters()["inprocessings"] < 20


def test_elimination_collects_its_garbage_as_it_goes():
    options = {"eliminate": True, "gates": True, "simplify_effort": 0}
    runs = [solve_and_check(structured_cnf(seed, 60), seed, options) for seed in range(60)]
    assert {answer for answer, counters in runs if counters["reconnections"]} == {
        Answer.SAT,
        Answer.UNSAT,
    }
