"""`solve --verify`, and LRAT from a race."""

import json
import os
import signal
import threading

import naive_lrat
import pytest
from classes import random_member
from formulas import ONE_MODEL, count_models, dimacs, pigeonhole, random_cnf, write_dimacs
from running import PATIENCE, formula_of, on_a_terminal, portfolio_command
from symmetric import tseitin

import portfolio
from engines.answer import Answer
from engines.catalogue import create_engine
from portfolio.checking import passes
from portfolio.checking.effort import Effort, Phase
from portfolio.race import stages
from portfolio.race.proof import parts
from portfolio.race.worker import runner

HARD = random_cnf(150, 700, seed=3)


def unsatisfiable_member(engine):
    return next(c for seed in range(99) if not count_models(c := random_member(engine, seed)))


@pytest.fixture(autouse=True)
def scratch(tmp_path, monkeypatch):
    (folder := tmp_path / "scratch").mkdir()
    monkeypatch.setenv("TMPDIR", str(folder))
    return folder


@pytest.fixture
def searches(monkeypatch):
    """For each check, the share of its lemmas that had no hints that worked."""
    judge, shares = passes.BackwardPass.judge, []

    def noting(self, describe):
        verdict = judge(self, describe)
        shares.append(1 - self.counts["hints"] / sum(self.counts.values()))
        return verdict

    monkeypatch.setattr(passes.BackwardPass, "judge", noting)
    return shares


@pytest.mark.parametrize(
    ("config", "clauses"),
    [
        *((name, pigeonhole(4)) for name in ("modern", "dlis", "dpll", "lookahead", "dp", "cut")),
        *((name, unsatisfiable_member(name)) for name in ("horn", "two-sat")),
        ("gauss", tseitin(300, True, 1)),
        ("counting", pigeonhole(20)),
        ("modern-symmetry", pigeonhole(20)),
    ],
)
def test_every_engine_can_win(config, clauses, scratch):
    result = portfolio.solve(clauses, configs=config, jobs=1, verify=True)
    assert (result.status, result.winner, result.verified) == ("UNSAT", config, True)
    assert not list(scratch.iterdir())


def test_the_command(tmp_path, start_method):
    path = write_dimacs(tmp_path, pigeonhole(14))
    done = portfolio_command("solve", path, "--verify", "-j2")
    assert (done.returncode, done.stderr, "c verified" in done.stdout) == (20, "", True)
    assert json.loads(portfolio_command(path, "--verify", "--json").stdout)["verified"] is True


def test_verified_tells_what_was_checked(tmp_path):
    answer = portfolio_command("solve", write_dimacs(tmp_path, pigeonhole(3)), "--json")
    assert json.loads(answer.stdout)["verified"] is False
    assert portfolio.solve(ONE_MODEL, verify=True).verified
    assert not portfolio.solve(pigeonhole(3), proof=tmp_path / "proof").verified
    assert not portfolio.solve(pigeonhole(3), verify=True, timeout=0).verified


def test_a_guest_s_word_is_not_taken(caplog):
    guest = {"command": ["sh", "-c", "echo s UNSATISFIABLE; exit 20"]}
    result = portfolio.solve(ONE_MODEL, configs=guest, jobs=1, verify=True)
    assert (result.status, "cannot write the proof" in caplog.text) == ("UNKNOWN", True)


def test_a_cluster_is_refused(tmp_path):
    path = write_dimacs(tmp_path, ONE_MODEL)
    done = portfolio_command("solve", path, "--verify", "--cluster", tmp_path / "absent.json")
    assert (done.returncode, "leave out --verify" in done.stderr) == (2, True)
    with pytest.raises(ValueError, match="cannot be verified"):
        portfolio.solve(ONE_MODEL, verify=True, cluster=object())


def test_hints_save_most_searches_and_can_be_done_without(searches, monkeypatch):
    options = {"jobs": 3, "configs": ["modern"], "verify": True}
    assert portfolio.solve(HARD, **options).verified
    monkeypatch.setattr(parts, "SHARE_OF_DISK_FOR_HINTS", 0)
    assert portfolio.solve(HARD, **options).verified
    assert searches[0] < 0.3 < 0.9 < searches[1]


