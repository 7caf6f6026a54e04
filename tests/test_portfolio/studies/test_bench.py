import gzip
import json
import os
import signal
import subprocess
import threading
from itertools import accumulate

import pytest
from formulas import ONE_MODEL, count_models, dimacs, endless, pigeonhole, random_cnf, write_dimacs
from running import (
    COMMAND,
    PATIENCE,
    children_of,
    is_running,
    on_a_terminal,
    portfolio_command,
    wait_until,
)
from studies import folder_of, saying, stored

import portfolio
from portfolio.system.processes import descendants_of


@pytest.fixture
def db(tmp_path):
    return tmp_path / "runs.db"


def test_every_entrant_meets_every_formula_under_every_seed(tmp_path, db):
    formulas = {f"f{seed}": random_cnf(10, 48, seed) for seed in range(5)}
    folder = folder_of(tmp_path, **formulas)
    summary = portfolio.bench(
        folder, db, configs=["jw", "kissat"], lineups="native", seeds=2, jobs=2
    )
    assert (summary.formulas, summary.ran, summary.skipped, summary.left) == (5, 30, 0, 0)
    paths = {row["formula"]: row["path"] for row in stored(db, "files")}
    runs = stored(db)
    assert len({(run["formula"], run["name"], run["seed"]) for run in runs}) == 30
    for run in runs:
        clauses = formulas[paths[run["formula"]][-6:-4]]
        assert run["status"] == ("SAT" if count_models(clauses) else "UNSAT")
        assert min(run["seconds"], run["cpu_seconds"], run["peak_memory"]) > 0
        assert (run["version"], run["time_limit"]) == (portfolio.__version__, 60)
        assert run["machine"].startswith(os.uname().nodename)
        assert run["jobs"] == (2 if run["name"] == "native" else 1)
        if run["name"] == "jw":
            alone = portfolio.solve(clauses, jobs=1, configs="jw", seed=run["seed"]).workers[0]
            assert (run["decisions"], run["conflicts"]) == (alone.decisions, alone.conflicts)
            assert json.loads(run["definition"])["members"][0]["options"]["branching"] == "jw"
    assert {json.loads(row["features"])["clauses"] for row in stored(db, "formulas")} == {48}


def test_what_counts_as_finished(tmp_path, db):
    folder = folder_of(tmp_path, easy=ONE_MODEL)

    def ran(path=folder, timeout=PATIENCE, seeds=1, **options):
        config = {"name": "mine", **options}
        return portfolio.bench(path, db, configs=config, timeout=timeout, seeds=seeds).ran

    assert [ran(), ran(), ran(timeout=2 * PATIENCE)] == [1, 0, 0]
    hard = write_dimacs(tmp_path, endless())
    assert [ran(hard, timeout) for timeout in (0.02, 0.02, 0.01, 0.03)] == [1, 0, 0, 1]
    assert ran(seeds=2) == 1
    assert ran(restart_interval=7) == 1
    assert ran(description="only the words differ") == 0
    (folder / "packed.cnf.gz").write_bytes(gzip.compress(b"c new\n" + dimacs(ONE_MODEL).encode()))
    assert ran() == 0
    (folder / "easy.cnf").write_text(dimacs(pigeonhole(3)))
    assert ran() == 1


def test_unreadable_files_are_recorded_and_the_rest_go_on(tmp_path, db):
    folder = folder_of(tmp_path, good=ONE_MODEL)
    (folder / "bad.cnf").write_text("p cnf 1 1\n1 x 0\n")
    (folder / "gone.cnf").symlink_to("nowhere")
    (folder / "notes.txt").write_text("not a formula")
    (folder / "loop").symlink_to(".")
    os.mkfifo(folder / "pipe.cnf")
    (folder / os.fsdecode(b"caf\xe9\n.cnf")).write_text(dimacs(pigeonhole(2)))
    done = portfolio_command("bench", folder, "--db", db, "-c", "jw")
    assert (done.returncode, len(stored(db)), len(stored(db, "unreadable"))) == (0, 2, 3)
    assert "bad.cnf: line 2" in done.stderr
    (folder / "bad.cnf").write_text("p cnf 1 1\n1 0\n")
    assert len(portfolio.bench(folder, db, configs="jw").unreadable) == 2
    assert len(stored(db, "unreadable")) == 2


