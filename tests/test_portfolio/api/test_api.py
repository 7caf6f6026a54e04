import logging
import multiprocessing
import os
import signal
import subprocess
import sys
import threading
from concurrent.futures import ThreadPoolExecutor
from functools import partial
from pathlib import Path
from types import SimpleNamespace

import numpy as np
import pytest
from formulas import (
    ONE_MODEL,
    THE_MODEL,
    count_models,
    endless,
    satisfies,
    small_formulas,
    write_dimacs,
)
from hypothesis import given, settings
from running import PATIENCE, ROOT, children_of

import portfolio


@settings(max_examples=60)
@given(small_formulas)
def test_races_agree_with_brute_force(clauses):
    result = portfolio.solve(clauses, jobs=3, lineup="classic")
    assert result.status == ("SAT" if count_models(clauses) else "UNSAT")
    assert result.model is None if result.status == "UNSAT" else satisfies(result.model, clauses)


def test_every_kind_of_source(tmp_path, start_method):
    path = write_dimacs(tmp_path, ONE_MODEL)
    flat = np.array([1, 2, 0, -1, 0, -2, -3, 0])
    for source in [
        path,
        str(path),
        flat,
        flat.astype(">i2"),
        flat.repeat(2)[::2],
        np.array([[1, 2], [-1, -1], [-2, -3]]),
        np.array([[1, 2, 0], [-1, -1, 0], [-2, -3, 0]]),
        (map(np.int64, clause) for clause in ONE_MODEL),
        SimpleNamespace(clauses=ONE_MODEL),
    ]:
        assert portfolio.solve(source, jobs=1).model == THE_MODEL
    assert portfolio.solve([], jobs=1).model == []
    assert portfolio.solve(SimpleNamespace(clauses=[[1]], nv=2), jobs=1).model == [1, -2]


@pytest.mark.parametrize(
    ("source", "message"),
    [
        ([[1], [1, 0, 2]], r"clauses\[1\] holds 0"),
        ([[1.0]], "not an integer"),
        ([[True]], "not an integer"),
        ([[2**40]], "limit"),
        ([1, 2, 0], "not a list of literals"),
        (np.array([1.0, 0.0]), "not integers"),
        (np.array([1, 2]), "not ended by 0"),
        (np.array([2**32 + 1, 0]), "limit"),
        (np.array([[1, 2, 0], [1, 0, 0]]), "holds 0"),
        (SimpleNamespace(clauses=[[1]], atmosts=[[[1, 2], 1]]), "cardinality"),
    ],
)
def test_bad_formulas(source, message):
    with pytest.raises(portfolio.FormulaError, match=message):
        portfolio.solve(source)


@pytest.mark.parametrize(
    "keywords",
    [{"jobs": 0}, {"jobs": 1.5}, {"seed": -1}, {"timeout": -1}, {"timeout": "3x"}, {"configs": []}],
)
def test_bad_arguments(keywords):
    with pytest.raises((TypeError, ValueError), match=next(iter(keywords))[:6]):
        portfolio.solve(ONE_MODEL, **keywords)


def test_a_configuration_as_a_dict():
    config = {"name": "quiet", "base": "walksat", "noise": 0.1}
    assert portfolio.solve(ONE_MODEL, configs=[config]).winner == "quiet"


def test_input_warnings_point_at_the_caller(tmp_path):
    (tmp_path / "bare.cnf").write_text("1 0\n")
    with pytest.warns(portfolio.FormulaWarning, match="header") as caught:
        assert portfolio.solve(tmp_path / "bare.cnf").model == [1]
    assert caught[0].filename == __file__


def test_progress_and_cancel():
    cancel, seen = threading.Event(), []

    def progress(workers):
        seen.append(workers)
        cancel.set()

    assert portfolio.solve(endless(), jobs=2, progress=progress, cancel=cancel).status == "UNKNOWN"
    assert [worker.outcome for worker in seen[0][:2]] == ["running"] * 2


def test_an_interrupt_reaches_the_caller_and_leaves_no_worker():
    before = children_of(os.getpid())
    with pytest.raises(KeyboardInterrupt):
        portfolio.solve(endless(), jobs=2, progress=lambda _: signal.raise_signal(signal.SIGINT))
    assert children_of(os.getpid()) == before
    assert portfolio.solve(ONE_MODEL).model == THE_MODEL


