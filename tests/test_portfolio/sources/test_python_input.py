"""Whatever a caller passes is read rightly, or refused."""

import io
import random
from array import array
from collections import Counter
from itertools import product
from types import MappingProxyType, SimpleNamespace

import numpy as np
import pytest
from formulas import ONE_MODEL, THE_MODEL
from pysat import formula as pysat

import portfolio
from portfolio.deadline import Deadline
from portfolio.dimacs.tolerance import Tolerance
from portfolio.sources.loading import load_formula

MEANINGS = {
    pysat.And: (3, lambda *values: all(values)),
    pysat.Or: (2, lambda *values: any(values)),
    pysat.XOr: (3, lambda *values: sum(values) % 2 == 1),
    pysat.Equals: (2, lambda left, right: left == right),
    pysat.Implies: (2, lambda left, right: right or not left),
    pysat.ITE: (3, lambda condition, then, otherwise: then if condition else otherwise),
    pysat.Neg: (1, lambda value: not value),
}


@pytest.fixture(autouse=True)
def fresh_pool():
    pysat.Formula.cleanup()


def used_up():
    generator = (clause for clause in ONE_MODEL)
    list(generator)
    return generator


class Table:
    """Like a data frame, it gives its columns."""

    columns = ("first", "second")

    def __iter__(self):
        return iter([[1, -1], [2, -2]])


def test_a_pysat_formula_is_solved_whole():
    p, q = pysat.Atom("p"), pysat.Atom("q")
    assert portfolio.solve((p | q) & ~p & ~q).status == "UNSAT"
    model = portfolio.solve((p | q) & ~p).model
    assert set(pysat.Formula.formulas(model)) == {~p, q}
    assert portfolio.check((p | q) & ~p, model=model)
    assert portfolio.solve(p & pysat.PYSAT_FALSE).status == "UNSAT"
    assert portfolio.solve(pysat.Atom(9) | pysat.PYSAT_TRUE).model[8] in (9, -9)


@pytest.mark.parametrize("names", ["pqr", (1, 2, 3)])
def test_pysat_formulas_agree_with_their_truth_tables(names):
    seen = set()
    for seed in range(60):
        pysat.Formula.cleanup()
        rng, rows = random.Random(seed), list(product((False, True), repeat=3))
        atoms = [pysat.Atom(name) for name in names]
        nodes = list(zip(atoms, zip(*rows, strict=True), strict=True))
        for _ in range(4):
            kind, (arity, meaning) = rng.choice(list(MEANINGS.items()))
            parts, tables = zip(*rng.choices(nodes, k=arity), strict=True)
            nodes.append((kind(*parts), tuple(map(meaning, *tables))))
            # PySAT keeps what it has encoded, and builds on it.
            list(rng.choice(nodes)[0])
        place = rng.randrange(8)
        units = [atom if value else ~atom for atom, value in zip(atoms, rows[place], strict=True)]
        result = portfolio.solve(pysat.And(nodes[-1][0], *units), jobs=1, configs="jw")
        assert (result.status == "SAT") == nodes[-1][1][place], seed
        seen.add(result.status)
    assert seen == {"SAT", "UNSAT"}


def test_a_number_that_pysat_gives_twice_is_refused():
    p, q = pysat.Atom("p"), pysat.Atom("q")
    list((p | q) & p)
    for clashing in (
        lambda: p & ~pysat.Atom(p.name),
        lambda: (p | q) & ~pysat.Atom((p | q).name),
        lambda: pysat.And(p | q, pysat.CNF(from_clauses=[[-(p | q).name]])),
    ):
        with pytest.raises(portfolio.FormulaError, match=r"the number \d to both"):
            portfolio.solve(clashing())


def test_more_kinds_of_source():
    ragged = np.array([np.array(clause) for clause in ONE_MODEL], object)
    for source in [
        pysat.CNF(from_clauses=ONE_MODEL),
        pysat.CNFPlus(from_string="p cnf+ 3 3\n1 2 0\n-1 0\n-2 -3 0\n"),
        [set(ONE_MODEL[0]), range(-1, 0), memoryview(array("i", ONE_MODEL[2]))],
        ragged,
        np.ma.array([1, 2, 0, -1, 0, -2, -3, 0]),
        SimpleNamespace(clauses=np.array([1, 2, 0, -1, 0, -2, -3, 0]), prefix="a name", xors=[]),
    ]:
        assert portfolio.solve(source, jobs=1).model == THE_MODEL


@pytest.mark.parametrize(
    ("source", "message"),
    [
        ([{1: False}], r"clauses\[0\] is a dict"),
        ([[1], Counter([1, 1])], r"clauses\[1\] is a dict"),
        ({(1, 2): 5, (-1,): 3}, "the formula is a dict"),
        (SimpleNamespace(clauses={(1,): 2}), "the formula is a dict"),
        ([bytearray(b"1 2")], "is bytes"),
        ([memoryview(b"1 2")], "is bytes"),
        (["1 2"], "is text"),
        (io.StringIO(), "an open file"),
        (used_up(), "used up"),
        ([used_up()], "used up"),
        (Table(), "a table"),
        (np.ma.array([1, 0, -1, 0], mask=[0, 0, 1, 1]), "masked"),
        ([np.ma.array([1, 2], mask=[0, 1])], "masked"),
        ([np.array([True])], "not an integer"),
        ([np.array([[1, 2]])], "not an integer"),
        ([np.array(1)], "not a list of literals"),
        (pysat.WCNF(from_string="h 1 0\n2 -1 0\n"), "MaxSAT"),
        (SimpleNamespace(clauses=[[1]], xors=[[1]]), "XOR"),
        (SimpleNamespace(clauses=[[1]], prefix=[-1]), "quantified"),
        (SimpleNamespace(clauses=[[1]], nv="2"), r"\.nv is '2'"),
        (SimpleNamespace(clauses=list), r"\.clauses is type"),
    ],
)
def test_what_would_be_misread_is_refused(source, message):
    with pytest.raises((portfolio.FormulaError, TypeError), match=message):
        load_formula(source, Deadline(), Tolerance())


def test_a_model_as_a_dict():
    assert not portfolio.check([[1]], model={1: False})
    assert portfolio.check([[-1]], model={1: False})
    assert portfolio.check(ONE_MODEL, model=MappingProxyType({1: 0, 2: np.True_, 3: False}))
    assert not portfolio.check(ONE_MODEL, model={1: 0, 2: 1, 3: 1})
    for doubtful in ({-1: False}, {1: None}, {1: -1}, {1: "false"}, {"1": True}, {True: True}):
        assert "not a variable to True or False" in portfolio.check([[1]], model=doubtful).reason


def test_what_is_no_list_of_literals():
    for model in (b"\1", bytearray(b"\1"), io.StringIO("v 1 0"), used_up()):
        with pytest.raises(TypeError, match="a model is"):
            portfolio.check([[1]], model=model)
    for model in ([True], np.array([True]), np.array([[1, 1]]), [1.0]):
        assert "no literal" in portfolio.check([[1]], model=model).reason


def test_other_arguments_that_would_be_misread(tmp_path):
    for name in ("share", "strict"):
        with pytest.raises(TypeError, match=f"{name} must be True or False"):
            portfolio.solve(ONE_MODEL, **{name: "false"})
    (tmp_path / "a.cnf").write_text("p cnf 1 1\n1 0\n")
    with pytest.raises(portfolio.ConfigError, match="a list of words"):
        portfolio.bench(tmp_path, tmp_path / "runs.db", solvers={"mine": {"sh": "-c"}})
