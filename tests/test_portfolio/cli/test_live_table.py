"""What a terminal shows during a solve."""

import os
import re

import pytest
from formulas import dimacs, endless, pigeonhole, random_cnf, write_dimacs
from running import formula_of, on_a_terminal

import portfolio
from portfolio.cli.layout import fitted_table
from portfolio.configuration.library import find_lineup
from portfolio.race import stages
from portfolio.race.planning.plan import Plan
from portfolio.race.planning.specialists import choose_specialists


def report(name, outcome="running"):
    counters = [123_456_789_012] * 5
    outcome = portfolio.Outcome(outcome)
    return portfolio.WorkerReport(name, 2**40, outcome, 86400.0, 10**10, *counters, {}, None)


@pytest.mark.parametrize("width", [80, 100, 130, 200])
@pytest.mark.parametrize("jobs", [1, 8, 16, 64, 1024])
def test_names_stay_whole_and_all_fit(width, jobs):
    lineup = find_lineup("default")
    members = Plan(lineup, jobs, 0, choose_specialists(lineup.specialists, formula_of(endless())))
    names = [member.config.name for member in members.members]
    header, *rows = fitted_table(list(map(report, names)), width, 22)
    assert len(rows) < 22
    assert max(map(len, [header, *rows])) <= width
    assert {row.split()[0] for row in rows} == set(names)
    assert {"outcome", "conflicts"} <= set(header.split())
    assert sum(int(re.search(r"(\d*) running", row)[1] or 1) for row in rows) == len(names)


def test_merged_rows_add_up():
    _, row = fitted_table([report("a")] * 30 + [report("a", "crashed")], 200, 22)
    assert "30 running, 1 crashed" in row
    assert str(31 * 123_456_789_012) in row


def test_many_different_names():
    names = [f"sweep:noise={n}" for n in range(64)]
    *lines, summary = fitted_table(list(map(report, names)), 80, 22)
    assert (" ".join(lines).split(), summary) == (names, "64 running")
    *lines, summary = fitted_table([report(name * 7) for name in names], 80, 22)
    assert lines == [name * 7 for name in names[:10]]
    assert summary == "64 running, names not shown: 54"


def test_a_terminal_shows_each_stage(tmp_path):
    os.mkfifo(source := tmp_path / "source")
    os.mkfifo(proof := tmp_path / "proof")
    with on_a_terminal("solve", source, "--proof", proof) as (process, wait_for):
        wait_for(b"reading, ")
        source.write_text(dimacs(pigeonhole(3)))
        wait_for(b"writing the proof, ")
        assert proof.read_bytes().endswith(b"a\0")
        assert process.stdout.read().endswith(b"s UNSATISFIABLE\n")


def test_a_terminal_shows_the_workers(tmp_path):
    (tmp_path / "odd.toml").write_text('[configs."[/b]"]')
    arguments = write_dimacs(tmp_path, endless()), "-c", tmp_path / "odd.toml", "-cmodern-focused"
    with on_a_terminal("solve", *arguments) as (process, wait_for):
        for word in (b"conflicts", b"running", b"[/b]", b"modern-focused", b"racing, "):
            wait_for(word)
        process.terminate()
        assert process.stdout.read().endswith(b"s UNKNOWN\n")


def test_the_log_names_the_stages(tmp_path, monkeypatch):
    monkeypatch.setattr(stages, "_simplifying_pays", lambda *_: True)
    files = {"proof": tmp_path / "proof", "log_file": tmp_path / "log"}
    portfolio.solve(random_cnf(150, 720, seed=1), jobs=2, lineup="native", **files)
    found = re.findall("stage: (.*)", files["log_file"].read_text())
    assert found == ["reading", "simplifying", "racing", "writing the proof"]
