"""A lead that simplifies for its followers, and the goals that they deal out."""

import math
from collections import Counter
from itertools import count

import pytest
from formulas import count_models, endless, pigeonhole, random_cnf, small_formulas
from hypothesis import given
from hypothesis import strategies as st
from structured import gate_clauses, lasting_cnf
from team import Team
from techniques import TALKATIVE, check_proof, outsider_accepts

from engines.answer import Answer

UNLUCKY = {**TALKATIVE, "lucky": False}
LED = [UNLUCKY, {**UNLUCKY, "first_sign": False}, UNLUCKY]
LONER = {**UNLUCKY, "eliminate": False}
REWRITING = ("eliminated_variables", "substituted_variables", "swept_variables", "added_variables")


@given(clauses=small_formulas, seed=st.integers(0, 2**32))
def test_a_crew_agrees_with_brute_force(clauses, seed):
    answer, proof = Team(clauses, LED, seed, led=True).prove(ticks=10)
    assert (answer is Answer.SAT) == (count_models(clauses) > 0)
    check_proof(clauses, proof)


@pytest.mark.stress
def test_followers_win_with_models_and_proofs_of_the_input():
    wins, lead_work = Counter(), Counter()
    for seed in range(120):
        clauses = lasting_cnf(seed)
        team = Team(clauses, [*LED, LONER], seed, led=True)
        answer, proof = team.prove(ticks=300)
        lead, *followers, _ = (engine.counters() for engine in team.engines)
        assert not any(follower[counter] for follower in followers for counter in REWRITING)
        if team.winner in (1, 2) and followers[team.winner - 1]["editions"]:
            assert answer is Answer.SAT or outsider_accepts(clauses, proof), seed
            wins[answer] += 1
            lead_work.update(lead)
    assert min(wins[Answer.SAT], wins[Answer.UNSAT]) > 5
    assert all(lead_work[counter] for counter in REWRITING)


def test_a_crew_shares_clauses_over_added_variables():
    counters = {}
    for led in (True, False):
        team = Team(pigeonhole(9), [{**UNLUCKY, "simplify_interval": 500}] * 3, led=led)
        assert team.run(5000)[0] is Answer.UNSAT
        counters[led] = team.counters()
        assert counters[led]["added_variables"]
    assert counters[True]["withheld"] == 0 < counters[False]["withheld"]


def test_a_follower_takes_the_place_of_a_lost_lead():
    took_over = 0
    for seed in range(40):
        clauses = lasting_cnf(seed)
        team = Team(clauses, LED, seed, led=True)
        team.blows = {20: (0, math.inf)}
        check_proof(clauses, team.prove(ticks=300)[1])
        _, heir, follower = (engine.counters() for engine in team.engines)
        assert not any(follower[counter] for counter in REWRITING)
        took_over += bool(heir["successions"] and heir["eliminated_variables"])
    assert took_over > 3


