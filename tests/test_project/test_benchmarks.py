import sys

import checkpoints
import click
import endurance
import pytest
import scaling
import verifying
from circuits import swapped_multipliers
from click.testing import CliRunner
from corpus import Instance, satisfies
from formulas import ONE_MODEL, dimacs, random_cnf, write_dimacs
from incremental import backbone
from measured import measure
from par2 import par2
from pysat.solvers import Minisat22
from solvers import portfolio_command


def test_the_benchmarks_own_model_check():
    text = dimacs(ONE_MODEL).encode()
    assert satisfies([-1, 2, -3, 0], text)
    assert not satisfies([-1, 2, 3], text)
    assert not satisfies([-1, 2, 3, -3], text)


def test_a_timeout_counts_double(tmp_path):
    instance = Instance(write_dimacs(tmp_path, ONE_MODEL), "tiny", "SAT")
    assert (
        par2(measure([instance], solvers={"ours": portfolio_command("")}), "ours", "all", 60) < 60
    )
    slow = measure([instance], solvers={"slow": "sleep 9"}, timeout=0.1)
    assert par2(slow, "slow", "tiny", 0.1) == 0.2


@pytest.mark.parametrize("lie", ["s UNSATISFIABLE", "s SATISFIABLE\nv 1 2 3 0"])
def test_a_wrong_answer_voids_the_run(tmp_path, lie):
    instance = Instance(write_dimacs(tmp_path, ONE_MODEL), "tiny", "SAT")
    with pytest.raises(click.ClickException, match="liar"):
        measure([instance], solvers={"liar": [sys.executable, "-c", f"print({lie!r})"]})


def test_the_scaling_table_has_a_row_for_each_race(tmp_path, monkeypatch):
    monkeypatch.setattr(scaling, "start_up", lambda *_: (0.5, 0.5))
    monkeypatch.setattr(scaling, "usable_cores", lambda: 2)
    formula = str(write_dimacs(tmp_path, random_cnf(150, 750, seed=1)))
    table = CliRunner().invoke(scaling.main, [formula, "--jobs=2", "--deterministic=3"]).output
    races = [row.split(" | ")[0] for row in table.splitlines() if row.startswith("| `")]
    assert races == ["| `-j 2 --split never`", "| `-j 3 --split never --deterministic`, estimated"]
    refusal = CliRunner().invoke(scaling.main, [str(write_dimacs(tmp_path, ONE_MODEL))])
    assert "did not answer UNSAT" in refusal.output


def test_the_tables_of_verifying(tmp_path):
    formula = str(write_dimacs(tmp_path, random_cnf(100, 500, seed=1)))
    table = CliRunner().invoke(verifying.main, ["cost", formula, "--jobs=2", "--seeds=1"]).output
    assert table.splitlines()[-1].startswith("| Geometric mean |")
    table = CliRunner().invoke(verifying.main, ["growth", "--size=10"]).output
    assert table.count("LRAT") == table.count("DRAT") == len(verifying.FAMILIES)


def test_the_table_of_legs(tmp_path):
    formula = str(write_dimacs(tmp_path, random_cnf(100, 500, seed=1)))
    table = CliRunner().invoke(checkpoints.main, ["legs", formula, "--count=2", "--seeds=1"]).output
    assert table.splitlines()[-1].startswith("| Geometric mean |")


def test_a_long_race_is_on_a_true_miter():
    *gates, differences = swapped_multipliers(2)
    with Minisat22(gates) as peer:
        assert len(list(peer.enum_models())) == 2**4
    with Minisat22([*gates, differences]) as peer:
        assert not peer.solve()
    table = CliRunner().invoke(endurance.main, ["--bits=4"]).output
    assert "UNSAT after" in table


def test_the_backbone_is_what_all_models_share(tmp_path):
    instance = Instance(write_dimacs(tmp_path, [[1, 2], [1, -2], [-1, -3], [4, 5]]), "tiny", "SAT")
    assert backbone(instance.clauses(), "m22") == {1, -3}
