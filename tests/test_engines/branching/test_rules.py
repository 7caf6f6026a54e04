"""Each rule against a naive restatement of its definition."""

import random
from collections import Counter
from fractions import Fraction

import pytest
from compiling import explorer_of
from formulas import random_cnf, small_formulas, variables_of
from hypothesis import given, settings
from hypothesis import strategies as st
from running import PLENTY, engine_for, formula_of, model_of
from textbook import TextbookCdcl, open_clauses, propagated

from engines.answer import Answer
from engines.options import complete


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


def moms(clauses, assignment, literal):
    left = [clause for clause in open_clauses(clauses, assignment) if clause]
    return sum(literal in clause and len(clause) == min(map(len, left)) for clause in left)


def mams(clauses, assignment, literal):
    return dlis(clauses, assignment, literal) + moms(clauses, assignment, -literal)


def shuffled_literals(clauses, rng):
    order = [sign * variable for variable in variables_of(clauses) for sign in (1, -1)]
    rng.shuffle(order)
    return order


def explorer_for(clauses, seed=1, **options):
    return explorer_of(formula_of(clauses), complete(options), seed)


def wandering(order, rng, steps=8):
    """Partial assignments that grow and shrink, each with its unassigned literals."""
    assignment = []
    for _ in range(steps):
        yield assignment, [x for x in order if x not in assignment and -x not in assignment]
        if rng.random() < 0.4:
            del assignment[rng.randint(0, len(assignment)) :]
        for literal in rng.sample(order, min(3, len(order))):
            if literal not in assignment and -literal not in assignment:
                assignment.append(literal)


RULES = {
    "moms": (moms, {"branching": "moms"}),
    "mams": (mams, {"branching": "mams"}),
    "jw-static-two-sided": (
        static_jw,
        {"branching": "jw", "jw_dynamic": False, "jw_two_sided": True},
    ),
    "dlis": (dlis, {"branching": "dlis"}),
    "jw": (jw, {"branching": "jw"}),
    "jw-static": (static_jw, {"branching": "jw", "jw_dynamic": False}),
    "jw-two-sided": (jw, {"branching": "jw", "jw_two_sided": True}),
    "sato": (sato, {"branching": "sato"}),
}


@pytest.mark.parametrize("name", RULES)
@settings(max_examples=40)
@given(clauses=small_formulas, seed=st.integers(0, 2**32))
def test_scores_and_choice_along_a_wandering_assignment(name, clauses, seed):
    score, options = RULES[name]
    rng = random.Random(seed)
    order = shuffled_literals(clauses, rng)
    explorer = explorer_for(clauses, fallback_order=order, **options)
    for assignment, free in wandering(order, rng):
        scores = {literal: score(clauses, assignment, literal) for literal in free}
        if name.endswith("two-sided"):
            best = max(free, key=lambda x: scores[x] + scores[-x], default=None)
            best = -best if best and scores[-best] > scores[best] else best
        else:
            best = max(free, key=scores.get, default=None)
        if name == "sato" and not any(scores.values()):
            best = None
        assert explorer.choice(assignment) == best
        assert explorer.scores() == scores


