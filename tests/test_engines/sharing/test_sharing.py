import random
from collections import Counter

import pytest
from formulas import (
    count_models,
    endless,
    planted_cnf,
    random_cnf,
    small_formulas,
)
from hypothesis import given
from hypothesis import strategies as st
from structured import structured_cnf
from team import Team
from techniques import EAGER, TALKATIVE, outsider_accepts, solve_simplified

from engines.answer import Answer
from portfolio.configuration.library import shipped_configs

TRIO = [
    TALKATIVE,
    {**TALKATIVE, "first_sign": False, "preprocess": False},
    {"branching": "dlis", "share_interval": 50},
]
MODERN = shipped_configs()["modern"].options
# The header, and a counter for each of two members.
RINGS_START = 3 * 64


@given(clauses=small_formulas, seed=st.integers(0, 2**32))
def test_a_team_agrees_with_brute_force(clauses, seed):
    answer, _ = Team(clauses, TRIO, seed).prove(ticks=10)
    assert (answer is Answer.SAT) == (count_models(clauses) > 0)


@pytest.mark.stress
def test_an_outsider_accepts_joint_proofs():
    totals = Counter()
    for seed in range(250):
        clauses = structured_cnf(seed, largest=50)
        team = Team(clauses, TRIO, seed)
        answer, proof = team.prove(ticks=300)
        if answer is Answer.UNSAT and team.counters()["used"]:
            totals += team.counters()
            assert outsider_accepts(clauses, proof), seed
    needed = ["eliminated_variables", "substituted_variables", "added_variables", "reduced_clauses"]
    assert all(totals[counter] for counter in needed)


def test_imports_save_conflicts():
    clauses = random_cnf(180, 830, seed=1)
    conflicts = {}
    for share in (True, False):
        team = Team(clauses, [{**MODERN, "share": share, "share_interval": 5000}] * 4)
        answer, winner = team.run(5000)
        assert answer is Answer.UNSAT
        assert (team.counters()["used"] > 0) == share
        conflicts[share] = team.engines[winner].counters()["conflicts"]
    assert conflicts[True] < 0.7 * conflicts[False]


def test_the_volume_is_bounded():
    exported = {}
    for volume in (0.1, 30):
        team = Team(endless(), [{"share_volume": volume, "share_glue": 60}] * 2)
        team.run(100_000, rounds=100)
        exported[volume] = team.counters()["exported"]
        conflicts = team.counters()["conflicts"]
        assert exported[volume] <= (volume * conflicts + 2 * 2060) / 3
    assert exported[30] > 3 * exported[0.1] > 0


@pytest.mark.parametrize(("peers", "intake"), [(1, 10), (16, 80), (81, 80)])
def test_a_bounded_intake_goes_to_the_shortest_clauses(peers, intake):
    volume = intake / min(peers, 2)
    team = Team(endless(), [{"share_volume": volume, "share_glue": 60}] * (peers + 1))
    team.engines[0].run(15_000_000)
    work = team.engines[0].counters()
    literals = memoryview(team.memory)[64:72].cast("Q")[0] - 2 * work["exported"]
    assert peers * literals / work["conflicts"] == pytest.approx(intake, rel=0.1)
    assert literals / work["exported"] < 0.75 * work["learned_literals"] / work["conflicts"]


def test_a_member_with_no_budget_still_sends_its_binary_clauses():
    clauses = [[a, a + 1, sign * (a + 2)] for a in range(1, 9000, 3) for sign in (1, -1)]
    options = {"branching": "ordered", "share_volume": 0, "share_interval": 1}
    writer = Team(clauses, [options] * 2).engines[0]
    assert writer.run(10**8) is Answer.SAT
    assert writer.counters()["exported"] == 3000


