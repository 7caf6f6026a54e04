import random
from itertools import combinations

import numpy as np
import pytest
from formulas import ONE_MODEL, planted_cnf
from running import PATIENCE, portfolio_command
from studies import folder_of, made_up

import portfolio
from portfolio.configuration.library import find_configs
from portfolio.studies.analysis import tuning

SPECIALISTS = {
    "good": [2, 2, None] * 5,
    "good-too": [2.1, 2.1, None] * 5,
    "odd": [None, None, 1] * 5,
}


def test_complements_beat_the_best(tmp_path):
    db = made_up(tmp_path / "runs.db", SPECIALISTS)
    found = portfolio.tune(db, jobs=2)
    assert found.members == ["good", "odd"]
    assert (found.par2, found.best_single_par2, found.best_few_par2) == pytest.approx((5 / 3, 8, 8))
    assert "Expected gain: 4.80 times" in portfolio_command("tune", db, "-j2").stdout
    assert "reseeded copies" in portfolio.tune(db, jobs=8).notes[0]


def test_the_gain_is_not_measured_on_what_it_was_fitted_to(tmp_path):
    flukes = {f"fluke{n}": [1 if place == n else None for place in range(8)] for n in range(8)}
    assert portfolio.tune(made_up(tmp_path / "runs.db", flukes), jobs=4).par2 == 20


def test_luck_over_seeds_counts(tmp_path):
    db = tmp_path / "runs.db"
    made_up(db, {"sure": [5, 5], "dull": [6, 6], "lucky": [1, 1]}, seed=0)
    made_up(db, {"sure": [5, 5], "dull": [6, 6], "lucky": [None, None]}, seed=1)
    assert portfolio.tune(db, jobs=2).members == ["sure", "lucky"]


@pytest.mark.parametrize(("most_sets", "slack"), [(5000, 1.0), (0, 1.05)])
def test_the_team_against_brute_force(monkeypatch, most_sets, slack):
    monkeypatch.setattr(tuning, "MOST_SETS_TO_ENUMERATE", most_sets)
    ratios = []
    for seed in range(50):
        rng = random.Random(seed)
        times = np.array([[rng.randint(1, 99) for _ in range(8)] for _ in range(12)], dtype=float)
        best = min(
            sum(min(row[n] for n in team) for row in times) for team in combinations(range(8), 3)
        )
        ratios.append(times[:, tuning.best_team(times, 3)].min(axis=1).sum() / best)
    assert np.mean(ratios) <= slack


def test_from_a_sweep_to_a_lineup_that_solves(tmp_path):
    folder = folder_of(tmp_path, one=ONE_MODEL, loose=planted_cnf(900, 2700, 1))
    sweep, db, lineup = tmp_path / "sweep.toml", tmp_path / "runs.db", tmp_path / "tuned.toml"
    sweep.write_text('[configs.v]\nrestarts = ["luby", "none"]\nvsids_growth = [1.01, 1.2]')
    assert portfolio.bench(folder, db, configs=[sweep, "probsat"], timeout=PATIENCE).ran == 10
    members = portfolio.tune(db, jobs=5, output=lineup).members
    wanted = {c.name: c.options for c in find_configs(sweep) + find_configs("probsat")}
    assert {config.name: config.options for config in find_configs(lineup)} == wanted
    result = portfolio.solve(ONE_MODEL, lineup=lineup, jobs=2)
    assert [worker.config for worker in result.workers] == members


def test_nothing_to_tune_on(tmp_path):
    with pytest.raises(portfolio.DatabaseError, match="no configuration has solved"):
        portfolio.tune(made_up(tmp_path / "runs.db", {"a": [None]}))
