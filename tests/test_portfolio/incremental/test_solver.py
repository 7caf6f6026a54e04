"""`portfolio.Solver`, as a PySAT user would try it."""

import copy
import ctypes
import gc
import os
import signal
import subprocess
import sys
import threading
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager

import numpy as np
import pysat.solvers
import pytest
from formulas import (
    ONE_MODEL,
    THE_MODEL,
    count_models,
    endless,
    pigeonhole,
    planted_cnf,
    random_cnf,
    satisfies,
    write_dimacs,
)
from pysat.formula import CNF, WCNF, CNFPlus
from running import PATIENCE, ROOT, children_of, wait_until

import portfolio
from engines.incremental.engine import Incremental
from portfolio import Solver
from portfolio.incremental import racing, session

GUARD = 1000


def guarded(clauses):
    return [[*clause, -GUARD] for clause in clauses]


def conflicts_of(solver):
    return solver.accum_stats()["conflicts"]


def test_assumptions_models_and_cores():
    with Solver(bootstrap_with=[[1, 2], [-1, 3]], jobs=8) as solver:
        assert solver.get_status() is solver.get_model() is solver.get_core() is None
        solver.add_clause([-2, 3])
        assert solver.solve(assumptions=[4, -3]) is False
        assert (solver.get_core(), solver.get_model(), solver.get_status()) == ([-3], None, False)
        assert solver.solve([-1, 6]) and solver.get_core() is None
        assert solver.get_model()[:3] == [-1, 2, 3] and solver.get_model()[5:] == [6]
        assert not solver.solve([5, 5, -5]) and solver.get_core() == [5, -5]
        assert (solver.nof_vars(), solver.nof_clauses()) == (6, 3)


def test_an_empty_core_is_none():
    solver = Solver([[1], [-1, 2]])
    assert solver.add_clause([3], no_return=False) is True
    assert solver.append_formula([[-2]], no_return=False) is solver.get_status() is False
    assert solver.solve([3]) is False and solver.get_core() is None
    assert solver.propagate([3]) == (False, [])


def test_no_clause_and_the_empty_clause():
    assert list(Solver().enum_models()) == [[]]
    assert Solver([[]]).solve() is False


def test_it_has_every_method_of_pysats():
    theirs = {name for name in vars(pysat.solvers.Solver) if not name.startswith("_")}
    assert theirs - set(dir(Solver)) == set()


@pytest.mark.parametrize(
    "call",
    [
        lambda: Solver().add_atmost([1, 2], 1),
        lambda: Solver().add_xor_clause([1, 2]),
        lambda: Solver().get_proof(),
        lambda: Solver().connect_propagator(None),
        lambda: Solver().start_mode(warm=True),
        lambda: Solver(with_proof=True),
        lambda: Solver(CNFPlus(from_string="p cnf+ 2 1\n1 2 <= 1\n")),
    ],
)
def test_what_it_lacks_is_not_implemented(call):
    with pytest.raises(NotImplementedError, match="Portfolio has no"):
        call()


def test_clauses_come_in_any_form(tmp_path):
    array = np.array([1, 2, 0, -1, 0, -2, -3, 0])
    forms = [CNF(from_clauses=ONE_MODEL), map(set, ONE_MODEL), array, [array[:2], [-1], (-2, -3)]]
    for form in [*forms, write_dimacs(tmp_path, ONE_MODEL)]:
        assert list(Solver(form).enum_models()) == [THE_MODEL]


@pytest.mark.parametrize(
    "bad", [[7, 0], [7, 2**28], [7, True], [7, 1.0], [7, "2"], "12", 7, {7: 1}]
)
def test_bad_literals_are_refused_and_change_nothing(bad):
    solver = Solver(ONE_MODEL)
    for method in (solver.add_clause, solver.solve, solver.propagate, solver.set_phases):
        with pytest.raises(portfolio.FormulaError):
            method(bad)
    with pytest.raises(portfolio.FormulaError, match=r"clauses\[1\]"):
        solver.append_formula([[1, 9], bad])
    assert solver.nof_clauses() == 3 and list(solver.enum_models()) == [THE_MODEL]


