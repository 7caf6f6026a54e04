"""`inspect`, and the shortcuts that a lineup takes before racing."""

import json
from collections import Counter

import pytest
from classes import planted_xors, satisfiable_member, shapes_of, xors_of
from formulas import pigeonhole, random_cnf, small_formulas, variables_of, write_dimacs
from hypothesis import given
from running import portfolio_command
from structured import xor_clauses

import portfolio

CONTRADICTORY_XORS = planted_xors(8, 20, seed=1) + xor_clauses([2, 4])


@given(clauses=small_formulas)
def test_inspect_agrees_with_counting_by_hand(clauses):
    clauses = clauses + xor_clauses([1, 2, -3]) * (len(clauses) % 2)
    found = portfolio.inspect(clauses)
    assert (found.clauses, found.used_variables) == (len(clauses), len(variables_of(clauses)))
    assert found.literals == sum(map(len, clauses))
    assert found.clause_lengths == Counter(map(len, clauses))
    assert found.xor_lengths == Counter(len(v) for v, _ in xors_of(clauses)[0] if len(v) > 1)
    assert found.shapes == shapes_of(clauses)


def test_the_inspect_command(tmp_path):
    path = write_dimacs(tmp_path, [*xor_clauses([1, 2]), [-7]])
    assert json.loads(portfolio_command("inspect", path, "--json").stdout) == {
        "variables": 7,
        "used_variables": 3,
        "clauses": 3,
        "literals": 5,
        "clause_lengths": {"1": 1, "2": 2},
        "xors": 1,
        "xor_lengths": {"2": 1},
        "classes": ["two-sat", "gauss"],
        "shapes": ["2-cnf", "affine"],
        "symmetry": {
            "generators": 2,
            "negating": 1,
            "moved_variables": 2,
            "order_bits": 2,
            "complete": True,
            "structures": [],
        },
    }
    assert "Easy classes: two-sat, gauss (2-cnf" in portfolio_command("inspect", path).stdout
    path = write_dimacs(tmp_path, [list(range(1, size)) for size in [*range(2, 20), 400]])
    assert "length 13 to 399: 7\n" in portfolio_command("inspect", path).stdout
    path.write_text("p cnf 1 1\n1 x 0\n")
    done = portfolio_command("inspect", path)
    assert (done.returncode, done.stdout, "line 2" in done.stderr) == (1, "", True)


@pytest.mark.parametrize("memory", [None, "1G"], ids=["quick-start", "worker"])
@pytest.mark.parametrize("engine", ["trivial", "horn", "two-sat", "gauss"])
def test_an_easy_formula_starts_no_race(memory, engine):
    result = portfolio.solve(satisfiable_member(engine), jobs=4, memory=memory)
    assert (result.status, [worker.config for worker in result.workers]) == ("SAT", [engine])


@pytest.mark.parametrize("choice", [{"lineup": "classic"}, {"configs": ["dlis"]}])
def test_named_members_take_no_shortcut(choice):
    result = portfolio.solve(satisfiable_member("horn"), jobs=1, **choice)
    assert "horn" not in [worker.config for worker in result.workers]


def test_a_shortcut_writes_its_proof(tmp_path, caplog):
    result = portfolio.solve(CONTRADICTORY_XORS, jobs=1, proof=tmp_path / "proof")
    assert [(w.config, w.outcome) for w in result.workers] == [("gauss", "won")]
    assert portfolio.check(CONTRADICTORY_XORS, proof=tmp_path / "proof")
    assert not caplog.text


def test_an_engine_outside_its_class_says_so(tmp_path):
    done = portfolio_command("solve", write_dimacs(tmp_path, random_cnf(9, 40, 1)), "-c", "horn")
    assert (done.returncode, done.stdout.splitlines()[-1]) == (0, "s UNKNOWN")
    assert done.stderr.count("horn gave up: the formula is neither Horn") == 1


def test_an_engine_that_cannot_prove_says_so(tmp_path):
    path = write_dimacs(tmp_path, pigeonhole(4))
    done = portfolio_command("solve", path, "-c", "counting", "--proof", tmp_path / "proof")
    assert (done.returncode, "cannot write the proof" in done.stderr) == (0, True)
    assert not (tmp_path / "proof").exists()
