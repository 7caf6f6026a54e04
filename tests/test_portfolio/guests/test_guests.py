"""Guests: the two in python-sat, and programs that the tests write."""

import json
import os
import re
import signal
import subprocess
import sys

import pytest
from formulas import (
    ONE_MODEL,
    THE_MODEL,
    count_models,
    dimacs,
    endless,
    pigeonhole,
    small_formulas,
    write_dimacs,
)
from hypothesis import given, settings
from hypothesis import strategies as st
from running import COMMAND, PATIENCE, is_running, wait_until

import portfolio

PRELUDE = "import os, signal, subprocess, sys, time\n"


def program(code, *arguments, name="mine"):
    return {"name": name, "command": [sys.executable, "-c", PRELUDE + code, *map(str, arguments)]}


def saying(text, status=0):
    return program(f"sys.stdout.write({text!r}); sys.exit({status})")


@pytest.mark.parametrize("guest", ["kissat", "cadical"])
@settings(max_examples=25)
@given(clauses=small_formulas, seed=st.integers(0, 2))
def test_shipped_guests_agree_with_brute_force(guest, clauses, seed):
    result = portfolio.solve(clauses, jobs=1, configs=guest, seed=seed)
    assert (result.status, result.winner) == ("SAT" if count_models(clauses) else "UNSAT", guest)


@pytest.mark.parametrize("guest", ["kissat", "cadical"])
def test_a_guest_takes_turns(guest, start_method):
    beside_a_loser = portfolio.solve(pigeonhole(7), jobs=1, configs=["walksat", guest])
    assert (beside_a_loser.status, beside_a_loser.winner) == ("UNSAT", guest)
    beside_a_winner = portfolio.solve(pigeonhole(30), jobs=1, configs=[guest, "counting"])
    assert beside_a_winner.winner == "counting"


def test_with_a_proof_a_guests_unsat_is_not_used(tmp_path):
    proof = tmp_path / "proof"
    result = portfolio.solve(pigeonhole(4), jobs=1, configs="kissat", proof=proof)
    assert (result.status, proof.exists()) == ("UNKNOWN", False)
    assert portfolio.solve(ONE_MODEL, jobs=1, configs="kissat", proof=proof).model == THE_MODEL


@pytest.mark.parametrize("source", ["sys.stdin", "open(sys.argv[1])"])
def test_a_program_gets_the_formula_and_its_words_unchanged(tmp_path, source):
    code = f"open(sys.argv[2], 'w').write(repr([{source}.read(), sys.argv[3:]]))\n"
    code += "print('c s UNSATISFIABLE\\r\\nv -1\\nstray\\ns SATISFIABLE\\nv 2\\t-3 0', end='')"
    guest = program(code, "{formula}", tmp_path / "seen", "--seed={seed}", "$HOME; * {x}")
    result = portfolio.solve(ONE_MODEL, jobs=1, configs=guest, seed=7)
    assert (result.model, result.winner) == (THE_MODEL, "mine")
    assert (tmp_path / "seen").read_text() == repr(
        [dimacs(ONE_MODEL), ["--seed=7", "$HOME; * {x}"]]
    )


@pytest.mark.parametrize(
    ("guest", "cause"),
    [
        (saying("s SATISFIABLE\nv 1 2 3 0\n", 10), "falsifies clause 2"),
        (saying("SAT\n1 2 3 0\n", 10), "falsifies clause 2"),
        (saying("s SATISFIABLE\nv -1 x 0\n", 10), "line 2 of its output is not a list"),
        (saying(f"v {10**30} 0\n", 10), "too great"),
        (saying("s UNSATISFIABLE\n", 10), "status 10 after saying 'UNSATISFIABLE'"),
        (saying("s UNSATISFIABLE\ns SATISFIABLE\n", 20), "SATISFIABLE and UNSATISFIABLE"),
        (saying("", 20), "no `s` line"),
        (saying("v 1 2 3 0\n"), "no `s` line"),
        (program("sys.stdout.buffer.write(bytes(range(256)) * 4000)"), "no `s` line"),
        (program("sys.exit('no licence')"), "no licence"),
        (program("print('s UNSATISFIABLE', flush=True); os.abort()"), "status 134"),
        ({"name": "mine", "command": ["no-such-solver"]}, "cannot run 'no-such-solver'"),
    ],
)
def test_a_program_is_not_believed(guest, cause):
    with pytest.raises(portfolio.RaceError, match=re.escape(cause)):
        portfolio.solve(ONE_MODEL, jobs=1, configs=guest)