def test_a_clause_that_many_find_is_imported_once():
    clauses = endless()
    team = Team(clauses, [{"share_volume": 1000, "share_glue": 60, "share_interval": 1000}] * 3)
    team.engines[2].run(1)
    team.engines[0].run(3_000_000)
    header, ring = 4 * 64, 2**21
    # Makes the second member seem to have sent just what the first has.
    team.memory[header + ring : header + 2 * ring] = team.memory[header : header + ring]
    team.memory[128:136] = team.memory[64:72]
    team.engines[2].run(2000)
    sent = team.engines[0].counters()["exported"]
    # The filter forgets a few.
    for counter in ("imported", "dropped_repeated"):
        assert 0.9 * sent < team.engines[2].counters()[counter] < 1.1 * sent


@pytest.mark.parametrize("seed", range(30))
def test_a_scribbling_writer_misleads_no_one(seed):
    clauses, rng = planted_cnf(150, 640, seed), random.Random(seed)
    team = Team(clauses, [{"share_interval": 100}] * 2)
    words = memoryview(team.memory)[RINGS_START:].cast("I")
    counter = memoryview(team.memory)[64:72].cast("Q")
    while (answer := team.engines[1].run(2000)) is Answer.NOT_YET:
        for _ in range(20):
            words[counter[0]] = rng.choice((1, 2, rng.randrange(300), rng.getrandbits(32)))
            counter[0] += 1
    assert answer is Answer.SAT
    assert team.engines[1].counters()["imported"] == 0


def test_a_reader_that_falls_a_ring_behind_catches_up():
    team = Team(endless(), [{"share_volume": 1000, "share_glue": 60}] * 2)
    writer, reader = team.engines
    reader.run(1)
    while memoryview(team.memory)[64:72].cast("Q")[0] < 2**17:
        writer.run(1_000_000)
    reader.run(100_000)
    assert reader.counters()["imported"] == 0
    team.run(100_000, rounds=3)
    assert reader.counters()["imported"] > 0
    assert reader.counters()["dropped_overrun"] > 1000


@pytest.mark.parametrize(
    ("pair", "finder", "each"),
    [
        (lambda a, b: [[a, b], [a, -b]], {"subsume": True}, 1),
        (lambda a, b: [[a, -b], [-a, b]], {"substitute": True}, 2),
    ],
    ids=["units", "equivalences"],
)
def test_a_reader_that_falls_behind_loses_no_fact(pair, finder, each):
    pairs = [clause for a in range(1001, 121_000, 2) for clause in pair(a, a + 1)]
    team = Team(endless() + pairs, [{**finder, "simplify_effort": 100}, {}])
    writer, reader = team.engines
    reader.run(0)
    for _ in range(3):
        writer.run(100_000)
    reader.run(1)
    assert reader.counters()["imported"] >= 60_000 * each


def test_every_offer_is_imported_or_dropped_for_a_cause():
    talk = {"share_volume": 1000, "share_glue": 60, "share_interval": 1}
    team = Team(endless(), [talk, {**talk, "eliminate": True, "probe": True}])
    writer, reader = team.engines
    team.run(100_000, rounds=40)
    writer.run(100_000)
    reader.run(200_000)
    counters = reader.counters()
    dropped = sum(count for name, count in counters.items() if name.startswith("dropped_"))
    # The last few conflicts' clauses may wait for the writer's next decision.
    assert 0 <= writer.counters()["exported"] - dropped - counters["imported"] <= 3
    assert counters["dropped_eliminated"] and counters["imported"]


def test_cdcl_and_local_search_trade_phases():
    hasty = {**MODERN, "rephase_interval": 20, "mode_switching": False}
    team = Team(random_cnf(300, 1400, seed=1), [hasty, {"engine": "probsat"}])
    team.run(500_000, rounds=70)
    for engine in team.engines:
        assert engine.counters()["phases_given"] > 0
        assert engine.counters()["phases_taken"] > 0


@pytest.mark.stress
def test_simplifying_first_keeps_answers_models_and_proofs():
    def check(clauses, proof):
        assert outsider_accepts(clauses, proof)

    seen = Counter()
    for seed in range(300):
        clauses = structured_cnf(seed, largest=50)
        answer, counters = solve_simplified(clauses, seed, {**MODERN, "lucky": False}, EAGER, check)
        seen[answer] += counters["simplified"]
    assert min(seen[Answer.SAT], seen[Answer.UNSAT]) > 15