def test_the_caller_is_left_as_it_was(tmp_path, start_method):
    def state():
        return (
            [signal.getsignal(number) for number in signal.valid_signals()],
            signal.pthread_sigmask(signal.SIG_BLOCK, []),
            [list(logging.getLogger(name).handlers) for name in ("", "portfolio")],
            multiprocessing.get_start_method(allow_none=True),
            threading.active_count(),
            children_of(os.getpid()),
            len(list(Path("/proc/self/fd").iterdir())),
        )

    before = state()
    portfolio.solve(ONE_MODEL, jobs=3)
    portfolio.solve(ONE_MODEL, jobs=3, memory="1G")
    portfolio.solve(ONE_MODEL, jobs=3, log_file=tmp_path / "log")
    assert state() == before


def test_logs_reach_a_caller_who_listens(caplog, start_method, whole_logs):
    with caplog.at_level(logging.INFO, "portfolio"):
        portfolio.solve(ONE_MODEL, jobs=1, configs=["jw"])
    assert "jw (seed 0): SAT" in caplog.text


@pytest.mark.parametrize("memory", [None, "1G"], ids=["quick-start", "race"])
def test_from_several_threads(memory):
    solve = partial(portfolio.solve, jobs=2, memory=memory)
    with ThreadPoolExecutor(4) as pool:
        results = list(pool.map(lambda name: solve([[name]]), range(1, 9)))
    assert [result.model[-1] for result in results] == list(range(1, 9))


@pytest.mark.parametrize(
    "script",
    [
        "multiprocessing.set_start_method('spawn'); print(race([[1], [-2]]).model)",
        "pool = multiprocessing.get_context('fork').Pool(1)\n"
        "print(pool.apply(race, [[[1], [-2]]]).model); pool.terminate()",
        "signal.signal(signal.SIGCHLD, signal.SIG_IGN); print(race([[1], [-2]]).model)",
    ],
    ids=["no-main-guard", "pool-worker", "children-ignored"],
)
def test_from_scripts(tmp_path, script):
    path = tmp_path / "script.py"
    # Without a limit in memory, so small a formula would start no worker.
    race = "race = functools.partial(portfolio.solve, memory='1G')"
    imports = "import functools, multiprocessing, signal, portfolio"
    path.write_text(f"{imports}\n{race}\nprint('once')\n{script}\n")
    done = subprocess.run([sys.executable, path], capture_output=True, text=True, timeout=PATIENCE)
    assert (done.stdout, done.stderr) == ("once\n[1, -2]\n", "")


def test_the_five_houses_have_one_solution():
    script, formula = ROOT / "examples/five_houses.py", ROOT / "examples/five-houses.cnf"
    said = subprocess.check_output([sys.executable, script], text=True)
    assert said == "The German, in house 4, keeps the fish.\n"
    text = subprocess.check_output([sys.executable, script, "--dimacs"], text=True)
    assert text == formula.read_text()
    clauses = [list(map(int, line.split()[:-1])) for line in text.splitlines()[2:]]
    model = portfolio.solve(formula).model
    assert len(model) == 125
    assert portfolio.solve([*clauses, [-literal for literal in model]]).status == "UNSAT"


def test_a_result_is_as_true_as_its_answer():
    assert portfolio.solve([]) and portfolio.solve(ONE_MODEL)
    assert not portfolio.solve([[1], [-1]])
    with pytest.raises(ValueError, match="UNKNOWN"):
        bool(portfolio.solve(ONE_MODEL, timeout=0))


def test_every_function_refuses_a_doubtful_file_unless_relaxed(tmp_path):
    (path := tmp_path / "cut.cnf").write_text("p cnf 1 2\n1 0\n")
    check = partial(portfolio.check, model=[1])
    for function in (portfolio.solve, check, portfolio.inspect, portfolio.Solver):
        with pytest.raises(portfolio.FormulaError, match="--relaxed"):
            function(path)
        with pytest.warns(portfolio.FormulaWarning, match="cut short"):
            assert function(path, relaxed=True)
        with pytest.raises(ValueError, match="not both"):
            function(path, relaxed=True, strict=True)
    bench = partial(portfolio.bench, path, tmp_path / "runs.db", configs="jw", jobs=1)
    assert (bench().unreadable, bench(relaxed=True).ran) == ([str(path)], 1)
