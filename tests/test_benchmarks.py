import sys

import click
import pytest
from corpus import Instance, satisfies
from formulas import ONE_MODEL, dimacs, write_dimacs
from par2 import par2, time_all
from solvers import portfolio_command


def test_the_model_check_can_fail():
    text = dimacs(ONE_MODEL).encode()
    assert satisfies([-1, 2, -3, 0], text)
    assert not satisfies([-1, 2, 3], text)
    assert not satisfies([-1, 2, 3, -3], text)


def test_a_timeout_counts_double(tmp_path):
    (tmp_path / "scratch").mkdir()
    instance = Instance(write_dimacs(tmp_path, ONE_MODEL), "tiny", "SAT")
    ours = time_all({"ours": portfolio_command("")}, [instance], 60, tmp_path / "scratch")
    assert par2(ours["ours"], "all", 60) < 60
    slow = time_all({"slow": ["sleep", "9"]}, [instance], 0.1, tmp_path / "scratch")
    assert par2(slow["slow"], "tiny", 0.1) == 0.2


@pytest.mark.parametrize("lie", ["exit(20)", "print('v 1 2 3 0'); exit(10)"])
def test_a_wrong_answer_voids_the_run(tmp_path, lie):
    instance = Instance(write_dimacs(tmp_path, ONE_MODEL), "tiny", "SAT")
    with pytest.raises(click.ClickException, match="liar"):
        time_all({"liar": [sys.executable, "-c", lie]}, [instance], 60, tmp_path)