def test_other_mistakes():
    with pytest.raises(portfolio.ConfigError, match="dlis cannot take clauses between calls"):
        Solver(configs="dlis")
    with pytest.raises(portfolio.FormulaError, match="MaxSAT"):
        Solver(WCNF(from_string="p wcnf 1 1 9\n1 1 0\n"))
    with pytest.raises(ValueError, match="name must be"):
        Solver(name="g3")
    with pytest.raises(ValueError, match="timeout"):
        Solver().solve(timeout=-1)
    with pytest.raises(TypeError, match="cannot be copied"):
        copy.copy(Solver())


def test_after_delete():
    with Solver(ONE_MODEL) as solver:
        solver.solve()
    solver.delete()
    solver.interrupt()
    assert solver.get_model() is None
    with pytest.raises(portfolio.PortfolioError, match="deleted"):
        solver.solve()
    solver.new([[-4]])
    assert solver.solve() and solver.get_model() == [-1, -2, -3, -4]


def test_enumerating_counts_as_brute_force_does():
    clauses = random_cnf(12, 30, seed=2)
    solver = Solver(clauses)
    solver.simplify()
    models = list(map(tuple, solver.enum_models([1])))
    assert len(set(models)) == len(models) == count_models([*clauses, [1]]) > 10
    assert all(satisfies(model, [*clauses, [1]]) for model in models)
    shown = list(Solver(clauses).enum_models([1], projection=[5, 2]))
    assert sorted(shown) == sorted(map(list, {(model[4], model[1]) for model in models}))
    for projection in ([-1], [1, 1], [13]):
        with pytest.raises(ValueError, match="projection"):
            next(Solver(clauses).enum_models(projection=projection))


def test_propagation_is_as_in_pysat_even_after_simplifying():
    clauses = [[1, 2], [-1, 3], [-3, 4], [5], [-5, 6], [-7, 8], [-9, -8]]
    ours, theirs = Solver(clauses), pysat.solvers.Minisat22(clauses)
    ours.simplify()
    for literals in ([], [5], [6, 7], [-6], [7, -6], [7, 9], [-2], [20], [7, 8]):
        assert ours.propagate(literals) == theirs.propagate(literals)


def test_phases_last_and_bring_their_variables_back():
    solver = Solver([[1, 2, 3], [4, 5]])
    solver.simplify()
    for wanted in ([-1, 2, -3, -4, 5, 6], [1, -2, -3, 4, -5, -6]):
        solver.set_phases(wanted)
        assert solver.solve([-wanted[0], 3])
        solver.simplify()
        assert solver.solve() and solver.get_model() == wanted


def test_added_variables_take_none_of_the_callers_numbers():
    solver = Solver(guarded(pigeonhole(7))[1:])
    solver.set_phases(range(1, 57))
    solver.simplify()
    assert solver._state.session.engine.counters()["added_variables"]
    fresh = [sign * (GUARD + n) for n in range(1, 40) for sign in (1, -1)]
    assert all(solver.solve([GUARD, literal]) for literal in fresh)
    assert solver.nof_vars() == len(solver.get_model()) == GUARD + 39


def test_it_keeps_what_it_has_learned():
    solver = Solver(guarded(pigeonhole(6)))
    assert solver.solve([GUARD]) is False
    conflicts = conflicts_of(solver)
    assert solver.solve([7, GUARD]) is False and conflicts_of(solver) == conflicts > 100


@pytest.mark.parametrize(
    ("budget", "counter"), [("conf", "conflicts"), ("dec", "decisions"), ("prop", "propagations")]
)
def test_a_budget_holds_for_the_next_limited_call(budget, counter):
    solver = Solver(guarded(pigeonhole(6)))
    getattr(solver, f"{budget}_budget")(50)
    assert solver.solve_limited([GUARD]) is solver.get_status() is solver.get_core() is None
    assert 50 <= solver.accum_stats()[counter] <= (100 if budget == "prop" else 50)
    assert solver.solve_limited([GUARD]) is False


def test_a_budget_can_be_lifted_and_binds_no_plain_call():
    for lift in (True, False):
        solver = Solver(pigeonhole(5))
        solver.conf_budget(1)
        solver.conf_budget(-1 if lift else 1)
        assert (solver.solve_limited() if lift else solver.solve()) is False


def test_timers_and_timeouts():
    solver = Solver(guarded(endless()), use_timer=True, jobs=1)
    assert solver.solve([GUARD], timeout=0.05) is None and solver.time() >= 0.05
    assert solver.solve(timeout=0) is None
    assert solver.solve([-GUARD]) and solver.time_accum() >= 0.05 + solver.time()


