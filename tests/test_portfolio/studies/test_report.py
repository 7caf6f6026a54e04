import csv
import json
import random
from statistics import fmean

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from running import portfolio_command
from studies import made_up

import portfolio

PATHS = ["/p/x/a.cnf", "/p/x/b.cnf", "/p/y/c.cnf", "/p/y/d.cnf"]
TIMES = {"quick": [1, 2, None, None], "steady": [3, 4, 5, None]}


@pytest.fixture
def db(tmp_path):
    return tmp_path / "runs.db"


def lines_of(ranking):
    return [(s.name, s.solved, s.par2, s.wins, s.alone) for s in ranking.standings]


def test_a_worked_example(db):
    found = portfolio.report(made_up(db, TIMES, paths=PATHS, unsat={2}))
    assert lines_of(found.overall) == [("steady", 3, 8, 1, 1), ("quick", 2, 10.75, 2, 0)]
    assert (found.overall.virtual_best.solved, found.overall.virtual_best.par2) == (3, 7)
    assert (found.overall.standings[0].decisions, found.overall.standings[0].conflicts) == (15, 1.5)
    assert lines_of(found.by_folder["x"]) == [("quick", 2, 1.5, 2, 0), ("steady", 2, 3.5, 0, 0)]
    assert lines_of(found.by_status["UNSAT"]) == [("steady", 1, 5, 1, 1), ("quick", 0, 20, 0, 0)]
    assert json.loads(portfolio_command("report", db, "--json").stdout)["overall"]["formulas"] == 4
    text = portfolio_command("report", db).stdout
    assert all(part in text for part in ("Folder y", "UNSAT: 1 formula", "cannot tell", "10.750"))


@settings(max_examples=25)
@given(st.lists(st.lists(st.none() | st.floats(0.001, 10), min_size=4, max_size=4), min_size=1))
def test_scores_match_a_naive_count(tmp_path_factory, rows):
    db = tmp_path_factory.mktemp("report") / "runs.db"
    for seed in range(2):
        made_up(db, {"a": [r[seed] for r in rows], "b": [r[2 + seed] for r in rows]}, seed=seed)
    for one in portfolio.report(db).overall.standings:
        own = [seconds for row in rows for seconds in (row[:2] if one.name == "a" else row[2:])]
        assert one.par2 == pytest.approx(fmean(seconds or 20 for seconds in own))
        assert one.solved == sum(map(bool, own)) / 2


def test_the_interval_is_the_textbooks(db):
    rng = random.Random(1)
    times = [rng.gauss(5, 1) for _ in range(400)]
    low, high = portfolio.report(made_up(db, {"a": times})).overall.standings[0].par2_interval
    assert (low, high) == pytest.approx((fmean(times) - 0.098, fmean(times) + 0.098), abs=0.02)


def test_a_winner_is_named_only_on_evidence(tmp_path):
    def winner(name, **times):
        return portfolio.report(made_up(tmp_path / name, times)).overall.winner

    rng = random.Random(2)
    spread = [rng.uniform(1, 8) for _ in range(30)]
    # The two intervals overlap; only a paired comparison can tell.
    assert winner("paired", slow=[1.1 * seconds for seconds in spread], fast=spread) == "fast"
    assert winner("few", slow=[9, 9, 9], fast=[1, 1, 1]) is None
    assert winner("equal", a=spread, b=spread) is None
    assert winner("none", a=[None] * 9, b=[None] * 9) is None
    chance = [winner(str(n), **{name: rng.sample(spread, 20) for name in "abc"}) for n in range(60)]
    assert sum(map(bool, chance)) <= 4


def test_like_is_compared_with_like(db):
    made_up(db, {"a": [1, None, None, 1], "b": [2, None, 2], "late": [0.1]})
    made_up(db, {"a": [1, 15]}, limit=100)
    found = portfolio.report(db)
    assert (found.timeout, found.overall.formulas) == (10, 3)
    assert [(one.name, one.solved) for one in found.overall.standings] == [("b", 2), ("a", 1)]
    assert len(found.notes) == 3
    assert portfolio.report(db, configs=["late", "a"], timeout=0.5).timeout == 0.5
    assert portfolio.report(db, configs="late").overall.formulas == 1
    with pytest.raises(portfolio.ConfigError, match="no runs of 'c'"):
        portfolio.report(db, configs="c")


def test_csv_has_a_row_a_run_and_keeps_names_as_text(db, tmp_path):
    names = ["=1+1", "+x", "-x", "@SUM(A1)", " =x", "1.05", "TRUE", "x;=1", 'a,"b"', "plain"]
    made_up(db, {name: [1, None] for name in names})
    done = portfolio_command("report", db, "--csv", "-")
    rows = list(csv.DictReader(done.stdout.splitlines()))
    assert [row["config"] for row in rows[::2]] == [
        *(f"'{name}" for name in names[:7]),
        *("x;'=1", 'a,"b"', "plain"),
    ]
    assert [(row["ending"], row["seconds"]) for row in rows[:2]] == [
        ("solved", "1.0"),
        ("timeout", "10.0"),
    ]
    assert rows[0]["winner"] == "'=1+1"


@pytest.mark.parametrize("flags", [["report", "--csv"], ["report", "--html"], ["tune", "--output"]])
def test_an_output_is_never_the_database(db, tmp_path, flags):
    before = made_up(db, TIMES).read_bytes()
    for target, cause in ((db, "is the input"), (tmp_path / "no" / "such", "cannot write it")):
        done = portfolio_command(flags[0], db, flags[1], target)
        assert (done.returncode, done.stderr.count("\n"), db.read_bytes()) == (1, 1, before)
        assert cause in done.stderr
    assert list(tmp_path.iterdir()) == [db]
