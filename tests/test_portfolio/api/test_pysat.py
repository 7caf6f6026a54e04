"""PySAT's own tools, on our solver and on one of theirs."""

import random

import pytest
from formulas import pigeonhole, random_cnf
from pysat import solvers
from pysat.examples.fm import FM
from pysat.examples.hitman import Hitman
from pysat.examples.lbx import LBX
from pysat.examples.lsu import LSU
from pysat.examples.mcsls import MCSls
from pysat.examples.musx import MUSX
from pysat.examples.optux import OptUx
from pysat.examples.rc2 import RC2, RC2Stratified
from pysat.formula import WCNF

import portfolio
from portfolio.incremental.session import Session


@pytest.fixture(autouse=True)
def registered(monkeypatch):
    monkeypatch.setattr(solvers.Solver, "new", solvers.Solver.new)
    portfolio.register_with_pysat(jobs=1)


def problem(seed, heaviest=9):
    rng, formula = random.Random(seed), WCNF()
    formula.extend(random_cnf(10, 10, seed))
    for clause in random_cnf(10, 10, seed + 100, width=1) + random_cnf(10, 12, seed, width=2):
        formula.append(clause, weight=rng.randint(1, heaviest))
    return formula


def optimum(tool, **keywords):
    def run(formula, name):
        with tool(formula, solver=name, **keywords) as search:
            search.solve() if tool is LSU else search.compute()
            return search.cost

    return run


def corrections(tool):
    def run(formula, name):
        with tool(formula, use_cld=True, solver_name=name) as search:
            return sorted(search.block(one) or sorted(one) for one in search.enumerate())

    return run


def smallest_core(formula, name):
    with OptUx(formula, solver=name) as search:
        return search.compute() and search.cost


def hitting_sets(formula, name):
    with Hitman([list(map(abs, clause)) for clause in formula.hard], solver=name) as search:
        return sorted(map(sorted, search.enumerate()))


@pytest.mark.parametrize(
    ("run", "heaviest"),
    [
        (optimum(RC2), 9),
        (optimum(RC2Stratified, adapt=True, exhaust=True, minz=True, trim=2, incr=False), 9),
        (optimum(LSU), 1),
        (optimum(FM, verbose=0), 9),
        (corrections(LBX), 1),
        (corrections(MCSls), 1),
        (smallest_core, 9),
        (hitting_sets, 1),
    ],
)
def test_a_tool_gets_what_it_gets_from_minisat(run, heaviest):
    results = [run(problem(seed, heaviest), "portfolio") for seed in range(6)]
    assert results == [run(problem(seed, heaviest), "m22") for seed in range(6)] and any(results)


def test_musx_finds_a_minimal_unsatisfiable_subset():
    formula, needed = WCNF(), pigeonhole(3)
    formula.extend([*needed, [20, 1], [-20, 21]], weights=[1] * (len(needed) + 2))
    with MUSX(formula, solver="portfolio", verbosity=0) as search:
        assert sorted(search.compute()) == list(range(1, len(needed) + 1))


def test_only_a_call_that_expects_an_interrupt_heeds_it():
    with solvers.Solver(name="Portfolio", bootstrap_with=[[1]]) as solver:
        solver.interrupt()
        assert solver.solve() and solver.solve_limited()
        assert solver.solve_limited(expect_interrupt=True) is None
        solver.clear_interrupt()
        assert solver.solve_limited(expect_interrupt=True)


def test_registering_again_replaces_the_settings_and_leaves_other_names_alone():
    portfolio.register_with_pysat(jobs=3)
    assert not hasattr(solvers.Solver.new.__wrapped__, "__wrapped__")
    assert solvers.Solver(name="portfolio").solver._settings.jobs == 3
    assert type(solvers.Solver().solver) is solvers.Minisat22
    with pytest.raises(solvers.NoSuchSolverError):
        solvers.Solver(name="nobody")
    with pytest.raises(ValueError, match="jobs"):
        portfolio.register_with_pysat(jobs=0)


def test_a_pysat_that_has_changed_is_refused(monkeypatch):
    monkeypatch.setattr(solvers.Solver, "new", lambda self, kind: None)
    with pytest.raises(portfolio.PortfolioError, match="this version of PySAT"):
        portfolio.register_with_pysat()


def test_a_budget_lasts_until_it_is_lifted_or_a_plain_solve():
    with solvers.Solver(
        name="portfolio", bootstrap_with=[[*one, 99] for one in pigeonhole(6)]
    ) as solver:
        solver.conf_budget(5)
        assert [solver.solve_limited([-99]) for _ in range(3)] == [None] * 3
        assert solver.solve()
        assert solver.solve_limited([-99]) is False


def test_rc2_gives_up_shrinking_a_core_that_it_cannot():
    """Without its first literal the core is easy to meet, and without its second it is endless."""
    formula = WCNF()
    formula.extend([[*clause, -901, 902] for clause in random_cnf(500, 2300, seed=1)])
    formula.extend([[-901, -902, 903], [-901, -902, -903]])
    formula.extend([[901], [902]], weights=[1, 2])
    with RC2(formula, solver="portfolio", minz=True) as search:
        assert search.compute() and search.cost == 1


def test_each_of_optuxs_probes_has_its_budget(monkeypatch):
    def noting(self, assumptions, budgets, deadline):
        calls.append(budgets[0])
        return solve(self, assumptions, budgets, deadline)

    formula, calls, solve = WCNF(), [], Session.solve
    monkeypatch.setattr(Session, "solve", noting)
    formula.extend([[-1], [-2], [-3]])
    formula.extend([[1], [2], [3]], weights=[3, 2, 1])
    with OptUx(formula, solver="portfolio", nodisj=True, reduce=20) as search:
        assert search.compute() == [3]
    assert (calls.count(20), calls[-1]) == (3, 0)
