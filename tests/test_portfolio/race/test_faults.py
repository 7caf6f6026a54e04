"""What goes wrong on a shared server. Guests' faults are in test_guests.py."""

import itertools
import os
import resource
import signal
import subprocess
import sys
from types import SimpleNamespace

import pytest
from chaos import no_core_files, troubled_race
from formulas import ONE_MODEL, THE_MODEL, endless, pigeonhole, random_cnf, write_dimacs
from fuzz_readers import READERS, try_seed
from running import COMMAND, PATIENCE, portfolio_command, racing

import portfolio
from portfolio.race.channels import messages
from portfolio.race.worker import turns


@pytest.mark.stress
def test_races_under_random_blows():
    assert set(map(troubled_race, range(15))) - {"too quick"}


@pytest.mark.stress
@pytest.mark.parametrize("reader", READERS)
def test_mutated_input(tmp_path, reader):
    assert len({try_seed(reader, seed, tmp_path) for seed in range(500)}) > 1


def test_the_only_worker_is_frozen(tmp_path):
    with racing(write_dimacs(tmp_path, endless()), 1) as (process, [only]):
        os.kill(only, signal.SIGSTOP)
        assert "was stopped by a signal" in process.stderr.readline()
        process.terminate()
        assert process.wait(PATIENCE) == 128 + signal.SIGTERM


def test_a_guest_that_freezes_is_continued():
    script = "kill -STOP $PPID; kill -STOP $$; echo s UNSATISFIABLE"
    result = portfolio.solve(pigeonhole(2), jobs=1, configs={"command": ["sh", "-c", script]})
    assert result.status == "UNSAT"


@pytest.mark.parametrize("sent", [1, messages.HEADER.size, messages.HEADER.size + 2])
def test_a_worker_dies_between_saying_sat_and_its_model(monkeypatch, sent):
    def send_part(pipe, message):
        header = messages.HEADER.pack(message.kind, message.member, len(message.payload))
        os.write(pipe, (header + message.payload)[:sent])
        os._exit(3)

    monkeypatch.setenv("PORTFOLIO_START_METHOD", "fork")
    monkeypatch.setattr(turns, "send", send_part)
    with pytest.raises(portfolio.RaceError, match="ended with status 3"):
        portfolio.solve(ONE_MODEL, jobs=1, configs="jw")
    monkeypatch.undo()
    assert portfolio.solve(ONE_MODEL, jobs=1, configs="jw").model == THE_MODEL


def test_output_is_closed_early(tmp_path):
    command = [*COMMAND, "solve", write_dimacs(tmp_path, [[10**6]])]
    with subprocess.Popen(command, stdout=subprocess.PIPE, stderr=subprocess.PIPE) as process:
        process.stdout.readline()
        process.stdout.close()
        assert (process.stderr.read(), process.wait(PATIENCE)) == (b"", 128 + signal.SIGPIPE)


def test_output_meets_a_full_disk(tmp_path):
    command = [*COMMAND, "solve", write_dimacs(tmp_path, ONE_MODEL)]
    with open("/dev/full", "w") as full:  # noqa: PTH123
        done = subprocess.run(command, stdout=full, stderr=subprocess.PIPE, text=True)
    assert done.returncode == 1
    assert done.stderr == "error: cannot write to standard output: No space left on device\n"


def test_the_cpu_limit_ends_the_race_with_unknown(tmp_path):
    def limit_cpu():
        no_core_files()
        resource.setrlimit(resource.RLIMIT_CPU, (1, 100))

    formula = write_dimacs(tmp_path, endless())
    done = portfolio_command("solve", formula, "-j2", "-q", preexec_fn=limit_cpu)
    assert (done.returncode, done.stdout) == (0, "s UNKNOWN\n")
    assert "limit of CPU time" in done.stderr
    with racing(formula, 2, "-q") as (process, _):
        os.killpg(process.pid, signal.SIGXCPU)
        assert process.communicate(timeout=PATIENCE)[0] == "s UNKNOWN\n"
        assert process.returncode == 128 + signal.SIGXCPU


@pytest.mark.parametrize("has_reader", [False, True])
def test_the_deadline_holds_while_a_proof_waits_on_a_pipe(tmp_path, caplog, has_reader):
    os.mkfifo(pipe := tmp_path / "pipe")
    reader = os.open(pipe if has_reader else os.devnull, os.O_RDONLY | os.O_NONBLOCK)
    clauses = random_cnf(180, 830, seed=1)
    looks = itertools.count()
    cancel = SimpleNamespace(is_set=lambda: "writing the proof" in caplog.text and next(looks) > 5)
    with caplog.at_level("INFO", "portfolio"):
        result = portfolio.solve(clauses, jobs=1, configs="vsids-luby", proof=pipe, cancel=cancel)
    os.close(reader)
    assert (result.status, result.winner) == ("UNKNOWN", None)
    assert "before its proof was written" in caplog.text


LEAK_CHECK = """
import gc, os, sys, portfolio
# Otherwise it is loaded whenever the log's size first happens to fit a database.
import portfolio.outputs.sqlite_marks
from portfolio.system.processes import children_of
from portfolio.system.memory import private_memory
clauses = [[1, 2, 3], [-1, -2, -3], [1, -2], [2, -3], [3, -1]]
def state(calls):
    for call in range(calls):
        more = {"proof": "proof", "log_file": "log"} if call % 10 == 0 else {}
        portfolio.solve(clauses, jobs=2, configs=None if call % 25 == 0 else "modern", **more)
    gc.collect()
    us = os.getpid()
    print(len(os.listdir("/proc/self/fd")), len(children_of(us)))
    print(private_memory(us), sys.getallocatedblocks())
state(50)
state(1000)
"""


@pytest.mark.stress
def test_a_thousand_calls_leak_nothing(tmp_path):
    output = subprocess.check_output([sys.executable, "-c", LEAK_CHECK], cwd=tmp_path)
    descriptors, _, memory, objects, *after = map(int, output.split())
    assert after[:2] == [descriptors, 0]
    # Python's own tables grow in steps of about a megabyte.
    assert after[2] - memory < 2_000_000
    assert after[3] - objects < 500
