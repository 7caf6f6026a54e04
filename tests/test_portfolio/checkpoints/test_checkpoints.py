"""A solve is stopped, and a later one goes on from its checkpoint."""

import json
import os
import re
import signal
import subprocess
import sys
from contextlib import closing
from pathlib import Path
from sqlite3 import connect

import pytest
from designs import rectangle_free
from formulas import ONE_MODEL, THE_MODEL, endless, random_cnf, satisfies, write_dimacs
from legs import NO_WALK, easy_to_walk, read_back
from running import (
    COMMAND,
    PATIENCE,
    children_of,
    portfolio_command,
    racing,
    solve_until,
    wait_until,
)

import portfolio
from portfolio.checkpoints.checkpointer import Checkpointer
from portfolio.race.control import collector


@pytest.fixture
def path(tmp_path):
    return tmp_path / "checkpoint"


def all_have_searched(workers):
    return all(w.conflicts > 500 for w in workers if w.config in ("modern", "no-walk"))


def test_a_model_is_rebuilt_through_legs_with_any_jobs(path, start_method):
    clauses, seconds = easy_to_walk(), 0
    for runs, jobs in enumerate((2, 1, 3), 1):
        leg = solve_until(all_have_searched, clauses, checkpoint=path, configs=NO_WALK, jobs=jobs)
        saved = read_back(path)
        assert (leg.status, leg.earlier_seconds, saved.runs) == ("UNKNOWN", seconds, runs)
        assert 0 < saved.seconds - seconds <= leg.seconds
        assert (leg.workers[0].counters.get("eliminated_variables", 0) > 500) == (runs == 1)
        seconds = saved.seconds
    last = portfolio.solve(clauses, checkpoint=path, configs="probsat", jobs=1)
    assert satisfies(last.model, clauses)
    before = path.read_bytes()
    again = portfolio.solve(clauses, checkpoint=path, configs=NO_WALK)
    assert (again.model, again.winner, again.workers) == (last.model, "probsat", [])
    assert path.read_bytes() == before


@pytest.mark.parametrize(("assumed", "status"), [("2", 10), ("3", 20)])
def test_an_answer_is_saved_before_it_is_printed(tmp_path, path, assumed, status):
    formula, db = write_dimacs(tmp_path, ONE_MODEL), tmp_path / "runs.db"
    arguments = "solve", formula, "--assume", assumed, "--checkpoint", path, "--db", db, "--json"
    with Path("/dev/full").open("wb") as full:
        command = [*COMMAND, *map(str, arguments)]
        assert subprocess.run(command, stdout=full, timeout=PATIENCE).returncode == 1
    done = portfolio_command(*arguments)
    answer = json.loads(done.stdout)
    assert (done.returncode, answer["workers"]) == (status, [])
    assert (answer["model"], answer["core"]) == ((THE_MODEL, None) if status == 10 else (None, [3]))
    assert sum(portfolio.report(db).race_wins.values()) == 1


@pytest.mark.parametrize("saves_first", [False, True])
def test_a_killed_command_leaves_no_lock(tmp_path, path, saves_first):
    formula = write_dimacs(tmp_path, endless())
    with racing(formula, 1, "--checkpoint", path) as (process, [worker]):
        if saves_first:
            process.send_signal(signal.SIGUSR1)
            wait_until(lambda: sorted(tmp_path.iterdir()) == [path, formula])
        with pytest.raises(portfolio.CheckpointError, match="in use by another command"):
            portfolio.solve(formula, checkpoint=path)
        opened = [one.resolve() for one in Path(f"/proc/{worker}/fd").iterdir()]
        assert not any(one.is_relative_to(tmp_path) for one in opened)
    assert portfolio.solve(formula, checkpoint=path, timeout=0).status == "UNKNOWN"
    assert sorted(tmp_path.iterdir()) == [path, formula][not saves_first :]


