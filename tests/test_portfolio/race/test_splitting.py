"""Real races that split, together with the other features."""

import os
import signal
from unittest.mock import patch

import pytest
from formulas import endless, random_cnf, satisfies, van_der_waerden
from legs import read_back
from running import PATIENCE, children_of, solve_until, tiny_cubes

import portfolio
from portfolio.incremental import racing, session
from portfolio.race.cubes.dealer import Dealer

HARD = van_der_waerden(4, 5, 55)
HARDER = van_der_waerden(4, 6, 73)
ENDLESS = van_der_waerden(5, 6, 206)


@pytest.fixture(autouse=True)
def splitting_finely():
    with tiny_cubes(20, 50_000):
        yield


def refuted_by_members(result):
    return sum(worker.counters.get("cubes_refuted", 0) for worker in result.workers)


@pytest.mark.parametrize(
    "keywords",
    [
        {"jobs": 1},
        {"jobs": 3},
        {"jobs": 3, "share": False},
        {"jobs": 2, "configs": ["vsids-luby", "vmtf"], "proof_format": "lrat"},
        {"jobs": 2, "configs": "modern-symmetry", "proof_format": "sr"},
    ],
    ids=str,
)
def test_a_proof_covers_the_whole_tree(tmp_path, keywords):
    proof = tmp_path / "proof"
    result = portfolio.solve(HARD, split="always", proof=proof, deterministic=True, **keywords)
    assert result.status == "UNSAT" and refuted_by_members(result)
    assert (result.cubes.open, result.cubes.done) == (0, 1)
    assert portfolio.check(HARD, proof=proof)


def test_a_model_is_found_under_cubes(start_method):
    clauses = van_der_waerden(4, 6, 72)
    result = portfolio.solve(clauses, split="always", configs="modern", jobs=1)
    assert satisfies(result.model, clauses) and refuted_by_members(result)


@pytest.mark.parametrize(
    "keywords", [{"split": "never"}, {"configs": "modern"}, {"lineup": "classic"}]
)
def test_other_races_never_split(keywords):
    with patch("portfolio.race.control.splitting.Splitting.__init__", side_effect=AssertionError):
        assert portfolio.solve(HARD, jobs=2, verify=True, **keywords).cubes is None


def test_auto_moves_over_only_on_a_formula_that_suits(monkeypatch):
    monkeypatch.setattr("portfolio.race.control.splitting.TICKS_FIRST", 0)
    monkeypatch.setattr("portfolio.race.control.splitting.TICKS_A_WORD_FIRST", 0)
    keywords = {"configs": "modern", "split": "auto", "jobs": 1, "conflicts": 40_000}
    with tiny_cubes(500, 300_000):
        suited, hopeless = (
            portfolio.solve(clauses, **keywords).workers[0].counters
            for clauses in (HARDER, endless())
        )
    assert suited["cube_ticks"] > suited["ticks"] / 3
    assert 0 < hopeless["cube_ticks"] < hopeless["ticks"] / 8


def test_a_deterministic_race_repeats_with_its_cubes(tmp_path):
    def outcome(name):
        keywords = {"split": "always", "deterministic": True, "jobs": 3}
        result = portfolio.solve(HARD, proof=tmp_path / name, **keywords)
        return result.winner, result.cubes, (tmp_path / name).read_bytes()

    assert outcome("first") == outcome("second")


def guarded(clauses):
    """Each third of the clauses holds only under one of 101 to 103. Variable 104 does nothing."""
    return [[*clause, -101 - index % 3] for index, clause in enumerate(clauses)] + [[104, 105]]


def test_a_core_has_what_any_cube_needed():
    assumed = [104, 101, 102, 103]
    result = portfolio.solve(
        guarded(HARD), assume=assumed, split="always", configs="modern", jobs=1
    )
    assert result.core == assumed[1:] and refuted_by_members(result)


def test_a_solvers_hard_call_splits():
    no_patience = dict.fromkeys(["PATIENCE", "FIRST_PATIENCE"], session.Patience(0, 0))
    with (
        patch.multiple(session, **no_patience),
        portfolio.Solver(guarded(HARDER), jobs=3, split="always") as solver,
    ):
        # The lead rests, so that the others must decide.
        with patch.object(racing.Lead, "take_turn", lambda lead: False):
            assert not solver.solve([104, 101, 102, 103])
        assert sorted(solver.get_core()) == [101, 102, 103]
        assert solver._state.session.race.cubes.refuted
        assert solver.solve([101])


@pytest.mark.parametrize("jobs", [1, 2])
def test_a_killed_members_cube_comes_back(tmp_path, monkeypatch, jobs):
    """Alone, it also loses the proof of the cubes that it had closed."""
    monkeypatch.setattr("portfolio.race.control.losses.FIRST_PAUSE", 0.01)
    monkeypatch.setattr("portfolio.race.cubes.dealer.MOST_SHARE", 1.0)
    deal, before, victims = Dealer.deal, set(children_of(os.getpid())), []

    def deal_and_strike(dealer, holder):
        if dealer.refuted > 20 and not victims:
            victims.extend(set(children_of(os.getpid())) - before)
            for pid in victims:
                os.kill(pid, signal.SIGKILL)
        return deal(dealer, holder)

    with patch.object(Dealer, "deal", deal_and_strike):
        keywords = {"configs": "modern", "split": "always", "timeout": PATIENCE}
        result = portfolio.solve(HARDER, jobs=jobs, proof=tmp_path / "proof", **keywords)
    assert len(victims) == jobs and any(worker.losses for worker in result.workers)
    assert portfolio.check(HARDER, proof=tmp_path / "proof")


def test_progress_tells_the_share_done_and_the_time_left():
    seen = []

    def has_a_range(race):
        seen.extend([race] if race.seconds_left else [])
        return seen

    result = solve_until(has_a_range, ENDLESS, split="always", configs="modern", jobs=2)
    low, high = seen[0].seconds_left
    assert 0 < low < high and 0 < seen[0].done <= result.cubes.done < 1
    assert result.status == "UNKNOWN" and result.cubes.open


@pytest.mark.parametrize("config", ["modern", "modern-symmetry"])
def test_a_checkpoint_goes_on_with_its_tree(tmp_path, config):
    keywords = {"configs": config, "split": "always", "checkpoint": tmp_path / "saved", "jobs": 1}
    legs = [portfolio.solve(HARDER, conflicts=1000, **keywords).cubes for _ in range(3)]
    tree = read_back(tmp_path / "saved").gains.trees[config != "modern"]
    assert legs[0].refuted < legs[1].refuted < legs[2].refuted == tree.refuted
    assert 0 < legs[0].done <= legs[1].done <= legs[2].done < 1
    assert portfolio.solve(HARDER, **keywords).status == "UNSAT"


def test_lookahead_ends_in_legs_that_are_each_too_short(tmp_path):
    clauses = random_cnf(200, 880, 1)
    whole = portfolio.solve(clauses, configs="lookahead", jobs=1)
    keywords = {"checkpoint": tmp_path / "saved", "conflicts": whole.workers[0].conflicts // 3}
    legs = [portfolio.solve(clauses, configs="lookahead", jobs=1, **keywords) for _ in range(6)]
    assert (whole.status, legs[0].status, legs[-1].status) == ("UNSAT", "UNKNOWN", "UNSAT")
