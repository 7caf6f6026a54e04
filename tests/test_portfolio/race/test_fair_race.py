"""Named members: the least work wins, in whatever order they are listed or started."""

import json
from collections import Counter

import pytest
from formulas import ONE_MODEL, endless, pigeonhole, random_cnf, write_dimacs
from legs import read_back
from running import engine_for, outcomes, portfolio_command, solve_until

import portfolio
from engines.answer import Answer
from portfolio.configuration.library import choose_lineup, find_lineup, shipped_configs
from portfolio.race.control import contest
from portfolio.race.planning.plan import Plan

FIVE = ["vsids-luby", "dlis", "jw", "sato", "walksat"]
EAGER = [{"name": name, "base": name, "share_interval": 100} for name in ("dlis", "jw")]


@pytest.fixture(autouse=True)
def unhurried(monkeypatch):
    monkeypatch.setattr(contest, "SECONDS_TO_SETTLE", 10**6)


def least_work(clauses, seeds):
    """By running each engine alone, with no race."""
    finishes = []
    for name in FIVE:
        for seed in range(seeds):
            engine = engine_for(clauses, seed, **shipped_configs()[name].options)
            if engine.run(500_000) is not Answer.NOT_YET:
                finishes.append((engine.counters()["ticks"], name))
    return min(finishes)[1]


@pytest.mark.parametrize(
    ("jobs", "keywords"),
    [(1, {}), (2, {}), (8, {}), (2, {"deterministic": True}), (3, {"verify": True})],
)
def test_the_least_work_wins_in_either_order(jobs, keywords):
    winners = set()
    for seed in range(6):
        clauses = random_cnf(30, 120, seed)
        winners.add(expected := least_work(clauses, seeds=2 if jobs == 8 else 1))
        for order in (FIVE, FIVE[::-1]):
            result = portfolio.solve(clauses, configs=order, jobs=jobs, **keywords)
            assert (result.winner, result.helped) == (expected, False)
            assert outcomes(result.workers).count("won") == 1
            assert [worker.config for worker in result.workers[:5]] == order
    assert len(winners) > 1


@pytest.mark.parametrize("jobs", [1, 2, 5, 6, 8, 64])
def test_each_member_has_the_same_seeds_and_jobs_in_any_order(jobs):
    first, second = (
        sorted((m.config.name, m.seed, m.job) for m in Plan(lineup, jobs, 7).members)
        for lineup in (choose_lineup(FIVE, None), choose_lineup(FIVE[::-1], None))
    )
    assert first == second
    assert set(Counter(seed for _, seed, _ in first).values()) == {5}
    assert {job for _, _, job in first} == set(range(jobs))


def test_only_a_plain_list_is_a_contest(tmp_path):
    def lineup(text):
        (tmp_path / "mine.toml").write_text(f'members = ["sato", "walksat", "dlis"]\n{text}')
        return tmp_path / "mine.toml"

    assert find_lineup(lineup("")).is_contest
    assert not find_lineup(lineup('extras = ["jw"]')).is_contest
    assert not find_lineup("default").is_contest
    hasty = portfolio.solve(pigeonhole(3), jobs=1, lineup=lineup("fair = false"))
    assert (hasty.winner, hasty.workers[2].seconds) == ("sato", 0)
    with pytest.raises(portfolio.ConfigError, match="line 3: a fair race has no extras"):
        find_lineup(lineup('extras = ["jw"]\nfair = true'))


def test_a_member_that_is_far_behind_does_not_hold_up_the_answer(monkeypatch):
    monkeypatch.setattr(contest, "SECONDS_TO_SETTLE", 0)
    result = portfolio.solve(pigeonhole(3), jobs=1, configs=["sato", "dlis"])
    assert (result.winner, result.workers[0].seconds) == ("dlis", 0)


def test_guests_race_by_the_clock():
    asleep = {"name": "asleep", "command": ["sleep", "9999"]}
    assert portfolio.solve(ONE_MODEL, jobs=2, configs=[asleep, "jw"]).winner == "jw"


def test_classic_shares_nothing():
    def have_searched(workers):
        return all(worker.counters.get("ticks", 0) > 3_000_000 for worker in workers)

    result = solve_until(have_searched, endless(), jobs=2, lineup="classic")
    assert not any(worker.exported or worker.imported for worker in result.workers)


def test_a_win_with_help_is_told_and_counted_apart(tmp_path):
    formula, db = write_dimacs(tmp_path, pigeonhole(8)), tmp_path / "runs.db"
    lines = portfolio_command("solve", formula, "-j1", "-cvsids-luby", "-cvmtf", "--db", db).stdout
    assert "; it had help from other members\n" in lines
    helped = portfolio.solve(pigeonhole(6), jobs=1, configs=EAGER, db=db)
    alone = portfolio.solve(pigeonhole(6), jobs=1, configs=EAGER, db=db, share=False)
    assert (helped.helped, alone.helped) == (True, False)
    found = portfolio.report(db)
    assert (found.race_wins, sum(found.helped_wins.values())) == ({alone.winner: 1}, 2)
    assert "won with help" in portfolio_command("report", db).stdout


def test_a_limit_in_conflicts_holds_for_each_member(tmp_path):
    names = ["modern", "dpll", "lookahead", "cut", "jw", "walksat", "paws", "modern-symmetry"]
    result = portfolio.solve(random_cnf(300, 1400, 1), jobs=2, configs=names, conflicts=40)
    steps = [w.flips if w.config in ("walksat", "paws") else w.conflicts for w in result.workers]
    assert (result.status, steps) == ("UNKNOWN", [40] * len(names))
    assert result.workers[5].error == "it reached the limit of 40 flips"
    formula = write_dimacs(tmp_path, random_cnf(100, 600, 1))
    done = portfolio_command("solve", formula, "--conflicts=2", "-cjw", "-j2", "--json")
    assert (done.returncode, done.stderr, len(json.loads(done.stdout)["workers"])) == (0, "", 2)


def test_a_limit_in_conflicts_on_every_path(tmp_path):
    hard = random_cnf(300, 1400, 1)
    assert portfolio.solve(hard, conflicts=5, jobs=2).status == "UNKNOWN"
    for jobs in (1, 2):
        portfolio.solve(hard, conflicts=50, jobs=jobs, checkpoint=tmp_path / "saved")
        gains = read_back(tmp_path / "saved").gains
        assert gains.main.experiences[0].lemmas and "probsat" not in gains.gave_up
    assert portfolio.solve(pigeonhole(4), conflicts=1000, configs="jw").status == "UNSAT"
    text = "p inccnf\n" + "".join(f"{a} {b} {c} 0\n" for a, b, c in hard) + "a 1 0\n"
    assert (
        portfolio_command("solve", "-", "-q", "--conflicts=5", input=text).stdout == "s UNKNOWN\n"
    )
    with pytest.raises(portfolio.ConfigError, match="leave out kissat"):
        portfolio.solve(hard, conflicts=5, configs=["jw", "kissat"])
    with pytest.raises(ValueError, match="conflicts must be from 1"):
        portfolio.solve(hard, conflicts=0)
