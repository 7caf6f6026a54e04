"""Real processes: signals, crashes and logs."""

import json
import os
import signal

import pytest
from formulas import ONE_MODEL, endless, write_dimacs
from running import PATIENCE, is_running, portfolio_command, racing, solve_until, wait_until

from portfolio.system.machine import usable_cores


@pytest.fixture
def hard(tmp_path):
    return write_dimacs(tmp_path, endless())


@pytest.mark.parametrize("number", [signal.SIGINT, signal.SIGTERM, signal.SIGHUP])
@pytest.mark.parametrize("send", [os.kill, os.killpg])
def test_a_signal_ends_the_race_with_unknown(hard, number, send):
    with racing(hard, 2) as (process, workers):
        send(process.pid, number)
        output, errors = process.communicate(timeout=PATIENCE)
        assert (process.returncode, errors) == (128 + number, "")
        assert output.endswith("s UNKNOWN\n")
        assert not any(map(is_running, workers))


@pytest.mark.parametrize("logs", [[], ["-vv"]])
def test_workers_die_with_a_killed_coordinator(hard, start_method, logs):
    with racing(hard, 2, *logs) as (process, workers):
        os.kill(workers[0], signal.SIGSTOP)
        process.kill()
        wait_until(lambda: not any(map(is_running, workers)))
        assert "\ns " not in process.communicate(timeout=PATIENCE)[0]


def test_the_race_outlives_a_crash_and_a_freeze(hard, start_method):
    with racing(hard, 3, "--json", "-c", "vsids-luby") as (process, workers):
        os.kill(workers[0], signal.SIGSEGV)
        os.kill(workers[1], signal.SIGSTOP)
        assert "crashed: it was killed by signal 11" in process.stderr.readline()
        assert is_running(workers[2])
        process.terminate()
        answer = json.loads(process.communicate(timeout=PATIENCE)[0])
        assert [w["losses"] or w["outcome"] == "crashed" for w in answer["workers"]] == [1, 0, 0]
        assert not any(map(is_running, workers))


def test_every_workers_log_arrives(tmp_path, start_method, whole_logs):
    def all_have_run(workers):
        return all(worker.seconds for worker in workers)

    log = tmp_path / "log"
    solve_until(all_have_run, endless(), jobs=2, lineup="classic", log_file=log)
    text = log.read_text()
    for name in ["vsids-luby", "dlis", "jw", "sato", "walksat"]:
        assert text.count(f"{name} (seed 0): started") == 1
    assert text.count("stopped after") == 5
    assert text.endswith("no answer\n")


def test_a_full_log_does_not_cost_the_answer(tmp_path):
    done = portfolio_command("solve", write_dimacs(tmp_path, ONE_MODEL), "--log-file", "/dev/full")
    assert done.returncode == 10
    assert done.stderr == "warning: /dev/full: the log stops here: No space left on device\n"


def test_default_jobs_follow_affinity():
    before = os.sched_getaffinity(0)
    os.sched_setaffinity(0, {min(before)})
    try:
        assert usable_cores() == 1
    finally:
        os.sched_setaffinity(0, before)