@pytest.mark.parametrize("form", ["lrat", "lrat-text", "text", "sr"])
@pytest.mark.parametrize("simplify_first", [False, True])
def test_a_proof_can_be_kept_as_well(tmp_path, monkeypatch, form, simplify_first):
    monkeypatch.setattr(stages, "_simplifying_pays", lambda *_: simplify_first)
    clauses, proof = random_cnf(90, 430, seed=3), tmp_path / "proof"
    assert portfolio.solve(clauses, jobs=3, verify=True, proof=proof, proof_format=form).verified
    assert portfolio.check(clauses, proof=proof)
    assert (b"\0" in proof.read_bytes()) == (form in ("lrat", "sr"))
    if "lrat" in form:
        naive_lrat.require_refutation(clauses, proof.read_bytes())


def test_deterministic_lrat_repeats(tmp_path):
    for name in "ab":
        portfolio.solve(
            HARD, jobs=3, deterministic=True, proof=tmp_path / name, proof_format="lrat"
        )
    assert (tmp_path / "a").read_bytes() == (tmp_path / "b").read_bytes()


@pytest.mark.parametrize("config", ["modern", "counting", "gauss"])
def test_a_wrong_answer_is_an_error_with_evidence(monkeypatch, scratch, config):
    """The engine is given a clause more than the user gave."""
    clauses = tseitin(8, True, 1) if config == "gauss" else pigeonhole(5)
    whole = formula_of(clauses)
    monkeypatch.setenv("PORTFOLIO_START_METHOD", "fork")
    monkeypatch.setattr(runner, "create_engine", lambda _, *rest: create_engine(whole, *rest))
    assert portfolio.solve(clauses[1:], configs=config, jobs=1).status == "UNSAT"
    with pytest.raises(portfolio.WrongAnswerError, match="fails the check") as caught:
        portfolio.solve(clauses[1:], configs=config, jobs=1, verify=True)
    (evidence,) = scratch.iterdir()
    assert str(caught.value).endswith(str(evidence))
    assert (evidence / "formula.cnf").read_text() == dimacs(clauses[1:])
    assert not portfolio.check(clauses[1:], proof=evidence / "proof")
    assert portfolio.check(clauses, proof=evidence / "proof")


def test_a_bare_claim_is_an_error(monkeypatch):
    class Liar:
        def __init__(self, *arguments):
            self.engine = create_engine(*arguments)

        def __getattr__(self, name):
            return getattr(self.engine, name)

        def run(self, ticks):
            return Answer.UNSAT

    monkeypatch.setenv("PORTFOLIO_START_METHOD", "fork")
    monkeypatch.setattr(runner, "create_engine", Liar)
    with pytest.raises(portfolio.WrongAnswerError, match="ends without refuting"):
        portfolio.solve(ONE_MODEL, configs="modern", jobs=2, verify=True)


@pytest.mark.parametrize("phase", list(Phase))
def test_a_check_can_be_cancelled(tmp_path, monkeypatch, caplog, phase):
    cancel, look, threads = threading.Event(), Effort.look, threading.active_count()

    def cancelling(self, now, share=None):
        if now is phase:
            cancel.set()
        look(self, now, share)

    monkeypatch.setattr(Effort, "look", cancelling)
    proof = tmp_path / "proof"
    result = portfolio.solve(HARD, jobs=2, cancel=cancel, proof=proof, proof_format="lrat")
    assert (result.status, result.winner, result.verified) == ("UNKNOWN", None, False)
    assert "was stopped before its proof was" in caplog.text
    assert (proof.exists(), threading.active_count()) == (False, threads)


def test_too_little_memory_is_no_answer(monkeypatch, caplog):
    allowance = passes.Allowance
    monkeypatch.setattr(passes, "Allowance", lambda limit: allowance(limit // 10_000))
    result = portfolio.solve(HARD, configs="modern", jobs=1, verify=True, memory="1G")
    assert (result.status, result.verified) == ("UNKNOWN", False)
    assert "its proof cannot be checked in 1" in caplog.text


def test_a_folder_that_cannot_take_the_proof_is_named(monkeypatch, tmp_path):
    monkeypatch.setenv("TMPDIR", str(tmp_path / "absent"))
    with pytest.raises(portfolio.PortfolioError, match=r"absent: cannot write the proof.*TMPDIR"):
        portfolio.solve(ONE_MODEL, verify=True)


def test_a_long_check_shows_its_stage_and_ends_at_ctrl_c(tmp_path):
    os.mkfifo(pipe := tmp_path / "pipe")
    path = write_dimacs(tmp_path, pigeonhole(3))
    with on_a_terminal("check", path, "--proof", pipe) as (run, wait_for), pipe.open("wb") as file:
        file.write(b"1 0\n")
        file.flush()
        wait_for(b"reading the proof")
        run.send_signal(signal.SIGINT)
        assert (run.wait(PATIENCE), run.stdout.read()) == (130, b"")