@given(clauses=small_formulas, seed=st.integers(0, 2**32))
def test_up(clauses, seed):
    rng = random.Random(seed)
    order = shuffled_literals(clauses, rng)
    explorer = explorer_for(clauses, branching="up", fallback_order=order)
    for start, _ in wandering(order, rng):
        assignment = propagated(clauses, start[: len(start) // 2])
        if assignment is None:
            continue
        scores = {}
        for literal in order:
            if literal not in assignment and -literal not in assignment:
                after = propagated(clauses, [*assignment, literal])
                scores[literal] = len(after) - len(assignment) - 1 if after else len(order) // 2
        assert explorer.choice(assignment) == max(scores, key=scores.get, default=None)
        assert explorer.scores() == scores


@given(clauses=small_formulas, seed=st.integers(0, 2**32), sign=st.sampled_from([1, -1]))
def test_ordered(clauses, seed, sign):
    rng = random.Random(seed)
    names = variables_of(clauses)
    listed = rng.sample([*names, 999], rng.randint(0, len(names)))
    explorer = explorer_for(
        clauses, seed, branching="ordered", variable_order=listed, first_sign=sign > 0
    )
    for assignment, free in wandering(shuffled_literals(clauses, rng), rng):
        expected = next((sign * name for name in listed + names if name in free), None)
        assert explorer.choice(assignment) == expected


@given(clauses=small_formulas, seed=st.integers(0, 2**32))
def test_three_clause(clauses, seed):
    rng = random.Random(seed)
    order = shuffled_literals(clauses, rng)
    counts = Counter(abs(x) for c in open_clauses(clauses, []) if len(c) == 3 for x in c)
    explorer = explorer_for(clauses, seed, branching="three-clause", fallback_order=order)
    for assignment, free in wandering(order, rng):
        choice = explorer.choice(assignment)
        assert (choice is None) == (not free)
        if free:
            assert counts[abs(choice)] == max(counts[abs(literal)] for literal in free)
            assert free.index(choice) < free.index(-choice)


def test_three_clause_breaks_ties_at_random():
    explorers = [
        explorer_for([[1, 2, 3], [4, 5]], seed, branching="three-clause", fallback_order=[1, 2, 3])
        for seed in range(40)
    ]
    assert {explorer.choice([]) for explorer in explorers} == {1, 2, 3}


def test_random_is_uniform_over_the_unassigned_literals():
    rng = random.Random(1)
    order = shuffled_literals([range(1, 13)], rng)
    explorer = explorer_for([order[::2], order[1::2]], branching="random")
    for assignment, free in wandering(order, rng):
        drawn = Counter(explorer.choice(assignment) for _ in range(400 * len(free)))
        assert set(drawn) == set(free)
        assert all(300 < count < 500 for count in drawn.values())


@pytest.mark.parametrize("name", ["chaff", "vsids", "vmtf"])
@given(seed=st.integers(0, 2**32))
def test_rules_that_follow_conflicts(name, seed):
    rng = random.Random(seed)
    clauses = [list(range(1, 13))]
    order = shuffled_literals(clauses, rng)
    explorer = explorer_for(
        clauses, branching=name, fallback_order=order, chaff_interval=3, vsids_growth=2.0
    )
    scores = dict.fromkeys(order, 0)
    queue = list(dict.fromkeys(map(abs, order)))
    conflicts = 0
    for assignment, free in wandering(order, rng, steps=20):
        choice = explorer.choice(assignment)
        if name == "vmtf":
            assert choice == next((variable for variable in queue if variable in free), None)
        else:
            best = max(free, key=scores.get, default=None)
            assert choice == (best and (best if name == "chaff" else abs(best)))
            assert explorer.scores() == {literal: scores[literal] for literal in free}
        learned = [-literal for literal in rng.sample(assignment, len(assignment) // 2)]
        explorer.learn(learned)
        conflicts += 1
        queue.sort(key=lambda variable: variable not in map(abs, learned))
        for literal in order:
            if name == "chaff":
                scores[literal] = (scores[literal] + (literal in learned)) / (
                    1 + (conflicts % 3 == 0)
                )
            else:
                scores[literal] += 2**conflicts * (literal in learned or -literal in learned)


def test_chaff_survives_rescaling():
    explorer = explorer_for([[1, 2, 3]], branching="chaff", chaff_interval=1)
    for _ in range(1500):
        explorer.learn([2, -3])
    explorer.learn([-3])
    assert (explorer.choice([]), explorer.scores()[-3], explorer.scores()[2]) == (-3, 1, 0.5)


@pytest.mark.parametrize("shallow", ["moms", "jw", "dlis"])
def test_adaptive_settles_on_the_rule_with_shallow_conflicts(shallow):
    # Each rule has its own first choice here, which tells who is in charge.
    clauses = [[1, 10], *([2, a, a + 1] for a in range(11, 17, 2))]
    clauses += [[3, a, a + 1, a + 2, a + 3] for a in range(20, 36, 4)]
    explorer = explorer_for(
        clauses, engine="dpll", branching="adaptive", adaptive_interval=1, fallback_order=[1]
    )
    turns = Counter()
    for _ in range(200):
        rule = {1: "moms", 2: "jw", 3: "dlis"}[explorer.choice([])]
        turns[rule] += 1
        for depth in range(1 if rule == shallow else 8):
            explorer.choice(range(20, 21 + depth))
        explorer.learn([])
    assert len(turns) == 3
    assert turns[shallow] > 160


def test_jeroslow_wang_tells_very_long_clauses_apart():
    clauses = [list(range(1, 81)), list(range(81, 160))]
    explorer = explorer_of(formula_of(clauses), complete({"branching": "jw"}), 0)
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


@pytest.mark.stress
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
