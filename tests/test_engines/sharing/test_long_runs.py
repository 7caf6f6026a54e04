"""Counters, clocks and rings that start near a limit must do just what they do from zero."""

import random

import pytest
from compiling import explorer_module
from formulas import random_cnf
from structured import lasting_cnf
from team import PacedTeam, Team
from techniques import TALKATIVE, check_proof

from engines.answer import Answer
from portfolio.configuration.library import shipped_configs

HASTY = {
    **shipped_configs()["modern"].options,
    **dict.fromkeys(["mode_interval", "rephase_interval", "simplify_interval"], 50),
    "share_interval": 2000,
}
HARD = random_cnf(190, 850, seed=1)
AGED = {"ticks": 1, "conflicts": 1, "decisions": 1, "propagations": 1, "imported": 2}
# The header and each member's counters take eight words. These are the places among them.
CHUNKS, NOTICES, WORDS, SERIAL = 0, 2, 0, 2


def finish_after_ageing(steps):
    team = Team(HARD, [HASTY] * 3, led=True)
    team.run(20_000, rounds=10)
    for engine in team.engines:
        explorer_module().age(engine, steps)
    assert team.run(20_000)[0] is Answer.UNSAT
    counters = team.counters()
    counters.subtract({name: 3 * times * steps for name, times in AGED.items()})
    return counters


@pytest.mark.stress
@pytest.mark.parametrize("limit", [2**31, 2**32, 2**53])
def test_an_old_search_does_what_a_young_one_does(limit):
    young = finish_after_ageing(0)
    assert all(young[name] for name in ("walks", "mode_switches", "editions", "used"))
    assert finish_after_ageing(limit - 2000) == young


@pytest.mark.parametrize("limit", [2**16, 2**31, 2**32])
def test_rings_and_tickets_pass_a_limit(limit):
    def finish(start):
        team = Team(HARD, [HASTY] * 2, led=True)
        words = memoryview(team.memory).cast("Q")
        words[CHUNKS] = words[NOTICES] = start - 3
        for member in (1, 2):
            words[8 * member + WORDS] = 2**18 + (start - 2**18 - 100) * (start > 2**18)
            words[8 * member + SERIAL] = start - 20
        answer, proof = team.prove(20_000)
        assert min(words[CHUNKS], words[NOTICES]) > start
        assert answer is Answer.UNSAT
        # A reader takes the first serial number that it sees for a gap.
        return proof, {**team.counters(), "dropped_overrun": 0}

    proof, counters = finish(limit)
    assert (proof, counters) == finish(1000)
    assert counters["used"] > 500
    check_proof(HARD, proof)


@pytest.mark.parametrize("periods", [2**24, 2**31, 2**32])
def test_clocks_pass_a_limit(periods):
    def finish(seed, start):
        team = PacedTeam(random.Random(start), lasting_cnf(seed), [TALKATIVE] * 3, seed, True)
        for number in range(3):
            team.clocks[number] = 256 * start
        return team.outcome(256)

    for seed in range(10):
        assert finish(seed, periods - 20) == finish(seed, 2**12 - 20), seed
