"""Small, easy formulas are solved in the caller's process."""

from dataclasses import replace

import pytest
from formulas import ONE_MODEL, pigeonhole, planted_cnf, random_cnf, satisfies

import portfolio
from portfolio.race import quick
from portfolio.race.control.launch import Launcher


@pytest.fixture
def started(monkeypatch):
    """The members of each worker that is started."""
    jobs, start = [], Launcher.start
    monkeypatch.setattr(Launcher, "start", lambda *given: jobs.append(given[1]) or start(*given))
    return jobs


def casting(result):
    return [(worker.config, worker.seed, worker.job) for worker in result.workers]


@pytest.mark.parametrize("clauses", [ONE_MODEL, planted_cnf(30, 120, 1), random_cnf(20, 150, 1)])
def test_the_result_is_as_complete_as_a_races(started, clauses):
    result = portfolio.solve(clauses, jobs=3, seed=5)
    assert started == []
    raced = portfolio.solve(clauses, jobs=3, seed=5, memory="1G")
    assert started and (result.status, casting(result)) == (raced.status, casting(raced))
    winner, *others = result.workers
    assert (winner.config, winner.outcome) == (result.winner, "won")
    assert 0 < winner.seconds <= result.seconds and winner.peak_memory and winner.counters
    assert all(worker.outcome == "cancelled" for worker in others)
    assert result.status == "UNSAT" or satisfies(result.model, clauses)


def test_native_starts_as_quickly_as_default(started):
    assert portfolio.solve(planted_cnf(30, 120, 1), lineup="native").status == "SAT"
    assert started == []


def test_its_counters_are_those_of_the_search():
    clauses, plain = (
        random_cnf(40, 220, 1),
        {"name": "modern", "base": "modern", **quick.SEARCH_ONLY},
    )
    results = [portfolio.solve(clauses, seed=3, jobs=1, configs=one) for one in (None, plain)]
    first, second = (replace(result.workers[0], seconds=0, peak_memory=0) for result in results)
    assert first == second and first.conflicts


@pytest.mark.parametrize("keywords", [{"verify": True}, {"memory": "1G"}, {"configs": "modern"}])
def test_what_needs_a_worker_gets_one(started, keywords):
    assert portfolio.solve(ONE_MODEL, **keywords).status == "SAT" and started


def test_a_harder_formula_goes_to_the_race(started):
    assert portfolio.solve(pigeonhole(12), jobs=2).status == "UNSAT" and started


def test_a_bad_model_is_left_to_the_race(started, monkeypatch):
    class Liar:
        def run(self, ticks):
            return quick.Answer.SAT

        def model(self):
            return bytes(3)

        def core(self):
            return []

    monkeypatch.setattr(quick, "create_engine", lambda *_: Liar())
    assert satisfies(portfolio.solve(ONE_MODEL).model, ONE_MODEL) and started