@contextmanager
def meanwhile(condition, action):
    """Acts from another thread, once the condition holds."""
    with ThreadPoolExecutor(1) as pool:
        done = pool.submit(lambda: (wait_until(condition), action()))
        yield
        done.result()


def is_deep_in_its_call(solver, jobs, others):
    return lambda: conflicts_of(solver) and len(children_of(os.getpid())) == others + jobs - 1


@pytest.mark.parametrize("jobs", [1, 3])
def test_interrupts_and_ctrl_c_leave_it_usable(jobs, monkeypatch):
    solver, others = Solver(guarded(endless()), jobs=jobs), children_of(os.getpid())
    with meanwhile(is_deep_in_its_call(solver, jobs, len(others)), solver.interrupt):
        assert solver.solve_limited([GUARD], expect_interrupt=True) is None
    assert solver.solve([-GUARD]) is None
    solver.clear_interrupt()
    before, deep = conflicts_of(solver), is_deep_in_its_call(solver, jobs, len(others))

    def ctrl_c():
        with pytest.raises(portfolio.PortfolioError, match="another call"):
            solver.solve()
        signal.pthread_kill(threading.main_thread().ident, signal.SIGINT)

    with meanwhile(lambda: conflicts_of(solver) > before and deep(), ctrl_c):  # noqa: SIM117
        with pytest.raises(KeyboardInterrupt):
            solver.solve([GUARD])
    assert children_of(os.getpid()) == others
    solver.add_clause([-GUARD, 1])
    assert solver.solve([GUARD, -1]) is False and solver.solve([-GUARD])


@pytest.fixture
def idle_lead(monkeypatch):
    """Each call is a race at once, and the other jobs must win it."""
    monkeypatch.setattr(session, "TURN_TICKS", 0)
    monkeypatch.setattr(session, "PATIENCE", session.Patience(0, 0))
    monkeypatch.setattr(session, "FIRST_PATIENCE", session.Patience(0, 0))
    seated = racing.Lead.seated

    @contextmanager
    def loaded(lead, *arguments):
        with seated(lead, *arguments):
            lead.take_turn()
            yield

    monkeypatch.setattr(racing.Lead, "seated", loaded)


def test_another_job_brings_home_its_core_its_clauses_and_its_model(idle_lead, start_method):
    clauses = guarded(pigeonhole(7))
    solver = Solver(clauses, jobs=2)
    assert solver.solve([5000, GUARD, 5001]) is False and solver.get_core() == [GUARD]
    assert solver.add_clause([5001], no_return=False)
    own = solver._state.session.counters()
    assert own["imported"] and not own["conflicts"] and conflicts_of(solver)
    # Too few to start over, so this race is on the engine's own clauses.
    planted = [[2000 * (1 if n > 0 else -1) + n for n in c] for c in planted_cnf(30, 110, 1)]
    solver.append_formula(planted)
    solver.simplify()
    assert solver.solve([-5000]) and satisfies(solver.get_model(), [*clauses, *planted, [-5000]])
    assert solver._state.session.race.winner == "modern-negative"


def test_starting_over_keeps_what_was_learned_and_fixed_phases(monkeypatch):
    monkeypatch.setattr(session, "PATIENCE", session.Patience(0, 0))
    solver = Solver(guarded(pigeonhole(5)), jobs=1)
    solver.set_phases([950, -951])
    assert not solver.solve([GUARD])
    former = solver._state.session.engine
    solver.append_formula([[1500, *clause] for clause in pigeonhole(7)])
    monkeypatch.setattr(session, "TURN_TICKS", 1)
    assert solver.solve() and solver._state.session.engine is not former
    assert {950, -951} < set(solver.get_model())
    conflicts = conflicts_of(solver)
    assert not solver.solve([GUARD]) and conflicts_of(solver) == conflicts


def test_it_goes_on_alone_if_no_process_can_start(monkeypatch, caplog):
    def refuse(*arguments):
        raise OSError(11, "Resource temporarily unavailable")

    monkeypatch.setattr(session, "FIRST_PATIENCE", session.Patience(0, 0))
    monkeypatch.setattr("portfolio.race.control.launch.Launcher.start", refuse)
    assert Solver(pigeonhole(7), jobs=2).solve() is False
    assert "going on with one job" in caplog.text