def test_members_rejoin_with_the_state_of_the_race():
    answers, work = Counter(), Counter()
    for seed in range(40):
        clauses = lasting_cnf(seed)
        team = Team(clauses, LED, seed, led=True)
        team.blows = {turn: (turn // 2 % 3, 1) for turn in range(2, 200, 2)}
        answer, proof = team.prove(100, hint_bytes=1 << 30)
        check_proof(clauses, proof)
        answers[answer] += team.rounds > 4
        work += team.counters()
    assert min(answers[Answer.SAT], answers[Answer.UNSAT]) > 2
    assert work["successions"] and work["lemmas_inherited"]


def test_a_branch_that_rejoins_breaks_symmetry_again():
    core = [[one + 99 * (one // abs(one)) for one in c] for c in random_cnf(120, 560, seed=1)]
    clauses = pigeonhole(4)[1:] + core
    team = Team(clauses, [{**UNLUCKY, "break_symmetry": True}] * 2)
    team.blows = {20: (0, 1), 40: (1, 1)}
    check_proof(clauses, team.prove(ticks=5000)[1])
    for engine in team.engines:
        assert engine.counters()["symmetry_steps"] and engine.counters()["lemmas_inherited"]


def test_a_loner_that_rejoins_simplifies_the_formula_for_itself():
    options = {**UNLUCKY, "simplify_interval": 10**6, "add_variables": False}
    team = Team(pigeonhole(10), [options] * 2)
    team.blows = {5: (0, 1)}
    team.run(100_000, rounds=10)
    rejoined = team.engines[0].counters()
    assert rejoined["lemmas_inherited"] and rejoined["preprocessings"]
    assert rejoined["eliminated_variables"]


def test_an_edition_outlives_all_members():
    team = Team(pigeonhole(10), [{**UNLUCKY, "simplify_interval": 10**6}] * 2, led=True)
    team.run(100_000, rounds=5)
    simplified = team.engines[0].size_left()
    team.blows = {5: (0, 3), 6: (1, 2)}
    team.run(100_000, rounds=5)
    assert simplified[0] != team.formula.variables
    assert [engine.size_left()[0] for engine in team.engines] == [simplified[0]] * 2
    assert not any(team.counters()[counter] for counter in REWRITING)


def guarded(goal, clauses):
    """The goal switches them on. They get variables of their own."""
    return [[-goal, *(one + 1000 * goal * (one // abs(one)) for one in c)] for c in clauses]


def cases_of(goals):
    """Each is a contradiction."""
    return [clause for goal in goals for clause in guarded(goal, random_cnf(30, 210, seed=goal))]


def or_tree(goals, width):
    clauses, fresh = [], count(50)
    while len(goals) > 1:
        output = next(fresh)
        clauses += gate_clauses("and", -output, [-goal for goal in goals[:width]])
        goals = [*goals[width:], output]
    return [*clauses, goals]


def searching_crew(clauses, **options):
    searcher = {"eliminate": True, "preprocess": False, "inprocess": False, "share_interval": 200}
    return Team(clauses, [{**searcher, "deal_goals": True, **options}] * 4, led=True)


GOALS = list(range(1, 13))


@pytest.mark.parametrize("big_or", [[GOALS], or_tree(GOALS, 12), or_tree(GOALS, 2)])
def test_the_big_or_is_found_and_divided(big_or):
    clauses = big_or + cases_of(GOALS)
    team = searching_crew(clauses)
    answer, proof = team.prove(ticks=200)
    lead, *followers = (engine.counters() for engine in team.engines)
    assert answer is Answer.UNSAT and outsider_accepts(clauses, proof)
    assert (lead["goals"], lead["goals_taken"]) == (len(GOALS), 0)
    assert all(0 < follower["goals_closed"] < len(GOALS) for follower in followers)


def test_a_hard_goal_does_not_hide_a_model():
    team = searching_crew([GOALS, *guarded(1, endless())])
    team.engines, team.absent, team.lead = team.engines[:2], {0: math.inf}, None
    assert team.prove(ticks=100_000)[0] is Answer.SAT
    assert team.engines[1].counters()["goals_taken"] == 2


@pytest.mark.parametrize(
    ("clauses", "options"),
    [
        ([GOALS, [goal + 12 for goal in GOALS]], {}),
        (gate_clauses("and", -13, [-goal for goal in GOALS]), {}),
        ([GOALS], {"deal_goals": False}),
    ],
    ids=["two as big", "not asserted", "switched off"],
)
def test_there_are_no_goals_without_one_big_or(clauses, options):
    team = searching_crew(clauses + cases_of(GOALS), **options)
    team.run(200, rounds=3)
    assert not team.counters()["goals"]


def test_journals_with_hints_become_lrat():
    answers = Counter(
        Team(lasting_cnf(seed), LED, seed, led=True).prove(300, seed % 2, 1 << 30)[0]
        for seed in range(20)
    )
    assert answers[Answer.UNSAT] > 3


def test_a_joint_proof_deletes_what_no_member_holds():
    clauses = random_cnf(120, 540, seed=1) + random_cnf(120, 10, seed=1, width=2)
    _, proof = Team(clauses, LED, led=True).prove(ticks=300)
    live, added, deleted = Counter(map(frozenset, clauses)), 0, []
    for *words, _ in map(bytes.split, proof.splitlines()):
        clause = frozenset(int(word) for word in words if word != b"d")
        deleting = words[:1] == [b"d"]
        assert (live[clause] > 0) == deleting
        live[clause] += -1 if deleting else 1
        added, deleted = added + (not deleting), deleted + [clause] * deleting
    assert len(deleted) > added * 0.7
    assert any(len(clause) == 2 for clause in deleted)
    assert set(map(frozenset, clauses)) & set(deleted)
    check_proof(clauses, proof)


def test_a_round_that_changes_nothing_brings_no_edition():
    options = {"eliminate": True, "probe": True, "simplify_interval": 20, "share_interval": 1000}
    team = Team(endless(), [options] * 2, led=True)
    team.run(50_000, rounds=200)
    lead, follower = (engine.counters() for engine in team.engines)
    assert 0 < follower["editions"] <= lead["editions"] < lead["inprocessings"] / 2


def test_a_follower_does_not_send_the_units_of_an_edition():
    pairs = [[a, sign * (a + 1)] for a in range(1001, 3000, 2) for sign in (1, -1)]
    team = Team(endless() + pairs, [{"eliminate": True, "subsume": True}] * 2, led=True)
    lead, follower = team.engines
    lead.run(1_000_000)
    follower.run(200_000)
    assert lead.counters()["exported"] >= 1000
    assert follower.counters()["editions"]
    assert follower.counters()["exported"] < 500