def test_a_notice_to_the_whole_group_saves_and_the_race_goes_on(tmp_path, path, start_method):
    formula, lineup = write_dimacs(tmp_path, endless()), tmp_path / "mixed.toml"
    lineup.write_text('members = ["modern", "walksat"]\n')
    with racing(formula, 2, "--checkpoint", path, "--lineup", lineup) as (process, workers):
        for number in (signal.SIGUSR1, signal.SIGUSR2):
            before = read_back(path).seconds if path.exists() else 0
            os.killpg(process.pid, number)
            wait_until(lambda before=before: path.exists() and read_back(path).seconds > before)
        assert children_of(process.pid) == workers
        process.terminate()
        assert (process.communicate(timeout=PATIENCE)[1], process.returncode) == ("", 143)


def test_each_member_gets_its_own_experience_back(path, monkeypatch):
    def all_have_reduced(workers):
        return all(worker.counters.get("reductions", 0) > 3 for worker in workers[:3])

    monkeypatch.setattr(collector, "SECONDS_FOR_THE_OTHERS", PATIENCE)
    solve_until(all_have_reduced, endless(), checkpoint=path, jobs=3)
    lead, *followers = read_back(path).gains.main.experiences
    assert lead.timetable["eliminations"]
    assert followers
    assert not any(follower.timetable["eliminations"] for follower in followers)


@pytest.mark.stress
def test_the_branch_goes_on_and_specialists_that_gave_up_stay_out(path, start_method):
    def branch_has_searched(workers):
        by_name = {worker.config: worker for worker in workers}
        return by_name["modern-symmetry"].conflicts and (
            "gauss" not in by_name or by_name["gauss"].outcome == "gave-up"
        )

    grid = rectangle_free(11, 11, 3)
    first, second = (
        {
            w.config: w
            for w in solve_until(branch_has_searched, grid, checkpoint=path, jobs=1).workers
        }
        for _ in range(2)
    )
    assert "symmetry_steps" in first["modern-symmetry"].counters
    assert "symmetry_steps" not in second["modern-symmetry"].counters
    assert "gauss" in first
    assert "gauss" not in second
    branch = read_back(path).gains.branch
    solve_until(all_have_searched, grid, checkpoint=path, jobs=1, symmetry=False)
    assert read_back(path).gains.branch == branch


