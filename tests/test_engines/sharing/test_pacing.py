"""Paced sharing, with the turns in a random order."""

import random
from collections import Counter

import pytest
from formulas import random_cnf
from structured import lasting_cnf
from team import PacedTeam
from techniques import TALKATIVE, check_proof

from engines.answer import Answer

MEMBERS = [
    {**TALKATIVE, "lucky": False, "first_sign": sign, "eliminate": eliminates}
    for sign, eliminates in ((True, True), (False, True), (True, True), (False, False))
]


def two_runs(clauses, members, seed, led, ticks):
    teams = [PacedTeam(random.Random(f"{seed} {n}"), clauses, members, seed, led) for n in (1, 2)]
    return teams[0], [team.outcome(ticks) for team in teams]


@pytest.mark.parametrize("led", [True, False])
def test_the_order_of_turns_does_not_show(led):
    winners = Counter()
    for seed in range(40):
        clauses = lasting_cnf(seed)
        _, (first, second) = two_runs(clauses, MEMBERS, seed, led, ticks=200)
        assert first == second, seed
        answer, _, evidence, counters = first
        check_proof(clauses, evidence if answer is Answer.UNSAT else None)
        winners.update(counters)
    assert winners["used"] and winners["added_variables"]
    assert bool(winners["editions"]) == led


def test_without_pacing_it_would(monkeypatch):
    monkeypatch.setattr(PacedTeam, "start_clocks", lambda team, ticks: None)
    _, (first, second) = two_runs(random_cnf(90, 420, seed=1), MEMBERS, 0, True, ticks=200)
    assert first != second


def test_a_writer_that_says_too_much_is_held_back_repeatably():
    clauses = random_cnf(190, 850, seed=1)
    members = [{"share_volume": 1000, "share_glue": 60}] * 2
    _, (first, second) = two_runs(clauses, members, 0, False, ticks=200_000)
    assert first == second
    assert first[3]["used"]


def test_what_a_reader_misses_in_a_long_step_does_not_depend_on_the_order():
    clauses = random_cnf(150, 700, seed=1)
    _, (first, second) = two_runs(
        clauses, [{**one, "simplify_effort": 1} for one in MEMBERS], 0, True, 50
    )
    assert first == second
    assert first[3]["dropped_overrun"]
