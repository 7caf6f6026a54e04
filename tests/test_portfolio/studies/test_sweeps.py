import pytest

import portfolio
from portfolio.configuration.library import find_configs, find_lineup


def test_lists_are_crossed():
    configs = find_configs({"name": "v", "vsids_growth": [1.01, 1.2], "restarts": ["luby", "none"]})
    assert {c.name: (c.options["vsids_growth"], c.options["restarts"]) for c in configs} == {
        f"v:vsids_growth={growth}:restarts={restarts}": (growth, restarts)
        for growth in (1.01, 1.2)
        for restarts in ("luby", "none")
    }


def test_an_idle_option_makes_no_copies():
    table = {"name": "v", "restarts": ["luby", "geometric"], "restart_growth": [1.5, 2]}
    assert [config.name for config in find_configs(table)] == [
        "v:restarts=luby",
        "v:restarts=geometric:restart_growth=1.5",
        "v:restarts=geometric:restart_growth=2",
    ]


def test_a_list_option_is_swept_by_lists_of_lists():
    assert len(find_configs({"fallback_order": [1, 2]})) == 1
    assert len(find_configs({"fallback_order": [[1, 2], [2, 1]]})) == 2


def test_a_sweeps_name_stands_for_all_of_it(tmp_path):
    (tmp_path / "x.toml").write_text('members = ["v", "jw"]\n[configs.v]\nshrink = [true, false]')
    names = [config.name for config in find_lineup(tmp_path / "x.toml").members]
    assert names == ["v:shrink=true", "v:shrink=false", "jw"]


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("vsids_growth = [1.1, 99]", "line 2: .*out of range"),
        ("vsids_growth = []", "line 2: .*0 combinations"),
        ('restarts = ["luby", "lubby"]', "line 2: .*Did you mean 'luby'"),
        ("noise = [0.1, 0.2]", "line 2: .*no effect"),
        ('shrink = [true, false]\n[configs.w]\nbase = "v"', "line 4: .*cannot be a base"),
        (f"reduce_interval = {[*range(1, 200)]}\nrandom_interval = {[*range(99)]}", "19701 comb"),
    ],
    ids=range(6),
)
def test_a_bad_sweep(tmp_path, text, cause):
    (tmp_path / "x.toml").write_text(f"[configs.v]\n{text}")
    with pytest.raises(portfolio.ConfigError, match=cause):
        find_configs(tmp_path / "x.toml")
