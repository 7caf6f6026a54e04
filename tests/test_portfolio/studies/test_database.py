import json
import sqlite3
from contextlib import closing

import pytest
from formulas import ONE_MODEL, write_dimacs
from running import ROOT, portfolio_command
from studies import made_up, stored

import portfolio
from portfolio.configuration.library import find_configs, shipped_configs
from portfolio.configuration.model import Lineup
from portfolio.studies.storage import schema
from portfolio.studies.storage.database import open_database
from portfolio.studies.storage.records import Entrant
from portfolio.version import build


def execute(db, script):
    with closing(sqlite3.connect(db)) as connection:
        connection.executescript(script)


@pytest.mark.parametrize(
    ("make", "cause"),
    [
        (lambda db: db.write_text("my notes"), "not a Portfolio database"),
        (lambda db: execute(db, "PRAGMA journal_mode=WAL; CREATE TABLE runs (x)"), "not a Portf"),
        (lambda db: execute(made_up(db, {"a": [1]}), "PRAGMA user_version = 99"), "newer"),
    ],
)
def test_a_foreign_or_newer_file_is_refused_untouched(tmp_path, make, cause):
    db, formula = tmp_path / "runs.db", write_dimacs(tmp_path, ONE_MODEL)
    make(db)
    before = db.read_bytes(), sorted(tmp_path.iterdir())
    for command in (["bench", formula, "--db"], ["solve", formula, "--db"], ["report"], ["tune"]):
        done = portfolio_command(*command, db)
        assert (done.returncode, done.stdout, done.stderr.count("\n")) == (1, "", 1)
        assert cause in done.stderr
    assert (db.read_bytes(), sorted(tmp_path.iterdir())) == before


def test_a_missing_or_damaged_database(tmp_path):
    db = tmp_path / "runs.db"
    with pytest.raises(portfolio.DatabaseError, match="no such database"):
        portfolio.report(db)
    assert not db.exists()
    db.write_bytes(made_up(db, {"a": [1] * 100}).read_bytes()[:9000])
    with pytest.raises(portfolio.DatabaseError, match=r"runs\.db: .*malformed"):
        portfolio.report(db)


def test_an_entrant_has_the_hash_that_it_was_stored_under(tmp_path):
    """Otherwise a renamed field would make a bench repeat all of its runs."""
    db = tmp_path / "runs.db"
    execute(db, (ROOT / "tests" / "stored" / "results-2.sql").read_text())
    with closing(sqlite3.connect(db)) as connection:
        query = "SELECT hash, build FROM entrants WHERE name = 'horn'"
        [(stored, build)] = connection.execute(query)
    entrant = Entrant("horn", Lineup(find_configs("horn")), False, 1, True, (), False, build)
    assert entrant.hash() == stored


@pytest.mark.parametrize("version", range(1, schema.VERSION + 1))
def test_every_released_format_opens_whole(tmp_path, version):
    db = tmp_path / "runs.db"
    execute(db, (ROOT / "tests" / "stored" / f"results-{version}.sql").read_text())
    found = portfolio.report(db)
    assert {(one.name, one.solved) for one in found.overall.standings} == {("jw", 2), ("horn", 0)}
    assert found.race_wins == {"dlis": 1}
    portfolio.tune(db, jobs=1, output=tmp_path / "lineup.toml")
    assert portfolio.solve(ONE_MODEL, lineup=tmp_path / "lineup.toml").winner == "jw"


def of_format_1(db, *changes):
    execute(db, ";".join([(ROOT / "tests" / "stored" / "results-1.sql").read_text(), *changes]))
    return db


def test_reading_an_older_format_changes_nothing(tmp_path):
    before = of_format_1(tmp_path / "runs.db").read_bytes()
    assert portfolio.report(tmp_path / "runs.db", by="ticks").overall.standings[0].par2 == 18625.5
    assert (tmp_path / "runs.db").read_bytes() == before


def test_a_migration_keeps_every_value(tmp_path):
    db = of_format_1(tmp_path / "runs.db")
    tables = {name: stored(db, name) for name in ("runs", "formulas", "files", "entrants")}
    with open_database(db, writing=True):
        pass
    for name, rows in tables.items():
        for old, new in zip(rows, stored(db, name), strict=True):
            old.pop("definition", None)
            assert old.items() <= new.items()
    options = json.loads(stored(db, "entrants")[0]["definition"])["members"][0]["options"]
    assert options == json.loads(json.dumps(shipped_configs()["jw"].effective_options()))


def test_the_runs_of_another_release_are_another_entrants(tmp_path):
    db = of_format_1(tmp_path / "runs.db", "UPDATE runs SET version = '0.0.9' WHERE id = 2")
    houses = ROOT / "examples" / "five-houses.cnf"
    assert portfolio.bench(houses, db, configs="jw").ran == 1
    builds = [run["build"] for run in stored(db) if run["name"] == "jw"]
    assert sorted(builds) == ["0.0.9", "0.1.0", build()]
    found = portfolio.report(db, configs="jw")
    assert len(found.overall.standings) == 2
    assert "The runs are from 2 releases or builds of Portfolio." in found.notes
    assert len(portfolio.tune(db, jobs=2, configs="jw").members) == 1


def test_solve_records_its_winner(tmp_path):
    db, formula = tmp_path / "runs.db", write_dimacs(tmp_path, ONE_MODEL)
    for _ in range(2):
        assert portfolio_command("solve", formula, "--db", db, "-c", "jw").returncode == 10
    portfolio.solve(ONE_MODEL, db=db)
    found = portfolio.report(db)
    assert (found.race_wins, found.overall) == ({"jw": 2, "two-sat": 1}, None)
    assert len(stored(db, "formulas")) == 1
    assert portfolio.bench(formula, db, configs="jw").ran == 1


def test_an_answer_outlives_its_database(tmp_path, caplog):
    db = tmp_path / "runs.db"
    result = portfolio.solve(ONE_MODEL, db=db, trace=lambda _: db.write_text("spoilt"))
    assert result.status == "SAT"
    assert "the race was not recorded" in caplog.text


def test_a_deterministic_race_is_recorded_apart(tmp_path):
    db = tmp_path / "runs.db"
    for deterministic in (False, True, False):
        portfolio.solve(ONE_MODEL, jobs=1, db=db, deterministic=deterministic)
    assert len(stored(db, "entrants")) == 2
