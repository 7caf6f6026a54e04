"""What a run is scored by, and which answers a ranking may believe."""

import json

import pytest
from formulas import ONE_MODEL, pigeonhole, planted_cnf, random_cnf
from running import PATIENCE, engine_for, portfolio_command
from studies import folder_of, made_up, saying, stored

import portfolio
from portfolio.configuration.library import shipped_configs


@pytest.fixture
def db(tmp_path):
    return tmp_path / "runs.db"


def scores(db, **keywords):
    return {one.name: one.par2 for one in portfolio.report(db, **keywords).overall.standings}


def test_each_measure_scores_its_own_counter(tmp_path, db):
    clauses = planted_cnf(60, 250, 1)
    names = ["jw", "walksat", "horn", "kissat"]
    portfolio.bench(folder_of(tmp_path, one=clauses), db, configs=names, jobs=1)
    counted = {}
    for name in names[:2]:
        engine = engine_for(clauses, **shipped_configs()[name].options)
        engine.run(10**9)
        counted[name] = engine.counters()
    ticks = {name: counters["ticks"] for name, counters in counted.items()}
    assert scores(db, by="ticks") == {**ticks, "horn": 2 * 60 * 10**8}
    for by in ("decisions", "conflicts"):
        assert scores(db, by=by) == {
            "jw": counted["jw"][by],
            "walksat": counted["walksat"]["flips"],
        }
    assert scores(db, by="cpu")["jw"] == stored(db, "runs WHERE winner = 'jw'")[0]["cpu_seconds"]
    assert portfolio.tune(db, jobs=1, by="ticks").members == [min(ticks, key=ticks.get)]
    text = portfolio_command("report", db, "--by", "conflicts").stdout
    assert "Left out, since they count no conflicts: horn, kissat." in text
    assert str(counted["walksat"]["flips"]) in text
    with pytest.raises(ValueError, match="by must be one of wall, cpu"):
        portfolio.report(db, by="time")


def test_a_run_without_a_limit_in_conflicts_is_cut_at_its_rivals(tmp_path, db):
    folder = folder_of(tmp_path, holes=pigeonhole(5))
    portfolio.bench(folder, db, configs="jw", jobs=1)
    portfolio.bench(folder, db, configs="dlis", jobs=1, conflicts=5)
    assert scores(db, by="conflicts") == {"jw": 10, "dlis": 10}


def test_reading_counts_only_beside_an_outside_solver(tmp_path, db):
    folder = folder_of(tmp_path, holes=pigeonhole(3))
    portfolio.bench(folder, db, configs="jw", solvers={"other": saying("s UNSATISFIABLE")}, jobs=1)
    ours, other = stored(db)
    assert ours["reading_seconds"] > 0
    assert scores(db, configs="jw") == {"jw": ours["seconds"]}
    assert scores(db) == {
        "jw": ours["seconds"] + ours["reading_seconds"],
        "other": other["seconds"],
    }


@pytest.mark.parametrize("jobs", [1, 4])
def test_a_local_search_is_spared_what_our_engines_refute(tmp_path, db, jobs):
    folder = folder_of(tmp_path, a=pigeonhole(4), b=ONE_MODEL, c=pigeonhole(5))
    keywords = {"configs": ["walksat", "jw"], "jobs": jobs, "timeout": PATIENCE}
    summary = portfolio.bench(folder, db, **keywords)
    assert (summary.ran, summary.hopeless, portfolio.bench(folder, db, **keywords).ran) == (6, 2, 0)
    endings = sorted(run["ending"] for run in stored(db) if run["name"] == "walksat")
    assert endings == ["skipped", "skipped", "solved"]
    assert [one.solved for one in portfolio.report(db).overall.standings] == [3, 1]


def test_a_guests_word_spares_no_search_and_a_liar_feeds_no_score(tmp_path, db):
    folder = folder_of(tmp_path, easy=ONE_MODEL, hard=planted_cnf(400, 1700, 1))
    portfolio.bench(folder, db, solvers={"liar": saying("s UNSATISFIABLE")}, jobs=1)
    with pytest.raises(portfolio.WrongAnswerError):
        portfolio.bench(folder, db, configs="walksat", conflicts=30, jobs=1)
    found = portfolio.report(db)
    assert list(found.by_status) == ["SAT"]
    honest, liar = found.overall.standings
    assert (liar.wrong, liar.wins, liar.alone) == (True, 0, 0)
    assert (found.overall.virtual_best.solved, found.overall.virtual_best.par2) == (1, honest.par2)


def test_sat_with_no_model_is_unchecked(tmp_path, db):
    folder, mute = folder_of(tmp_path, a=ONE_MODEL), {"mute": saying("s SATISFIABLE")}
    assert portfolio.bench(folder, db, configs="jw", solvers=mute, jobs=1).failed == 0
    [one] = portfolio.report(db, configs="mute").overall.standings
    assert (one.solved, one.unchecked, one.wrong) == (1, 1, False)
    assert "mute (1 unchecked)" in portfolio_command("report", db).stdout


@pytest.mark.parametrize(("refuter", "blamed"), [("jw", ["mute"]), ("kissat", [])])
def test_an_unchecked_answer_convicts_no_one_else(tmp_path, db, refuter, blamed):
    folder, mute = folder_of(tmp_path, a=pigeonhole(3)), {"mute": saying("s SATISFIABLE")}
    with pytest.raises(portfolio.WrongAnswerError, match=f"no model, but {refuter} said UNSAT"):
        portfolio.bench(folder, db, configs=refuter, solvers=mute, jobs=1)
    found = portfolio.report(db)
    assert [one.name for one in found.overall.standings if one.wrong] == blamed
    assert found.overall.virtual_best.solved == len(found.by_status) == len(blamed)


def test_a_lineups_winners_are_shown(tmp_path, db):
    folder = folder_of(tmp_path, **{f"f{n}": random_cnf(30, 130, n) for n in range(4)})
    portfolio.bench(folder, db, lineups="classic", jobs=1)
    wins = json.loads(portfolio_command("report", db, "--json").stdout)["member_wins"]
    winners = [run["winner"] for run in stored(db)]
    five = ["vsids-luby", "dlis", "jw", "sato", "walksat"]
    assert wins == {"classic -j 1": {name: winners.count(name) for name in five}}


@pytest.mark.parametrize(("processor", "warns"), [("Fast, v2", False), ("Slow, v2", True)])
def test_the_verdict_tells_of_unlike_processors(db, processor, warns):
    made_up(db, {"a": [1] * 6}, machine="node1: Fast, v2, 64 cores, Linux")
    made_up(db, {"b": [2] * 6}, machine=f"node2: {processor}, 32 cores, Linux")
    found = portfolio.report(db)
    assert ("2 models of processor" in found.overall.verdict, found.notes) == (warns, [])
    assert "processor" not in portfolio.report(db, by="decisions").overall.verdict