@pytest.mark.parametrize(
    ("lie", "cause"),
    [("s UNSATISFIABLE", "liar said UNSAT, but jw found"), ("s SATISFIABLE\nv 1 0", "bad model")],
)
def test_a_wrong_answer_is_loud(tmp_path, db, lie, cause):
    folder = folder_of(tmp_path, one=ONE_MODEL)
    assert portfolio.bench(folder, db, configs="jw").wrong == []
    with pytest.raises(portfolio.WrongAnswerError, match=cause):
        portfolio.bench(folder, db, solvers={"liar": saying(lie)})
    for command in (["bench", folder, "--db", db, "-c", "dlis"], ["report", db]):
        done = portfolio_command(*command)
        assert done.returncode == 1
        assert cause in done.stderr
    last = portfolio.report(db).overall.standings[-1]
    assert (last.name, last.wrong, last.solved) == ("liar", True, 0)
    assert "liar" not in portfolio.tune(db, jobs=3).members


def test_a_bad_model_is_known_by_what_happened(tmp_path, db):
    solvers = {
        "false": saying("s SATISFIABLE\nv 1 0"),
        "garbled": saying("s SATISFIABLE\nv one"),
        "talker": ["sh", "-c", "echo 'a bad model: not mine' >&2; exit 3"],
    }
    with pytest.raises(portfolio.WrongAnswerError):
        portfolio.bench(folder_of(tmp_path, one=ONE_MODEL), db, solvers=solvers)
    endings = {run["name"]: run["ending"] for run in stored(db)}
    assert endings == {"false": "bad-model", "garbled": "bad-model", "talker": "crashed"}


def test_endings_and_retrying(tmp_path, db):
    folder, licence = folder_of(tmp_path, holes=pigeonhole(4)), tmp_path / "licence"
    solvers = {"fussy": ["sh", "-c", 'cat "$0"/licence', tmp_path]}
    summary = portfolio.bench(folder, db, configs="horn", solvers=solvers)
    portfolio.bench(folder, db, configs="walksat", timeout=0.05)
    endings = {run["name"]: run["ending"] for run in stored(db)}
    assert endings == {"horn": "gave-up", "walksat": "timeout", "fussy": "crashed"}
    assert summary.failed == 1
    licence.write_text("s UNSATISFIABLE\n")
    assert portfolio.bench(folder, db, solvers=solvers).ran == 0
    assert portfolio.bench(folder, db, solvers=solvers, retry=True).ran == 1
    assert sorted(run["ending"] for run in stored(db)) == ["gave-up", "solved", "timeout"]


def test_never_more_cores_than_jobs(tmp_path, db):
    # Each notes its start and its end, and none ends before three have started.
    script = """echo 1 >> "$0"; until test "$(wc -l < "$0")" -ge 3; do sleep 0.02; done
        sleep 0.1; echo -1 >> "$0"; echo s UNKNOWN"""
    command, lineup = ["sh", "-c", script, str(tmp_path / "changes")], tmp_path / "pair.toml"
    lineup.write_text(f"[configs.guest]\ncommand = {json.dumps(command)}")
    keywords = {"jobs": 3, "lineup_jobs": 2, "timeout": PATIENCE, "seeds": 3}
    folder = folder_of(tmp_path, any=ONE_MODEL)
    portfolio.bench(folder, db, solvers={"single": command}, lineups=lineup, **keywords)
    changes = list(map(int, (tmp_path / "changes").read_text().split()))
    assert (len(changes), max(accumulate(changes))) == (18, 3)


