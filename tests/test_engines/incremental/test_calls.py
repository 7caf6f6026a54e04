"""Assumptions in each kind of CDCL search, and sequences of calls on one engine."""

import random
from array import array
from collections import Counter

import pytest
from formulas import pigeonhole, random_cnf, satisfies, variables_of
from fuzz_calls import run_case
from pysat.solvers import Minisat22
from running import PLENTY, engine_for, model_of
from structured import encoded_cnf, structured_cnf
from team import Team
from techniques import EAGER, TALKATIVE

import portfolio
from engines.answer import Answer
from engines.catalogue import RULES
from engines.run_setup import Setup
from portfolio.incremental.ledger import Ledger


def loosened(seed):
    """A formula, and assumptions that put back some clauses and add a few literals."""
    rng = random.Random(seed)
    clauses = [list(clause) for clause in (encoded_cnf if seed % 2 else structured_cnf)(seed)]
    variables = variables_of(clauses)
    assumptions = [rng.choice([-1, 1]) * rng.choice(variables) for _ in range(seed % 3)]
    for selector, clause in enumerate(clauses[-4:], variables[-1] + 1):
        clause.append(-selector)
        assumptions.append(selector)
    return clauses, assumptions


def assert_answers(engine, answer, clauses, assumptions):
    with Minisat22(clauses) as oracle:
        assert answer is (Answer.SAT if oracle.solve(assumptions) else Answer.UNSAT)
        if answer is Answer.SAT:
            units = [[literal] for literal in assumptions]
            assert satisfies(model_of(engine, clauses), clauses + units)
        else:
            assert not oracle.solve([assumptions[place] for place in engine.core()])


@pytest.mark.parametrize("options", [EAGER, *({"branching": rule} for rule in RULES)])
def test_each_search_keeps_to_its_assumptions(options):
    answers = set()
    for seed in range(120 if options is EAGER else 12):
        clauses, assumptions = (
            loosened(seed) if options is EAGER else (random_cnf(20, 70, seed), [])
        )
        assumptions = assumptions or variables_of(clauses)[: seed // 2]
        engine = engine_for(clauses, seed, Setup(assumptions=assumptions), **options)
        answers.add(answer := engine.run(PLENTY))
        assert_answers(engine, answer, clauses, assumptions)
    assert answers == {Answer.SAT, Answer.UNSAT}


def test_a_lead_and_its_followers_keep_to_theirs():
    winners = set()
    for seed in range(60):
        clauses, assumptions = loosened(seed)
        team = Team(clauses, [TALKATIVE] * 3, seed, led=True)
        team.setups = [setup._replace(assumptions=assumptions) for setup in team.setups]
        answer, winner = team.run(200)
        assert_answers(team.engines[winner], answer, clauses, assumptions)
        winners.add(winner)
    assert len(winners) > 1


def test_only_variables_of_the_formula_can_be_assumed():
    with pytest.raises(ValueError, match="cannot assume"):
        engine_for([[1, 3]], setup=Setup(assumptions=(2,)))


@pytest.mark.parametrize("options", [{"engine": "dpll"}, {"break_symmetry": True}])
def test_an_engine_that_cannot_assume_says_so(options):
    with pytest.raises(ValueError, match="cannot be set up"):
        engine_for([[1, 3]], setup=Setup(assumptions=(1,)), **options)


def test_sequences_of_calls_agree_with_another_solver():
    seen = sum(map(run_case, range(250)), Counter())
    wanted = ["True from its own", "smaller cores", "None", "restored_variables"]
    assert all(seen[name] for name in [*wanted, "added_variables", "substituted_variables"])


@pytest.mark.stress
def test_sequences_of_races_agree_with_another_solver():
    seen = sum((run_case(seed, race=True) for seed in range(25)), Counter())
    assert seen["editions"] and seen["restored_variables"]


def test_an_engine_that_runs_out_of_memory_is_replaced():
    clauses = [[*clause, 100] for clause in pigeonhole(5)]
    for limit in range(1, 60_000, 4001):
        solver = portfolio.Solver(clauses, jobs=1, configs={"base": "modern", "reduce": False})
        solver._state.session.engine.pool.limit = limit
        with pytest.raises(MemoryError):
            solver.solve([-100])
            solver.append_formula(random_cnf(2000, 2000, 1))
            solver.simplify()
        assert solver.solve([-100]) is False and solver.get_core() == [-100]


def test_the_ledger_finds_each_false_clause_though_it_looks_only_at_changes():
    rng, verdicts = random.Random(1), Counter()
    for seed in range(40):
        ledger, clauses, values = Ledger(), [], [0] * 71
        for added in random_cnf(70, 60, seed, width=5):
            clauses.append(added)
            ledger.add(added)
            for variable in rng.sample(range(1, 71), rng.randint(0, 4)):
                values[variable] ^= 1
            model = [name if values[name] else -name for name in range(1, 71)]
            fault = ledger.fault_of(bytes(values), ledger.size, b"")
            verdicts[fault is None] += 1
            assert (fault is None) == satisfies(model, clauses)
            if fault:
                assert not satisfies(model, [clauses[int(fault.split()[-1]) - 1]])
    assert min(verdicts[True], verdicts[False]) > 200
    assert "assumption 1" in Ledger().fault_of(bytes(2), 0, array("i", [1]).tobytes())
