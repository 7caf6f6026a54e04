from pathlib import Path

import pytest

from portfolio import ConfigError
from portfolio.configuration.library import (
    choose_lineup,
    find_lineup,
    shipped_configs,
    shipped_lineups,
)
from portfolio.configuration.model import Lineup, lineup_as_toml
from portfolio.race.planning.plan import Plan

# Format 1, as users store it. Every later release must open this.
STORED = """
format = 1
description = "Mine"
members = ["hasty", "walksat"]
extras = ["hastier"]

[configs.hasty]
base = "vsids-luby"
description = "Restarts early"
restart_interval = 20
vsids_growth = 2
fallback_order = [-3, 1]

[configs.hastier]
base = "hasty"
restart_interval = 5
"""


@pytest.fixture
def load(tmp_path):
    def load(text, encoding="utf-8"):
        path = tmp_path / "mine.toml"
        path.write_bytes(text.encode(encoding))
        return find_lineup(path)

    return load


def names(configs):
    return [config.name for config in configs]


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16"])
def test_a_stored_lineup(load, encoding):
    lineup = load(STORED, encoding)
    assert (names(lineup.members), names(lineup.extras)) == (["hasty", "walksat"], ["hastier"])
    options = lineup.extras[0].options
    assert (options["restart_interval"], options["vsids_growth"]) == (5, 2.0)
    assert (options["fallback_order"], options["restarts"]) == ((-3, 1), "luby")


def test_a_file_without_members_races_what_it_defines(load):
    assert names(load('[configs.a]\n[configs."b c"]\nengine = "walksat"').members) == ["a", "b c"]


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("[configs.a]\n\nrestart_intervl = 3", "line 3: .*'restart_intervl'.*'restart_interval'"),
        ("[configs.a]\nbranching = 'vsid'", "line 2: .*branching cannot be 'vsid'.*'vsids'"),
        ("[configs.a]\nengine='walksat'\nnoise = 1.5", "line 3: .*noise = 1.5 .*value is 1.0"),
        ("[configs.a]\nengine='walksat'\nnoise = nan", "out of range"),
        ("[configs.a]\nrestart_interval = 0", "restart_interval = 0 .*value is 1"),
        ("[configs.a]\nrestart_interval = true", "must be a whole number"),
        ("[configs.a]\nminimise = 'yes'", "must be true or false"),
        ("[configs.a]\nfallback_order = [0]", "list of literals"),
        ("[configs.a]\nnoise = 0.5", 'noise has no effect with engine = "cdcl"'),
        ("[configs.a]\nreduce = true\n[configs.b]\n# reduce = 2\nreduce = 3", "line 5: "),
        ("[configs.a]\nbase = 'dlsi'", "line 2: .*'dlis'"),
        ("members = ['walksta']", "line 1: .*'walksat'"),
        ("member = ['dlis']", "line 1: .*'members'"),
        ("members = 'dlis'", "must be a list"),
        ("[[configs]]\nname = 'a'", r"\[configs.NAME\]"),
        ('[configs."a\\nb"]', "one line"),
        ("format = 2\nnovelty = 1", "line 1: this release reads format = 1"),
        ("", "nothing to race"),
        ("members = ['dlis']\nsimplify_once = 1", "line 2: .*true or false"),
        ("members = ['dpll']\nsimplify_once = true", "line 2: .*first member"),
        ("members = ['dlis']\nspecialists = ['gaus']", "line 2: .*'gauss'"),
        ("members = [\n\n'a' 'b']", "not valid TOML.*line 3"),
    ],
)
def test_errors_name_the_place_and_the_remedy(load, text, message):
    with pytest.raises(ConfigError, match=f"mine.toml: .*{message}"):
        load(text)


def test_what_is_shown_as_toml_loads_again(load):
    lineups = [find_lineup(name) for name in shipped_lineups()] + [load(STORED)]
    for lineup in lineups + [Lineup((config,)) for config in shipped_configs().values()]:
        assert load(lineup_as_toml(lineup)) == lineup._replace(starts_quickly=False)


def test_native_has_no_guests():
    assert not any(config.kind.guest for config in find_lineup("native").everyone())


def test_classic():
    assert names(find_lineup("classic").members) == ["vsids-luby", "dlis", "jw", "sato", "walksat"]


def test_few_jobs_drop_no_member():
    plan = Plan(find_lineup("classic")._replace(fair=False), jobs=2, seed=10).members
    assert [(member.job, member.seed) for member in plan] == [
        (0, 10), (1, 11), (0, 12), (1, 13), (0, 14)
    ]  # fmt: skip


def test_spare_jobs_take_extras_then_copies(load):
    def racing(jobs):
        return names(member.config for member in Plan(load(STORED), jobs, 0).members)

    assert racing(1) == racing(2) == ["hasty", "walksat"]
    assert racing(5) == ["hasty", "walksat", "hastier", "hasty", "walksat"]


def test_configs_and_lineup_exclude_each_other():
    with pytest.raises(ConfigError, match="not both"):
        choose_lineup(["dlis"], "classic")


def test_dpll_has_its_own_defaults_and_refuses_rules_that_need_learning(load):
    (plain,) = load('[configs.mine]\nengine = "dpll"').members
    assert (plain.options["branching"], plain.options["restarts"]) == ("moms", "none")
    for rule in ("vsids", "vmtf", "chaff"):
        with pytest.raises(ConfigError, match=f'line 3: .*"{rule}" needs conflict analysis'):
            load(f'[configs.mine]\nengine = "dpll"\nbranching = "{rule}"')
    with pytest.raises(ConfigError, match=r"line 3: .*needs conflict analysis"):
        load('[configs.mine]\nbase = "vsids-luby"\nengine = "dpll"')


def test_only_an_easy_class_is_a_shortcut(load):
    with pytest.raises(ConfigError, match="line 2: 'dlis' is no shortcut"):
        load('members = ["jw"]\nshortcuts = ["horn", "dlis"]')


def test_a_stored_lineup_of_format_1_opens_whole():
    lineup = find_lineup(Path(__file__).parents[2] / "stored" / "lineup-1.toml")
    assert [config.name for config in lineup.everyone()] == [
        *("hasty", "v:vsids_growth=1.01", "v:vsids_growth=1.2", "outsider"),
        *("modern-stable", "horn", "probsat"),
    ]
    assert lineup.members[0].options["restart_interval"] == 50
    assert lineup.simplify_once
