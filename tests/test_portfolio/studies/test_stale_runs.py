"""A stored run stands only for the solver, the formula and the limits that made it."""

import os
import signal
import sys
import time

import pytest
from formulas import ONE_MODEL, dimacs, endless, pigeonhole, random_cnf
from running import PATIENCE, children_of, wait_until
from studies import folder_of, stored

import portfolio
from portfolio.studies.running import identity, timing


@pytest.fixture
def db(tmp_path):
    return tmp_path / "runs.db"


@pytest.fixture
def holes(tmp_path):
    return folder_of(tmp_path, holes=pigeonhole(3))


@pytest.mark.parametrize(
    ("name", "command"),
    [
        ("my solver", ["./my solver"]),
        ("solver", ["nice", "env", "A=1", "PATH=.:/bin", "solver"]),
        ("solver", ["sh", "-c", "true;./solver|cat"]),
        ("solver.py", [sys.executable, "-S", "solver.py"]),
        ("solver.py", ["env", sys.executable, "-S", "-m", "solver"]),
        ("settings", ["cat", "settings"]),
    ],
)
def test_a_changed_solver_runs_again(tmp_path, db, holes, monkeypatch, name, command):
    monkeypatch.chdir(tmp_path)
    text = {
        "solver.py": "print('s UNSATISFIABLE')",
        "settings": "s UNSATISFIABLE",
    }.get(name, "#!/bin/sh\necho s UNSATISFIABLE")
    counts = []
    for comment in ("first", "first", "the second"):
        (tmp_path / name).write_text(f"{text}\n# {comment}\n")
        (tmp_path / name).chmod(0o755 if text.startswith("#!") else 0o644)
        counts.append(portfolio.bench(holes, db, solvers={"mine": command}, jobs=1).ran)
    assert counts == [1, 0, 1]
    assert {run["ending"] for run in stored(db)} == {"solved"}


@pytest.mark.parametrize("exists", [False, True])
def test_what_a_solver_writes_is_no_part_of_it(tmp_path, db, holes, exists):
    if exists:
        (tmp_path / "proof").write_text("left over")
    solvers = {"mine": ["sh", "-c", 'echo $$ >> "$0"; echo s UNSATISFIABLE', tmp_path / "proof"]}
    counts = [portfolio.bench(holes, db, solvers=solvers, seeds=n).ran for n in (1, 1, 2)]
    assert (counts, len(stored(db, "entrants"))) == ([1, 0, 1], 1)


def test_a_solver_that_changes_during_a_bench_stores_nothing(tmp_path, db, holes, caplog):
    (tmp_path / "solver.sh").write_text('echo "# edited" >> "$0"; echo s UNSATISFIABLE\n')
    solvers = {"mine": ["sh", tmp_path / "solver.sh"]}
    summary = portfolio.bench(holes, db, solvers=solvers, seeds=3, jobs=1)
    assert (summary.ran, summary.left, stored(db)) == (0, 3, [])
    assert caplog.text.count("solver.sh has changed") == 1


def test_a_new_build_repeats_only_our_own_runs(db, holes, monkeypatch):
    keywords = {"configs": "jw", "solvers": {"other": "echo s UNSATISFIABLE"}, "jobs": 1}
    assert portfolio.bench(holes, db, **keywords).ran == 2
    monkeypatch.setattr(identity, "build", lambda: "0.2.0+another")
    assert portfolio.bench(holes, db, **keywords).ran == 1
    names = sorted(one.name.partition("@")[:2] for one in portfolio.report(db).overall.standings)
    assert names == [("jw", "@"), ("jw", "@"), ("other", "")]


def test_only_what_the_paths_last_held_is_scored(tmp_path, db):
    def scored(first):
        formulas = {f"f{n}": random_cnf(10, 30, first + n) for n in range(3)}
        folder = folder_of(tmp_path, **formulas)
        ran = portfolio.bench(folder, db, configs="jw", jobs=1).ran
        return ran, portfolio.report(db).overall.formulas, portfolio.tune(db).formulas

    assert [scored(0), scored(10), scored(0)] == [(3, 3, 3), (3, 3, 3), (0, 3, 3)]
    assert len(stored(db)) == 6
    [note] = portfolio.report(db).notes
    assert note == "Formulas left out, since their files changed or were unreadable: 3."
    (tmp_path / "formulas" / "f0.cnf").write_text(dimacs(ONE_MODEL))
    portfolio.solve(tmp_path / "formulas" / "f0.cnf", db=db, jobs=1)
    assert portfolio.report(db).overall.formulas == 3


def test_a_run_that_lacked_memory_is_repeated_with_more(tmp_path, db):
    folder = folder_of(tmp_path, hard=endless())

    def ran(memory):
        return portfolio.bench(folder, db, configs="jw", jobs=1, memory=memory, **limit).ran

    limit = {"timeout": PATIENCE, "conflicts": 10**9}
    assert [ran("3M"), ran("3M"), ran("2M")] == [1, 0, 0]
    assert [run["ending"] for run in stored(db)] == ["out-of-memory"]
    limit["conflicts"] = 10
    assert [ran("2G"), ran("4G"), ran(None)] == [1, 0, 0]
    assert portfolio.report(db).notes == ["All runs are cut at 10 conflicts, or as many flips."]


def test_a_run_at_its_limit_in_conflicts_is_repeated_under_a_greater(db, holes):
    def ran(conflicts):
        return portfolio.bench(holes, db, configs="jw", jobs=1, conflicts=conflicts).ran

    assert [ran(2), ran(1), ran(3), ran(None), ran(1000)] == [1, 0, 1, 1, 0]
    assert [run["conflicts"] for run in stored(db)][:2] == [2, 3]
    assert portfolio.report(db).overall.standings[0].solved == 1


@pytest.mark.stress
def test_a_suspended_run_is_repeated(tmp_path, db, holes):
    # Its first start hangs, and is suspended for the whole limit. Its second answers.
    script = 'mkdir "$0"/started 2> /dev/null && sleep 9999; echo s UNSATISFIABLE'
    bystanders, struck = set(children_of(os.getpid())), []

    def suspend(progress):
        if progress.stage == "solving" and not struck:
            wait_until((tmp_path / "started").exists)
            struck.extend(set(children_of(os.getpid())) - bystanders)
            os.kill(struck[0], signal.SIGSTOP)
            time.sleep(3)
            os.kill(struck[0], signal.SIGCONT)

    solvers = {"mine": ["sh", "-c", script, tmp_path]}
    portfolio.bench(holes, db, solvers=solvers, jobs=1, timeout=3, progress=suspend)
    assert [run["ending"] for run in stored(db)] == ["solved"]


@pytest.mark.parametrize(
    ("pause", "seconds", "cpu_seconds", "may_sleep", "is_spoilt"),
    [
        (5, 6, 1, True, True),
        (5, 3600, 3595, False, False),
        (5, 6, 6, True, False),
        (0.1, 60, 0, True, False),
        (0.1, 60, 0.03, False, True),
        (0.1, 60, 15, False, False),
    ],
)
def test_which_runs_did_not_get_their_time(
    monkeypatch, pause, seconds, cpu_seconds, may_sleep, is_spoilt
):
    monkeypatch.setattr(timing, "_idle_time", iter([0, pause]).__next__)
    pauses = timing.Pauses()
    pauses.look()
    assert pauses.spoil(seconds, cpu_seconds, may_sleep) is is_spoilt
