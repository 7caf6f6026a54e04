"""Inputs that are small but costly, or endless. Each is read in proportion, or refused at once."""

import gzip
import json
import lzma
import resource
import subprocess
import threading
from itertools import pairwise

import pytest
from formulas import ONE_MODEL, dimacs, endless, write_dimacs
from hypothesis import given
from hypothesis import strategies as st
from running import COMMAND, cpu_seconds_of, portfolio_command, wait_until

import portfolio
from portfolio.api import scripts
from portfolio.api.request import Request
from portfolio.checking.model_text import ModelReader
from portfolio.configuration.library import find_lineup
from portfolio.deadline import Deadline
from portfolio.dimacs.reader import read_input
from portfolio.dimacs.tolerance import Strictness, Tolerance

TOLERANCE = Tolerance(Strictness.chosen(False, False), print)


def within_bounds():
    """A command that went past these would end as out of memory, or by a signal."""
    resource.setrlimit(resource.RLIMIT_DATA, (400 << 20, 400 << 20))
    resource.setrlimit(resource.RLIMIT_CPU, (20, 20))


def bounded(*arguments, **keywords):
    return portfolio_command(*arguments, preexec_fn=within_bounds, **keywords)


def test_questions_past_the_time_limit_are_not_searched(tmp_path):
    (path := tmp_path / "many.icnf").write_text("p inccnf\n1 0\n" + "a 1 0\na -1 0\n" * 500)
    cancel, answers = threading.Event(), []

    def hear(result):
        answers.append(result.status)
        if len(answers) == 4:
            cancel.set()

    deadline = Deadline(None, cancel)
    request = Request(str(path), find_lineup("default"), deadline, TOLERANCE, print, on_result=hear)
    last = scripts.follow_script(read_input(str(path), deadline, TOLERANCE), request, print, None)
    assert (answers, last.status, last._unasked) == (["SAT", "UNSAT"] * 2, "UNKNOWN", 995)
    assert last._final_answers == {"SAT": 2, "UNSAT": 2, "UNKNOWN": 996}


def test_each_question_left_over_gets_an_answer(tmp_path):
    hard = dimacs(endless()).partition("\n")[2]
    (path := tmp_path / "many.icnf").write_text(f"p inccnf\na 0\n{hard}" + "a 0\n" * 10_000)
    command = [*COMMAND, "solve", path, "-j1", "--json"]
    with subprocess.Popen(command, stdout=subprocess.PIPE) as process:
        assert json.loads(process.stdout.readline())["status"] == "SAT"
        # A signal that came while it printed would end it at once.
        started = cpu_seconds_of(process.pid)
        wait_until(lambda: cpu_seconds_of(process.pid) > started + 0.1)
        process.terminate()
        rest = process.stdout.read().splitlines()
    assert [json.loads(line)["status"] for line in rest] == ["UNKNOWN"] * 10_000


def test_endless_questions_are_refused():
    script = "echo p inccnf; yes a 0"
    with subprocess.Popen(["sh", "-c", script], stdout=subprocess.PIPE) as source:
        done = bounded("solve", "-", "--memory", "20M", stdin=source.stdout)
    assert "too large for the memory limit of 20 MiB" in done.stderr


@pytest.mark.parametrize("filler", [b"\n", b"v 1\n", b"1 ", b"c\n"])
def test_a_packed_model_stays_within_the_memory_limit(tmp_path, filler):
    (model := tmp_path / "model.gz").write_bytes(gzip.compress(filler * 2**20) * 300)
    done = bounded("check", write_dimacs(tmp_path, ONE_MODEL), "--model", model, "--memory", "50M")
    assert "it unpacks past the memory limit of 50 MiB" in done.stdout


def test_an_endless_model_is_refused(tmp_path):
    formula = write_dimacs(tmp_path, ONE_MODEL)
    assert "line 1: expected a model" in bounded("check", formula, "--model", "/dev/zero").stdout
    with subprocess.Popen(["yes", "c"], stdout=subprocess.PIPE) as source:
        done = bounded("check", formula, "--model", "-", "--memory", "9M", stdin=source.stdout)
    assert "longer than the memory limit of 9 MiB" in done.stdout
    (model := tmp_path / "m.xz").write_bytes(lzma.compress(b'{"model": [' + b"[]," * 10**6))
    assert "JSON is past the limit" in portfolio.check(formula, model=model, memory="50M").reason


