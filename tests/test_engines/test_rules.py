"""Each rule against a naive restatement of its definition."""

import random
from fractions import Fraction

import pytest
from formulas import random_cnf, small_formulas, variables_of
from hypothesis import given
from hypothesis import strategies as st
from running import PLENTY, engine_for, formula_of, model_of
from textbook import TextbookCdcl

from engines.answer import Answer
from engines.branching.explorer import RuleExplorer
from engines.options import complete


def open_clauses(clauses, assignment):
    proper = [set(c) for c in clauses if not any(-literal in c for literal in c)]
    return [
        {literal for literal in clause if -literal not in assignment}
        for clause in proper
        if not clause.intersection(assignment)
    ]


def dlis(clauses, assignment, literal):
    return sum(literal in clause for clause in open_clauses(clauses, assignment))


def jw(clauses, assignment, literal):
    sizes = [len(clause) for clause in open_clauses(clauses, assignment) if literal in clause]
    return sum(Fraction(1, 2**size) for size in sizes)


def static_jw(clauses, assignment, literal):
    return jw(clauses, [], literal)


def sato(clauses, assignment, literal):
    positives = [{x for x in clause if x > 0} for clause in open_clauses(clauses, assignment)]
    return sum(literal in clause and len(clause) >= 2 for clause in positives)


RULES = {
    "dlis": (dlis, {"branching": "dlis"}),
    "jw": (jw, {"branching": "jw"}),
    "jw-static": (static_jw, {"branching": "jw", "jw_dynamic": False}),
    "jw-two-sided": (jw, {"branching": "jw", "jw_two_sided": True}),
    "sato": (sato, {"branching": "sato"}),
}


@pytest.mark.parametrize("name", RULES)
@given(clauses=small_formulas, seed=st.integers(0, 2**32))
def test_scores_and_choice_along_a_wandering_assignment(name, clauses, seed):
    score, options = RULES[name]
    rng = random.Random(seed)
    order = [sign * variable for variable in variables_of(clauses) for sign in (1, -1)]
    rng.shuffle(order)
    explorer = RuleExplorer(formula_of(clauses), complete({**options, "fallback_order": order}), 1)
    assignment = []
    for _ in range(8):
        free = [x for x in order if x not in assignment and -x not in assignment]
        scores = {literal: score(clauses, assignment, literal) for literal in free}
        if name == "jw-two-sided":
            best = max(free, key=lambda x: scores[x] + scores[-x], default=None)
            best = -best if best and scores[-best] > scores[best] else best
        else:
            best = max(free, key=scores.get, default=None)
        if name == "sato" and not any(scores.values()):
            best = None
        assert explorer.choice(assignment) == best
        assert explorer.scores() == scores
        if rng.random() < 0.4:
            del assignment[rng.randint(0, len(assignment)) :]
        for literal in rng.sample(order, min(3, len(order))):
            if literal not in assignment and -literal not in assignment:
                assignment.append(literal)


def test_jeroslow_wang_tells_very_long_clauses_apart():
    clauses = [list(range(1, 81)), list(range(81, 160))]
    explorer = RuleExplorer(formula_of(clauses), complete({"branching": "jw"}), 0)
    assert explorer.choice([]) == 81


def is_a_textbook_search(clauses, **options):
    engine = engine_for(clauses, minimise=False, restart_interval=2, **options)
    model = model_of(engine, clauses) if engine.run(PLENTY) is Answer.SAT else None
    search = model, engine.counters()["decisions"], engine.counters()["conflicts"]
    for seed in range(60):
        naive = TextbookCdcl(clauses, restart_unit=2, rng=random.Random(seed))
        if (naive.solve(), naive.decisions, naive.conflicts) == search:
            return True
    return False


def test_vsids_searches_as_the_textbook_does():
    """Only some orders of propagation are tried, so a few right searches go unmatched."""
    formulas = [random_cnf(14, 52, seed) for seed in range(60)]
    assert sum(map(is_a_textbook_search, formulas)) >= 56
    assert sum(is_a_textbook_search(clauses, phase_saving=False) for clauses in formulas) < 45


def test_vsids_survives_rescaling_and_makes_random_decisions():
    clauses = random_cnf(120, 560, seed=2)
    order = tuple(variables_of(clauses))
    searches = set()
    for interval, seed in [(0, 1), (0, 2), (20, 1), (20, 2)]:
        engine = engine_for(
            clauses, seed, vsids_growth=10.0, random_interval=interval, fallback_order=order
        )
        assert engine.run(PLENTY) is Answer.UNSAT
        assert engine.counters()["conflicts"] > 310
        searches.add(tuple(engine.counters().values()))
    assert len(searches) == 3