def test_unsat_and_unknown_from_a_program():
    assert portfolio.solve([[1], [-1]], configs=saying("s UNSATISFIABLE\n", 20)).status == "UNSAT"
    result = portfolio.solve(ONE_MODEL, jobs=1, configs=saying("s UNKNOWN\n"))
    assert [worker.outcome for worker in result.workers] == ["gave-up"]


@pytest.mark.parametrize(
    ("output", "status", "cause"),
    [
        ("c UNKNOWN\n", 0, "no `s` line"),
        ("", 0, "no `s` line"),
        ("s INDETERMINATE\n", 15, "answered INDETERMINATE"),
        ("s UNKNOWN\n", 1, "answered UNKNOWN"),
        ("INDET\nINDETERMINATE\n", 0, "answered INDETERMINATE"),
        ("s SATISFIABLE\n", 10, "printed no model"),
        ("MiniSAT\n1 2 of 3\nSATISFIABLE\n", 10, "printed no model"),
        ("c it may be UNSAT\nor not UNSAT\n", 0, "no `s` line"),
    ],
)
def test_other_ways_of_giving_up(output, status, cause):
    [worker] = portfolio.solve(ONE_MODEL, jobs=1, configs=saying(output, status)).workers
    assert worker.outcome == "gave-up"
    assert cause in worker.error


@pytest.mark.parametrize(
    ("output", "status", "expected"),
    [
        ("v -1 2 -3 0\nv 1 2 3 0\ns SATISFIABLE\n", 30, THE_MODEL),
        ("v -1 0\nv 2 0\nv -3 0\ns SATISFIABLE\n", 30, THE_MODEL),
        ("SAT\n-1 2 -3 0\n| 100 | 2 |\nSATISFIABLE\n", 10, THE_MODEL),
        ("| 100 | 2SAT\n-1 2 -3 0\n0 |\nSATISFIABLE\n", 10, THE_MODEL),
        ("UNSAT\r\n", 0, None),
        ("CPU time : 0 s\n\nUNSATISUNSAT\nFIABLE\n", 20, None),
    ],
)
def test_the_ways_of_clasp_and_minisat(output, status, expected):
    clauses = ONE_MODEL if expected else [[1], [-1]]
    result = portfolio.solve(clauses, jobs=1, configs=saying(output, status))
    assert (result.winner, result.model) == ("mine", expected)


def test_a_true_model_is_an_answer_before_the_program_ends():
    guest = program("print('s SATISFIABLE\\nv -1 2 -3 0', flush=True); time.sleep(9999)")
    assert portfolio.solve(ONE_MODEL, jobs=1, configs=guest, timeout=PATIENCE).model == THE_MODEL


@pytest.mark.parametrize("companions", [[], ["-c", "walksat"]])
@pytest.mark.parametrize("number", [signal.SIGINT, signal.SIGKILL])
@pytest.mark.parametrize("send", [os.kill, os.killpg])
def test_a_programs_children_end_with_the_race(tmp_path, companions, number, send):
    code = """
sleeper = [sys.executable, '-c', 'import time; time.sleep(600)']
children = [subprocess.Popen(sleeper, start_new_session=new).pid for new in (False, True)]
print(os.getppid(), os.getpid(), *children, file=open(sys.argv[1], 'w'), flush=True)
time.sleep(600)"""
    pids, lineup = tmp_path / "pids", tmp_path / "mine.toml"
    lineup.write_text(f"[configs.mine]\ncommand = {json.dumps(program(code, pids)['command'])}")
    formula = write_dimacs(tmp_path, endless())
    command = [*COMMAND, "solve", formula, "-j1", "-c", lineup, *companions]
    with subprocess.Popen(command, stdout=subprocess.PIPE, start_new_session=True) as process:
        try:
            wait_until(lambda: pids.exists() and pids.read_text().endswith("\n"))
            family = pids.read_text().split()
            assert all(map(is_running, family))
            send(process.pid, number)
            wait_until(lambda: not any(map(is_running, family)))
        finally:
            process.kill()


@pytest.mark.parametrize(
    ("table", "cause"),
    [({"engine": "command"}, "needs a command"), ({"command": "kissat -q"}, "a list of words")],
)
def test_a_bad_command_is_refused(table, cause):
    with pytest.raises(portfolio.ConfigError, match=cause):
        portfolio.solve(ONE_MODEL, configs=table)