@given(cuts=st.lists(st.integers(0, 60)), ending=st.sampled_from(["\n", "\r\n", "\r"]))
def test_a_model_may_be_cut_into_chunks_anywhere(cuts, ending):
    lines = ["c 5 0", " s SATISFIABLE ", "v -100 2", "", "v 30\t-4 0", "c done"]
    text, reader = ending.join(lines).encode(), ModelReader()
    bounds = [0, *sorted(cuts), None]
    words = b"".join(reader.feed(text[start:end]) for start, end in pairwise(bounds))
    assert memoryview(words).cast("q").tolist() == [-100, 2, 30, -4]


def chain(length):
    return "[configs.c0]\n" + "".join(f'[configs.c{n + 1}]\nbase = "c{n}"\n' for n in range(length))


def sweep(name, values):
    return f"[configs.{name}]\nengine = 'walksat'\nnoise = {[n / values for n in range(values)]}\n"


LINEUPS = {
    "line 2: too many dots": "\n" + ".".join("a" * 30_000) + " = 1\n",
    "line 1: too many dots": "x = {" + ".".join(['"a"'] * 30_000) + " = 1}\n",
    "20001 configurations; the limit for a file is 10000": chain(20_000),
    "line 50001: unknown key 'bad'": "\n" * 50_000 + "bad = 1\n",
    "[configs.b]: with this table, the file passes": sweep("a", 6000) + sweep("b", 6000),
    "members has 1000000 configurations": f"members = {['a'] * 1000}\n" + sweep("a", 1000),
    "its combinations pass the limit": sweep("a" * 100_000, 1000),
    "not valid TOML": 'a = "' + '\\"' * 200_000,
}


@pytest.mark.parametrize("cause", LINEUPS)
def test_a_costly_lineup_is_refused(tmp_path, cause):
    (lineup := tmp_path / "lineup.toml").write_text(LINEUPS[cause])
    done = bounded("solve", write_dimacs(tmp_path, ONE_MODEL), "--lineup", lineup)
    assert (done.returncode, cause in done.stderr) == (1, True)


def test_an_endless_lineup_is_refused():
    with pytest.raises(portfolio.ConfigError, match="/dev/zero: it is past the limit of 4 MiB"):
        portfolio.solve(ONE_MODEL, lineup="/dev/zero")


def test_a_long_lineup_with_dots_in_its_text_is_read(tmp_path):
    text = """description = '''a.b.c.d\n'e'.f.g.h''' # i.j.k.l
    members = ["c9000", 'v1.2.3.4']
    configs."v1.2.3.4".description = "\\"m.n.o.p"
    """
    (lineup := tmp_path / "lineup.toml").write_text(text + chain(9000))
    assert [config.name for config in find_lineup(lineup).members] == ["c9000", "v1.2.3.4"]


def test_a_bench_lists_no_runs_ahead(tmp_path):
    for number in range(1, 201):
        (tmp_path / f"{number}.cnf").write_text(dimacs([[number]]))
    cancel, db = threading.Event(), tmp_path / "db"

    def look(progress):
        if progress.stage == "solving" and progress.done:
            cancel.set()

    how = {"seeds": 100_000, "jobs": 1, "cancel": cancel, "progress": look}
    first = portfolio.bench(tmp_path, db, **how)
    cancel.clear()
    second = portfolio.bench(tmp_path, db, **how)
    assert first.ran + first.left == 200 * 6 * 100_000
    assert (second.skipped, second.ran + second.left) == (first.ran, first.left)


@pytest.mark.parametrize(
    ("text", "named"),
    [
        (b"aag 3 2 0 1 1\n2\n4\n6\n6 2 4\n", "AIGER"),
        (b"aig 3 2 0 1 1\n6\n\x02\x02", "AIGER"),
        (b"* #variable= 2 #constraint= 1\n+1 x1 +1 x2 >= 1 ;\n", "OPB"),
        (b"+1 x1 +1 ~x2 >= 1 ;\n", "OPB"),
        (b"min: 1 x1 ;\n", "OPB"),
        (b"(set-logic QF_BV)\n", "SMT-LIB"),
        (b"; made by a tool\n(assert true)\n", "SMT-LIB"),
        (b"p wcnf 1 1 2\n1 1 0\n", "RC2 recipe in docs/solver.md"),
        (b"h 1 0\n", "RC2 recipe in docs/solver.md"),
        (b"3 1 0\n2 -1 0\n", "RC2 recipe in docs/solver.md"),
    ],
)
def test_another_format_is_named(tmp_path, text, named):
    (path := tmp_path / "input").write_bytes(text)
    with pytest.raises(portfolio.FormulaError, match=f"input: line 1: .*{named}"):
        portfolio.solve(path)