@pytest.mark.parametrize("number", [signal.SIGINT, signal.SIGTERM, signal.SIGKILL])
def test_an_interrupted_bench_keeps_its_results_and_resumes(tmp_path, db, number):
    folder = folder_of(tmp_path, a=ONE_MODEL, b=pigeonhole(3), c=endless())
    command = [*COMMAND, "bench", folder, "--db", db, "-c", "jw", "-j1"]
    with subprocess.Popen(command, stderr=subprocess.PIPE, start_new_session=True) as process:
        try:
            wait_until(lambda: db.exists() and db.stat().st_size and len(stored(db)) == 2)
            wait_until(lambda: len(descendants_of(process.pid)) == 2)
            family = descendants_of(process.pid)
            (os.kill if number == signal.SIGKILL else os.killpg)(process.pid, number)
            assert process.communicate(timeout=PATIENCE)[1] == b""
            assert process.returncode in (-number, 128 + number)
            wait_until(lambda: not any(map(is_running, family)))
        finally:
            process.kill()
    summary = portfolio.bench(folder, db, configs="jw", timeout=0.1)
    assert (summary.skipped, summary.ran) == (2, 1)


def test_a_killed_slot_is_replaced(tmp_path, db):
    folder, struck = folder_of(tmp_path, a=endless(), b=ONE_MODEL), []
    bystanders = set(children_of(os.getpid()))

    def strike(progress):
        if progress.stage == "solving" and not struck:
            struck.extend(set(children_of(os.getpid())) - bystanders)
            os.kill(struck[0], signal.SIGKILL)

    portfolio.bench(folder, db, configs="jw", jobs=1, progress=strike)
    assert [run["ending"] for run in stored(db)] == ["crashed", "solved"]


def test_cancel_from_a_thread(tmp_path, db):
    cancel = threading.Event()
    timer = threading.Timer(1, cancel.set)
    timer.start()
    summary = portfolio.bench(folder_of(tmp_path, hard=endless()), db, configs="jw", cancel=cancel)
    timer.join()
    assert (summary.ran, stored(db)) == (0, [])


def test_two_benches_write_to_one_database(tmp_path, db):
    folder = folder_of(tmp_path, **{f"f{n}": random_cnf(12, 50, n) for n in range(20)})
    command = [*COMMAND, "bench", folder, "--db", db, "--seeds=3", "-c", "jw", "-c"]
    processes = [subprocess.Popen([*command, other]) for other in ("dlis", "sato")]
    assert [process.wait(PATIENCE) for process in processes] == [0, 0]
    assert len(stored(db)) == 20 * 3 * 3


def test_a_terminal_shows_the_time_left(tmp_path, db):
    folder = folder_of(tmp_path, a=ONE_MODEL, b=endless())
    with on_a_terminal("bench", folder, "--db", db, "-cjw", "-t9999", "-j1") as (_, wait_for):
        wait_for(b"solving")
        wait_for(b"1 of 2, about 0:0")


@pytest.mark.parametrize(
    ("arguments", "status", "cause"),
    [
        (["nowhere"], 1, "nowhere: there is no such file"),
        (["-c", "moderm"], 2, "Did you mean 'modern'?"),
        (["--solver", "kissat -q"], 2, "NAME=COMMAND"),
        (["--solver", "x=no-such-program"], 1, "no such program"),
        (["--solver", "x=sh 'open"], 1, "cannot split"),
        (["-t", "nan"], 2, "not a number of seconds"),
        (["-t", "0m"], 2, "above 0"),
        (["-j1", "--lineup-jobs=2"], 2, "more than --jobs"),
    ],
)
def test_bad_usage_makes_no_database(tmp_path, db, arguments, status, cause):
    done = portfolio_command("bench", folder_of(tmp_path, a=ONE_MODEL), "--db", db, *arguments)
    assert (done.returncode, db.exists()) == (status, False)
    assert cause in done.stderr
