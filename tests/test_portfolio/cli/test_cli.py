import gzip
import json
import os
import shutil
import subprocess
import sys
from pathlib import Path

import pytest
from formulas import ONE_MODEL, THE_MODEL, dimacs, endless, pigeonhole, planted_cnf, write_dimacs
from running import COMMAND, ROOT, portfolio_command, printed_model, solve_until

COUNTERS = {"decisions", "propagations", "conflicts", "restarts", "flips"}


@pytest.fixture
def tiny(tmp_path):
    return write_dimacs(tmp_path, ONE_MODEL)


def test_sat(tiny, start_method):
    done = portfolio_command("solve", tiny, "--jobs", 8)
    assert (done.returncode, done.stderr) == (10, "")
    lines = [line for line in done.stdout.splitlines() if not line.startswith("c ")]
    assert lines == ["s SATISFIABLE", "v -1 2 -3 0"]


def test_unsat(tmp_path):
    done = portfolio_command("solve", write_dimacs(tmp_path, pigeonhole(4)), "-q")
    assert (done.returncode, done.stdout) == (20, "s UNSATISFIABLE\n")


def test_the_model_gives_every_declared_variable():
    text = "p cnf 70000 2\n69999 0\n-5 0\n"
    expected = [name if name == 69999 else -name for name in range(1, 70001)]
    done = portfolio_command("solve", "-", input=text)
    assert printed_model(done.stdout) == expected
    assert max(map(len, done.stdout.splitlines())) <= 78
    assert (
        json.loads(portfolio_command("solve", "-", "--json", input=text).stdout)["model"]
        == expected
    )


def test_compressed_standard_input():
    packed = gzip.compress(dimacs(ONE_MODEL).encode())
    done = portfolio_command("solve", "-", input=packed, text=False)
    assert printed_model(done.stdout.decode()) == THE_MODEL


def test_json(tiny):
    done = portfolio_command("solve", tiny, "--json", "--lineup", "classic", "-j", 2, "-v")
    answer = json.loads(done.stdout)
    assert (answer["status"], answer["model"]) == ("SAT", THE_MODEL)
    assert len(answer["workers"]) == 5
    assert [w["config"] for w in answer["workers"] if w["outcome"] == "won"] == [answer["winner"]]
    assert set(answer["workers"][0]) >= {"config", "seed", "seconds", "peak_memory", *COUNTERS}
    assert not any(key.startswith("_") for key in answer["workers"][0])


def test_members_that_take_turns_all_report_counters():
    def all_have_worked(workers):
        return all(worker.conflicts + worker.flips for worker in workers)

    result = solve_until(all_have_worked, endless(), lineup="classic", jobs=1)
    assert (result.status, result.model, result.winner) == ("UNKNOWN", None, None)
    for worker in result.workers:
        assert worker.outcome == "cancelled"
        assert min(worker.conflicts + worker.flips, worker.seconds) > 0
        assert worker.peak_memory > 1e6


def test_json_when_time_runs_out(tmp_path):
    done = portfolio_command("solve", write_dimacs(tmp_path, endless()), "--json", "-t", 0.3)
    answer = json.loads(done.stdout)
    assert done.returncode == 0
    assert (answer["status"], answer["model"], answer["winner"]) == ("UNKNOWN", None, None)


def test_stats(tiny):
    output = portfolio_command("solve", tiny, "--stats", "-c", "jw", "-j", 1).stdout
    header, row, winner = output.splitlines()[1:4]
    assert set(header.split()) >= {"c", "time", "memory", *COUNTERS}
    assert row.split()[:4] == ["c", "jw", "0", "won"]
    assert winner.startswith("c winner: jw")


def test_one_job_and_one_seed_give_one_search(tmp_path):
    path = write_dimacs(tmp_path, planted_cnf(300, 1250, seed=1))

    def search(seed):
        arguments = ["--json", "--lineup", "classic", "-j", 1, "--seed", seed]
        answer = json.loads(portfolio_command("solve", path, *arguments).stdout)
        return answer["model"], [[w[name] for name in COUNTERS] for w in answer["workers"]]

    assert search(4) == search(4) != search(5)


def test_warnings_and_strict():
    lax = portfolio_command("solve", "-", input="1 0\n")
    assert lax.returncode == 10
    assert lax.stderr.startswith("warning: standard input: line 1:")
    strict = portfolio_command("solve", "-", "--strict", input="1 0\n")
    assert (strict.returncode, strict.stdout) == (1, "")
    assert strict.stderr.count("\n") == 1