def test_saving_leaves_a_deterministic_race_as_it_is(path, monkeypatch):
    def keep(self, gains):
        saved.append(gains.main)
        usual(self, gains)

    def winner(**keywords):
        result = portfolio.solve(clauses, configs="modern", jobs=2, deterministic=True, **keywords)
        return next((w.seed, w.conflicts) for w in result.workers if w.outcome == "won")

    size, saved, usual = 180, [], Checkpointer.keep
    monkeypatch.setattr(Checkpointer, "keep", keep)
    while not any(saved):
        path.unlink(missing_ok=True)
        size += 10
        clauses = random_cnf(size, size * 9 // 2, seed=3)
        assert winner(checkpoint=path, checkpoint_every=1e-9) == winner()


@pytest.mark.parametrize("number", [signal.SIGINT, signal.SIGTERM])
def test_a_signal_to_the_whole_group_saves(tmp_path, path, number):
    formula = write_dimacs(tmp_path, endless())
    with racing(formula, 2, "--checkpoint", path) as (process, _):
        os.killpg(process.pid, number)
        output, errors = process.communicate(timeout=PATIENCE)
    assert (process.returncode, errors) == (128 + number, "")
    assert "c saved" in output
    assert read_back(path).gains.main.experiences[0].lemmas
    with racing(formula, 1, "--checkpoint", path) as (process, _):
        process.terminate()
        output = process.communicate(timeout=PATIENCE)[0]
    behind = re.search(r"c going on from .*checkpoint, with (\S+) s behind it, in 1 run\n", output)
    own, in_all = re.search(r"after (\S+) s, and (\S+) s in all", output).groups()
    assert float(in_all) == pytest.approx(float(behind[1]) + float(own), abs=0.02)


@pytest.mark.parametrize("number", [signal.SIGINT, signal.SIGTERM])
def test_in_python_a_signal_saves_and_then_takes_its_course(tmp_path, path, number):
    script = f"""
import os, sys, portfolio
sent = []
def look(workers):
    if workers[0].conflicts and not sent:
        sent.append(os.kill(os.getpid(), {number}))
portfolio.solve(sys.argv[1], checkpoint=sys.argv[2], jobs=1, progress=look)
"""
    command = [sys.executable, "-P", "-c", script, write_dimacs(tmp_path, endless()), path]
    done = subprocess.run(command, capture_output=True, timeout=PATIENCE, check=False)
    assert done.returncode == -number
    assert read_back(path).gains.main.formula


def test_signal_handlers_are_put_back(path):
    handlers = list(map(signal.getsignal, signal.valid_signals()))
    assert portfolio.solve(ONE_MODEL, checkpoint=path).status == "SAT"
    assert handlers == list(map(signal.getsignal, signal.valid_signals()))


@pytest.mark.stress
def test_sigkill_amid_saves_leaves_a_whole_one(tmp_path, path):
    formula = write_dimacs(tmp_path, endless())
    for runs in range(1, 4):
        with racing(formula, 1, "--checkpoint", path, "--checkpoint-every", 1e-6):
            wait_until(lambda runs=runs: path.exists() and read_back(path).runs == runs)
        assert read_back(path).runs == runs


def test_a_follower_saves_if_the_lead_is_lost(tmp_path, path):
    clauses = easy_to_walk()
    lineup = tmp_path / "led.toml"
    lineup.write_text('simplify_once = true\n[configs.a]\nbase = "modern"\nwalk = false\n')
    arguments = "--checkpoint", path, "--lineup", lineup
    with racing(write_dimacs(tmp_path, clauses), 2, *arguments) as (process, workers):
        os.kill(workers[0], signal.SIGKILL)
        assert "killed by signal 9" in process.stderr.readline()
        process.terminate()
        process.wait(PATIENCE)
    assert read_back(path).gains.main.formula
    assert satisfies(portfolio.solve(clauses, checkpoint=path, configs="probsat").model, clauses)


def test_a_member_that_does_not_answer_costs_only_the_latest_work(path, monkeypatch, caplog):
    solve_until(all_have_searched, endless(), checkpoint=path, configs="modern", jobs=1)
    before = read_back(path).gains
    monkeypatch.setattr(collector, "SECONDS_FOR_LAST_GAINS", 0)
    monkeypatch.setattr(collector.Gathering, "hear", lambda *arguments: None)
    solve_until(all_have_searched, endless(), checkpoint=path, configs="modern", jobs=1)
    assert "its latest work is not saved" in caplog.text
    assert read_back(path).gains == before


def test_what_was_simplified_first_is_kept(path, monkeypatch):
    monkeypatch.setattr("portfolio.race.stages._simplifying_pays", lambda *arguments: True)
    monkeypatch.setattr(collector, "SECONDS_FOR_LAST_GAINS", 0)
    monkeypatch.setattr(collector.Gathering, "hear", lambda *arguments: None)
    clauses = easy_to_walk()
    solve_until(all_have_searched, clauses, checkpoint=path, configs=NO_WALK, jobs=1)
    assert read_back(path).gains.main.formula
    assert satisfies(portfolio.solve(clauses, checkpoint=path, configs="probsat").model, clauses)


def test_the_time_limit_saves(tmp_path, path):
    formula, arguments = write_dimacs(tmp_path, endless()), ("--checkpoint", path, "--json")
    limit = 0.25
    while not (path.exists() and read_back(path).gains.main):
        limit *= 2
        assert portfolio_command("solve", formula, "-t", limit, *arguments).returncode == 0
    seconds = read_back(path).seconds
    assert seconds >= limit
    again = json.loads(portfolio_command("solve", formula, "-t", 0, *arguments).stdout)
    assert (again["status"], again["earlier_seconds"]) == ("UNKNOWN", seconds)


def test_a_database_gets_the_time_of_all_legs(tmp_path, path):
    clauses, db = easy_to_walk(), tmp_path / "runs.db"
    solve_until(all_have_searched, clauses, checkpoint=path, configs=NO_WALK, jobs=1)
    last = portfolio.solve(clauses, checkpoint=path, configs="probsat", db=db)
    with closing(connect(db)) as database:
        [row] = database.execute("select seconds, cpu_seconds from runs")
    assert row == (pytest.approx(last.earlier_seconds + last.seconds), None)


def test_a_race_that_cannot_save_says_so(path, caplog):
    portfolio.solve(ONE_MODEL, checkpoint=path, configs="walksat", jobs=1)
    assert "only CDCL members and lookahead can save" in caplog.text