def test_a_bad_model_is_never_returned(monkeypatch):
    class Liar:
        def __init__(self, *arguments):
            self.engine = Incremental(*arguments)

        def __getattr__(self, name):
            return getattr(self.engine, name)

        def values(self, variables):
            return bytes(variables + 1)

    monkeypatch.setattr(session, "Incremental", Liar)
    solver = Solver([[-1], [1, 2]])
    with pytest.raises(portfolio.WrongAnswerError, match="falsifies clause 2"):
        solver.solve()
    assert solver.get_model() is None


def test_solvers_in_several_threads_keep_apart():
    formulas = [random_cnf(130, 560, seed) for seed in range(6)]
    with ThreadPoolExecutor(3) as pool:
        answers = list(pool.map(lambda clauses: Solver(clauses, jobs=1).solve(), formulas))
    assert answers == [pysat.solvers.Minisat22(clauses).solve() for clauses in formulas]


def test_the_planning_example_finds_the_shortest_plan():
    command = [sys.executable, ROOT / "examples/planning.py"]
    plan = subprocess.check_output(command, text=True, timeout=PATIENCE).splitlines()
    pegs = {"A": [3, 2, 1, 0], "B": [], "C": []}
    for _, _, disc, _, source, _, target in map(str.split, plan):
        assert pegs[source].pop() == int(disc) < min(pegs[target], default=4)
        pegs[target].append(int(disc))
    assert len(plan) == 15 and pegs["C"] == [3, 2, 1, 0]


def bytes_in_use():
    """Of C's heap, and Python's own blocks."""

    class Totals(ctypes.Structure):
        _fields_ = [(f"field{place}", ctypes.c_size_t) for place in range(10)]

    report = ctypes.CDLL(None).mallinfo2
    report.restype = Totals
    gc.collect()
    return report().field4 + report().field7 + 32 * sys.getallocatedblocks()


@pytest.mark.stress
def test_a_million_calls_leak_nothing():
    solver = Solver(random_cnf(30, 100, seed=3), jobs=1)
    questions = random_cnf(30, 997, seed=4)

    def ask(calls):
        for call in range(calls):
            solver.get_model() if solver.solve(questions[call % 997]) else solver.get_core()
            if call % 50 == 0:
                solver.propagate(questions[call % 997], 1)
                Solver(ONE_MODEL).solve()
            if call % 2000 == 0:
                solver.simplify()
                portfolio.solve(questions[:20])
        return bytes_in_use()

    settled = ask(50_000)
    # Learned clauses still come and go.
    assert ask(1_000_000) - settled < 200_000


def test_a_call_from_within_a_formula_that_is_then_refused_sees_none_of_it():
    def late():
        answers.append(solver.solve())
        yield 0

    solver, answers = Solver(jobs=1), []
    with pytest.raises(portfolio.FormulaError, match=r"clauses\[2\]"):
        solver.append_formula([[1], [-1], late()])
    assert (answers, solver.nof_clauses(), solver.solve()) == ([True], 0, True)


@pytest.mark.parametrize("interrupted", ["before", "after", "never"])
def test_a_call_that_outlives_its_formula_leaves_the_next_alone(interrupted):
    def assumptions():
        """It runs within the call, as another thread might."""
        if interrupted == "before":
            solver.interrupt()
        solver.delete()
        solver.new([[1]])
        assert solver.solve()
        if interrupted == "after":
            solver.interrupt()
        yield 1

    solver = Solver([[-1]], jobs=1)
    assert solver.solve(assumptions()) is (False if interrupted == "never" else None)
    assert (solver.get_status(), solver.get_model(), solver.get_core()) == (True, [1], None)


def test_no_later_formula_is_enumerated_or_blocked_by_an_earlier_one():
    solver = Solver([[1, 2]], jobs=1)
    next(models := solver.enum_models())
    solver.delete()
    solver.new([[1]])
    with pytest.raises(portfolio.PortfolioError, match="deleted"):
        next(models)
    assert solver.nof_clauses() == 1


def test_a_solver_whose_first_clauses_are_refused_stays_deleted():
    (solver := Solver(jobs=1)).delete()
    with pytest.raises(portfolio.FormulaError):
        solver.new([[1], [0]])
    solver.new([[1], [-1]])
    assert solver.solve() is False


def test_the_last_model_stands_until_the_next_assumptions_are_read():
    def opposite():
        yield -solver.get_model()[0]

    solver = Solver([[1]], jobs=1)
    assert solver.solve()
    with pytest.raises(portfolio.FormulaError):
        solver.solve([0])
    assert solver.solve(opposite()) is False