@pytest.mark.parametrize(
    ("arguments", "status", "message"),
    [
        (["-c", "walksta"], 2, "Did you mean 'walksat'?"),
        (["-c", "classic"], 2, "is a lineup"),
        (["--lineup", "clasic"], 2, "Did you mean 'classic'?"),
        (["-c", "jw", "--lineup", "classic"], 2, "not both"),
        (["-j", "0"], 2, "--jobs"),
        (["-t", "-1"], 2, "--timeout"),
        (["-t", "nan"], 2, "--timeout"),
        (["--lineup", "absent.toml"], 1, "absent.toml: cannot read it"),
        (["--log-file", "absent/log"], 1, "absent/log: cannot write the log"),
        (["--log-file", "formula.cnf"], 1, "is the input"),
    ],
)
def test_refusals(tiny, arguments, status, message):
    done = portfolio_command("solve", tiny, *arguments, cwd=tiny.parent)
    assert (done.returncode, done.stdout) == (status, "")
    assert message in done.stderr
    assert "Traceback" not in done.stderr
    assert tiny.read_text() == dimacs(ONE_MODEL)


def test_a_file_name_cannot_forge_an_answer(tiny):
    forged = tiny.rename(tiny.with_name("x\ns UNSATISFIABLE\n"))
    lines = portfolio_command("solve", forged).stdout.splitlines()
    assert [line for line in lines if line[0] == "s"] == ["s SATISFIABLE"]


def test_the_time_limit_covers_input_that_never_comes(tmp_path):
    os.mkfifo(tmp_path / "silent")
    done = portfolio_command("solve", tmp_path / "silent", "-t", 0.3, "-q")
    assert (done.returncode, done.stdout) == (0, "s UNKNOWN\n")


def test_output_that_cannot_be_written(tiny):
    command = [*COMMAND, "solve", str(tiny)]
    with Path("/dev/full").open("w") as full:
        done = subprocess.run(command, stdout=full, stderr=subprocess.PIPE, text=True)
    assert done.returncode == 1
    assert done.stderr.startswith("error: cannot write to standard output")
    reader, writer = os.pipe()
    os.close(reader)
    done = subprocess.run(command, stdout=writer, stderr=subprocess.PIPE, text=True)
    os.close(writer)
    assert (done.returncode, done.stderr) == (141, "")


def test_configs(tiny):
    listing = portfolio_command("configs").stdout
    assert all(f"  {name} " in listing for name in ["vsids-luby", "walksat", "classic", "native"])
    mine = tiny.with_name("mine.toml")
    mine.write_text(
        portfolio_command("configs", "sato")
        .stdout.replace("configs.sato", "configs.mine")
        .replace('["sato"]', '["mine"]')
    )
    for flag in ("--lineup", "-c"):
        assert "winner: mine" in portfolio_command("solve", tiny, flag, mine).stdout


def test_a_plain_solve_imports_nothing_heavy(tiny):
    environment = {**os.environ, "PYTHONPROFILEIMPORTTIME": "1"}
    report = portfolio_command("solve", tiny, env=environment).stderr
    imported = {line.split("|")[-1].strip() for line in report.splitlines()}
    assert "click" in imported
    assert not imported & {"numpy", "rich", "multiprocessing_logging"}


def test_an_unbuilt_checkout_says_so(tiny):
    for package in ("engines", "portfolio"):
        shutil.copytree(
            ROOT / package, tiny.parent / package, ignore=shutil.ignore_patterns("*.so")
        )
    command = [sys.executable, "-m", "portfolio", "solve", str(tiny)]
    done = subprocess.run(command, cwd=tiny.parent, capture_output=True, text=True)
    assert done.returncode == 1
    assert "not built" in done.stderr
    assert "Traceback" not in done.stderr


@pytest.mark.parametrize(
    ("command", "status"),
    [("solve", 10), ("inspect", 0), ("check --model -", 0), ("bench --db runs.db -c jw -j1", 0)],
)
def test_every_command_takes_relaxed(tmp_path, command, status):
    (tmp_path / "cut.cnf").write_text("p cnf 1 2\n1 0\n")
    for flags, expected in (("", 1), ("--relaxed", status), ("--relaxed --strict", 2)):
        done = portfolio_command(*f"{command} cut.cnf {flags}".split(), cwd=tmp_path, input="1")
        assert done.returncode == expected
        assert ("--relaxed" in done.stderr) == (flags != "--relaxed")
