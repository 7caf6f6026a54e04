"""`--deterministic`, between real processes."""

import json
import os
import random
import signal
import socket
import time

import pytest
from formulas import ONE_MODEL, endless, random_cnf, write_dimacs
from running import outcomes, portfolio_command, wait_until

import portfolio
from engines.sharing.link import PERIODS_OF_LAG
from portfolio.race.worker.pacing import SHORTEST_PERIOD
from portfolio.race.worker.runner import Runner

# The repeats keep them from looking random, which would let a specialist win at once.
REPEATS = [[1, 2, 3, 4, 5]] * 150
REFUTABLE = random_cnf(190, 860, seed=1) + REPEATS
SATISFIABLE = random_cnf(230, 965, seed=4) + REPEATS


def essence(result, proof=None):
    [winner] = [worker for worker in result.workers if worker.outcome == "won"]
    written = proof.read_bytes() if proof and proof.exists() else None
    model = result.model and list(result.model)
    return result.status, result.winner, winner.seed, winner.counters, model, written


def upset_timing(monkeypatch):
    take_turn = Runner.take_turn

    def dawdle(runner):
        if random.random() < 0.05:
            time.sleep(random.random() / 50)
        return take_turn(runner)

    monkeypatch.setenv("PORTFOLIO_START_METHOD", "fork")
    monkeypatch.setattr(Runner, "take_turn", dawdle)


@pytest.mark.parametrize(
    "choice",
    [
        {"jobs": 5},
        {"jobs": 3, "share": False},
        {"jobs": 2, "lineup": "classic"},
        {"jobs": 3, "configs": ["horn", "modern", "probsat", "vmtf"]},
    ],
    ids=["default", "no sharing", "in turns", "one gives up"],
)
@pytest.mark.parametrize("clauses", [REFUTABLE, SATISFIABLE], ids=["UNSAT", "SAT"])
def test_timing_changes_nothing(monkeypatch, tmp_path, clauses, choice):
    def run():
        proof = tmp_path / "proof"
        result = portfolio.solve(clauses, deterministic=True, seed=3, proof=proof, **choice)
        return essence(result, proof)

    first = run()
    upset_timing(monkeypatch)
    assert run() == first
    if clauses is SATISFIABLE:
        assert first[0] == "SAT"
    else:
        assert portfolio.check(clauses, proof=tmp_path / "proof")
        assert first[3]["ticks"] > PERIODS_OF_LAG * SHORTEST_PERIOD


def test_the_number_of_cores_changes_nothing_but_the_seed_does(tmp_path):
    formula, proof = write_dimacs(tmp_path, REFUTABLE), tmp_path / "proof"

    def run(cores, seed):
        arguments = "--deterministic", "-j4", f"--seed={seed}", "--json", "--proof", proof
        done = portfolio_command(
            "solve", formula, *arguments, preexec_fn=lambda: os.sched_setaffinity(0, cores)
        )
        assert (done.returncode, done.stderr) == (20, "")
        return json.loads(done.stdout), proof.read_bytes()

    cores = os.sched_getaffinity(0)
    (told, written), (_, on_one_core) = run(cores, 0), run({min(cores)}, 0)
    assert written == on_one_core != run(cores, 1)[1]
    assert any(worker["used"] for worker in told["workers"])
    assert any(worker["config"] == "probsat" for worker in told["workers"])


def test_a_fresh_interpreter_changes_nothing(monkeypatch):
    essences = []
    for method in ("fork", "spawn"):
        monkeypatch.setenv("PORTFOLIO_START_METHOD", method)
        essences.append(essence(portfolio.solve(REFUTABLE, jobs=3, deterministic=True)))
    assert essences[0] == essences[1]


@pytest.mark.parametrize("deterministic", [True, False])
@pytest.mark.parametrize("victim", [0, 1], ids=["lead", "follower"])
def test_a_killed_member_holds_up_no_one(monkeypatch, tmp_path, caplog, victim, deterministic):
    clauses, proof, blow = REFUTABLE, tmp_path / "proof", tmp_path / "blow"
    take_turn = Runner.take_turn

    def die_in_mid_search(runner):
        if runner._engine and runner._engine.counters()["conflicts"] > 1000:
            if runner.member.number == victim:
                os.kill(os.getpid(), signal.SIGKILL)
            # Nothing else keeps a free race from ending first.
            wait_until(lambda: deterministic or blow.exists())
        return take_turn(runner)

    def look(workers):
        if "crashed" in outcomes(workers):
            blow.touch()

    monkeypatch.setenv("PORTFOLIO_START_METHOD", "fork")
    monkeypatch.setattr(Runner, "take_turn", die_in_mid_search)
    result = portfolio.solve(
        clauses, jobs=3, deterministic=deterministic, proof=proof, progress=look
    )
    assert result.status == "UNSAT" and portfolio.check(clauses, proof=proof)
    assert outcomes(result.workers)[victim] == "crashed"
    assert ("this run is not repeatable" in caplog.text) == deterministic


def test_a_time_limit_still_ends_it():
    result = portfolio.solve(endless(), jobs=3, configs="vmtf", deterministic=True, timeout=0.3)
    assert result.status == "UNKNOWN"


def test_it_says_when_memory_has_shaped_the_race(caplog):
    assert portfolio.solve(REFUTABLE, jobs=8, deterministic=True, memory="40M").status == "UNSAT"
    assert "repeatable only under the same memory limit" in caplog.text


def assert_refused(tmp_path, cause, *arguments):
    formula = write_dimacs(tmp_path, ONE_MODEL)
    done = portfolio_command("solve", formula, "--deterministic", *arguments)
    assert done.returncode not in (0, 10, 20) and not done.stdout
    assert cause in done.stderr and "Traceback" not in done.stderr


def test_guests_are_refused(tmp_path):
    assert_refused(tmp_path, "takes no guests", "-c", "modern", "-c", "kissat")
    with pytest.raises(portfolio.ConfigError, match="leave out cadical"):
        portfolio.solve(ONE_MODEL, configs="cadical", deterministic=True)


def test_a_cluster_is_refused(tmp_path):
    with socket.socket() as ours:
        ours.bind(("127.0.0.1", 0))
        address = f"tcp://127.0.0.1:{ours.getsockname()[1]}"
        assert_refused(tmp_path, "cannot be repeated", "--cluster", address)
        with pytest.raises(ValueError, match="cannot be repeated"):
            portfolio.solve(ONE_MODEL, cluster=address, deterministic=True)
