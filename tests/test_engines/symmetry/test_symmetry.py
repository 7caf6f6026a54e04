"""Finding symmetry and breaking it, held to brute force and to known counts."""

import random
from itertools import combinations, permutations, product
from math import factorial, log2

import naive_sr
import pytest
from designs import ramsey, rectangle_free, zarankiewicz
from formulas import count_models, pigeonhole, random_cnf, satisfies, variables_of
from running import PLENTY, assert_solves, engine_for, formula_of, model_of, proving
from structured import disguised
from symmetric import (
    clique_colouring,
    closure,
    colouring,
    mapped,
    spoilt,
    symmetric_cnf,
    tseitin,
)
from team import PacedTeam, Team
from techniques import EAGER, TALKATIVE, check_proof, solve_and_check

import portfolio
from engines.answer import Answer
from engines.formula import MAX_VARIABLE
from engines.options import complete
from engines.run_setup import Purpose, Setup
from engines.symmetry import looking
from engines.symmetry.branch import LOOKS_IN_ALL, Branch
from engines.symmetry.full_cliques import clauses_of_full_cliques
from engines.symmetry.remainder import Remainder
from engines.symmetry.steps import Steps
from engines.symmetry.storage import Meter
from engines.symmetry.survey import finish, survey_symmetry
from portfolio.configuration.library import shipped_configs

BREAKING = shipped_configs()["modern-symmetry"].options
EAGERLY_BREAKING = {**EAGER, "break_symmetry": True}


def symmetries_by_brute_force(clauses):
    names, formula = variables_of(clauses), set(map(frozenset, clauses))
    signings = list(product((1, -1), repeat=len(names)))
    for order, signs in product(permutations(names), signings):
        images = {name: sign * to for name, sign, to in zip(names, signs, order, strict=True)}
        if all(mapped(clause, images) in formula for clause in formula):
            yield images


def test_every_symmetry_is_found_and_no_other():
    orders = set()
    for seed in range(60):
        rng = random.Random(seed)
        clauses = random_cnf(4 + (seed % 6 == 0), rng.randint(1, 4), seed, rng.choice((2, 3)))
        images = {1: rng.choice((2, -2)), 2: rng.choice((3, -3)), 3: rng.choice((1, -1))}
        generators = [images] * (seed % 3 > 0)
        clauses = [sorted(clause) for clause in closure(set(map(frozenset, clauses)), generators)]
        expected = list(symmetries_by_brute_force(clauses))
        moved = {name for images in expected for name, image in images.items() if image != name}
        found = portfolio.inspect(clauses).symmetry
        assert (round(2**found.order_bits), found.complete) == (len(expected), True), seed
        assert found.moved_variables == len(moved)
        orders.add(len(expected))
    assert len(orders) > 6


PATH = [(vertex, vertex + 1) for vertex in range(6)] + [(2, 7)]


@pytest.mark.parametrize(
    ("clauses", "order", "structures"),
    [
        (pigeonhole(6), factorial(7) * factorial(6), [("rows-and-columns", [7, 6])]),
        (colouring(8, PATH, 5), factorial(5), [("rows", [5])]),
        (ramsey(3, 4, 8), factorial(8), [("graph", [8])]),
        (ramsey(3, 3, 7), 2 * factorial(7), [("graph", [7])]),
        (random_cnf(50, 200, seed=1), 1, []),
    ],
)
def test_structures_are_recognised_under_any_disguise(clauses, order, structures):
    for seed in range(3):
        found = portfolio.inspect(disguised(random.Random(seed), clauses)).symmetry
        assert found.order_bits == pytest.approx(log2(order))
        assert [(one.kind, one.sizes) for one in found.structures] == structures


def swaps_among_sets(things, *point_sets):
    """For sets of points, numbered from 1, what each swap of two points does to them."""
    names = {frozenset(thing): name for name, thing in enumerate(things, 1)}
    swaps = [{a: b, b: a} for points in point_sets for a, b in combinations(points, 2)]
    return [
        {name: names[frozenset(swap.get(p, p) for p in thing)] for thing, name in names.items()}
        for swap in swaps
    ]


GRAPHS = swaps_among_sets(combinations(range(5), 2), range(5))
MATRICES = swaps_among_sets(product(range(3), "abc"), range(3), "abc")
# A truth table of three inputs, under swaps and negations of the inputs, and of the output.
FUNCTIONS = [
    *({row + 1: (row ^ bit) + 1 for row in range(8)} for bit in (1, 2, 4)),
    {2: 3, 3: 2, 6: 7, 7: 6},
    {3: 5, 5: 3, 4: 6, 6: 4},
    {name: -name for name in range(1, 9)},
]


@pytest.mark.parametrize("proves", [False, True], ids=["lex-leader", "cuts"])
@pytest.mark.parametrize(
    ("generators", "variables", "classes"),
    [(GRAPHS, 10, 34), (MATRICES, 9, 36), (FUNCTIONS, 8, 14)],
    ids=["graphs", "matrices", "functions"],
)
def test_no_class_of_models_is_lost(tmp_path, generators, variables, classes, proves):
    """Each class that is found is ruled out, so the last must be found with no other to spare."""
    clauses, found = [[name, -name] for name in range(1, variables + 1)], 0
    while True:
        with (tmp_path / "proof").open("wb") as proof:
            setup = proving(proof, True) if proves else Setup()
            engine = engine_for(clauses, found, setup, break_symmetry=True)
            if engine.run(PLENTY) is Answer.UNSAT:
                break
        model = model_of(engine, clauses)
        assert satisfies(model, clauses)
        clauses += map(sorted, closure([frozenset(-one for one in model)], generators))
        found += 1
    assert found == classes
    assert not proves or portfolio.check(clauses, proof=tmp_path / "proof")


@pytest.mark.parametrize("spoiler", ["none", "a unit", "a cut"])
def test_no_step_rests_on_a_symmetry_that_is_spoilt(spoiler):
    formula = formula_of([[1, 2, 5], [3, 4, 5], [-1, -3], [-2, -4, -5], [1, 3, -5]])
    [swap] = survey_symmetry(formula)[0].generators
    steps = Steps(Remainder(formula, Meter()), None)
    first, second, fifth = 0, 2, 8
    if spoiler == "a unit":
        steps.remainder.fix(second)
    elif spoiler == "a cut":
        steps.remainder.add_cut(second, fifth)
    steps.lead(first, [swap])
    assert steps.taken == (spoiler == "none")


def test_answers_agree_with_brute_force():
    seen = set()
    for seed in range(400):
        clauses = symmetric_cnf(seed, 3)
        if len(variables_of(clauses)) <= 18:
            engine = engine_for(clauses, seed, **EAGERLY_BREAKING)
            assert_solves(engine, clauses)
            answer, counters = solve_and_check(clauses, seed, EAGERLY_BREAKING)
            assert not counters["lex_leader_clauses"]
            steps, ordered = counters["symmetry_steps"], engine.counters()["lex_leader_clauses"]
            seen.add((answer, bool(steps), bool(ordered)))
    assert len(seen) == 6


def test_a_naive_checker_accepts_the_proofs(tmp_path):
    formulas = [pigeonhole(4), ramsey(3, 3, 6), tseitin(6, True, 1), clique_colouring(4, 3, 2)]
    for seed, clauses in enumerate([*formulas, rectangle_free(3, 7, 2)]):
        clauses = disguised(random.Random(seed), clauses)
        with (tmp_path / "proof").open("wb") as file:
            engine = engine_for(clauses, setup=proving(file), break_symmetry=True)
            assert engine.run(PLENTY) is Answer.UNSAT
        proof = (tmp_path / "proof").read_text()
        assert engine.counters()["symmetry_steps"]
        assert naive_sr.refutes(clauses, proof)
        assert not naive_sr.refutes(clauses[: len(clauses) // 2], proof)


@pytest.mark.parametrize(
    "clauses",
    [pigeonhole(20), clique_colouring(11, 8, 7), tseitin(60, True, 1), ramsey(4, 4, 18)],
    ids=["pigeons", "clique colouring", "parity", "ramsey"],
)
def test_what_defeats_resolution_takes_few_conflicts(clauses):
    answer, counters = solve_and_check(disguised(random.Random(1), clauses), 0, BREAKING)
    assert (answer, counters["conflicts"] < 5000) == (Answer.UNSAT, True)


def test_lex_leader_clauses_break_more_than_cuts(tmp_path):
    # At most nine sets of four points among twelve have no pair in common.
    ordered = engine_for(zarankiewicz(10, 12, 4), **BREAKING)
    assert ordered.run(PLENTY) is Answer.UNSAT
    with (tmp_path / "proof").open("wb") as proof:
        cut = engine_for(zarankiewicz(10, 12, 4), setup=proving(proof, True), **BREAKING)
        assert cut.run(2 * ordered.counters()["ticks"]) is Answer.NOT_YET


def test_the_clauses_of_full_cliques_follow_even_if_the_symmetry_is_spoilt():
    derived = []
    for seed in range(150):
        rng = random.Random(seed)
        edges = [pair for pair in combinations(range(5), 2) if rng.random() < 0.6]
        clauses = colouring(5, edges, 3)
        generators = survey_symmetry(formula_of(clauses))[0].generators
        clauses = spoilt(rng, clauses) + [[name, -name] for name in range(1, 16)]
        work = clauses_of_full_cliques(Remainder(formula_of(clauses), Meter()), generators, 1000)
        new = [[(1 + one // 2) * (-1) ** one for one in clause] for clause in finish(work)]
        assert count_models(clauses + new) == count_models(clauses), seed
        derived.append(bool(new and count_models(clauses)))
    assert sum(derived) > 30


def test_full_cliques_refute_the_colouring_of_queens():
    squares = list(product(range(8), repeat=2))
    attacks = [
        (first, second)
        for (first, (a, b)), (second, (c, d)) in combinations(enumerate(squares), 2)
        if a == c or b == d or abs(a - c) == abs(b - d)
    ]
    engine = engine_for(disguised(random.Random(1), colouring(64, attacks, 8)), **BREAKING)
    assert engine.run(20_000_000) is Answer.UNSAT
    # Eight rows, eight columns and two diagonals, each with eight colours.
    assert engine.counters()["full_clique_clauses"] == 18 * 8


@pytest.mark.parametrize("proves", [False, True])
def test_all_branches_reach_the_same_formula(monkeypatch, tmp_path, proves):
    reached = []
    monkeypatch.setattr(Branch, "_start_search", lambda _, additions: reached.append(additions))
    formula = formula_of(disguised(random.Random(1), rectangle_free(6, 6, 3)))
    ways = [(BREAKING, Purpose.SOLVE, PLENTY), (EAGER, Purpose.BREAK_IF_WORTHWHILE, 1)]
    for seed, (options, purpose, ticks) in enumerate(ways):
        branch = Branch(formula, complete(options), seed)
        with (tmp_path / str(seed)).open("wb") as proof:
            branch.set_up((proving(proof, True) if proves else Setup())._replace(purpose=purpose))
            while len(reached) == seed:
                branch.run(ticks)
    assert reached[0] == reached[1] != b""
    assert (tmp_path / "0").read_bytes() == (tmp_path / "1").read_bytes()


def test_branches_share_and_write_one_proof():
    clauses, members = rectangle_free(5, 5, 2), [{**TALKATIVE, "break_symmetry": True}] * 3
    team = Team(clauses, members)
    assert (team.decide(20), team.counters()["imported"] > 0) == (Answer.UNSAT, True)
    first, second = (PacedTeam(random.Random(n), clauses, members).outcome(20) for n in (1, 2))
    assert first == second
    assert (first[0], first[3]["imported"] > 0) == (Answer.UNSAT, True)
    check_proof(clauses, first[2])


@pytest.mark.parametrize("room", [0, 3, 1000])
def test_new_variables_stay_below_the_greatest(room):
    clauses = rectangle_free(4, 4, 2)
    shift = MAX_VARIABLE - room - 32
    clauses = [[one + (shift if one > 0 else -shift) for one in clause] for clause in clauses]
    engine = engine_for(clauses, break_symmetry=True)
    assert_solves(engine, clauses, satisfiable=True)
    assert bool(engine.counters()["lex_leader_clauses"]) == bool(room)


@pytest.mark.parametrize("budget", [1, 2000, 20_000, 100_000])
def test_work_that_is_cut_short_leaves_a_right_answer(monkeypatch, budget):
    monkeypatch.setattr(looking, "TICKS_FOR_ANY_FORMULA", budget)
    monkeypatch.setattr(looking, "TICKS_A_WORD", 0)
    monkeypatch.setattr(looking, "TICKS_A_PIECE", 50)
    for clauses in (pigeonhole(4), pigeonhole(4)[1:], ramsey(3, 3, 5), ramsey(3, 3, 6)):
        engine = engine_for(clauses, break_symmetry=True)
        assert_solves(engine, clauses)
        answer, _ = solve_and_check(clauses, 0, {"break_symmetry": True})
        assert (answer is Answer.SAT) == bool(count_models(clauses))


@pytest.mark.parametrize(
    "clauses",
    [
        [list(range(1, 5000)), list(range(-1, -5000, -1))],
        [[sign * name, sign * (name + 1)] for name in range(1, 5000, 2) for sign in (1, -1)],
        tseitin(600, True, 1),
    ],
    ids=["all alike", "many parts", "parity"],
)
def test_the_work_is_bounded(monkeypatch, clauses):
    monkeypatch.setattr(looking, "TICKS_FOR_ANY_FORMULA", 0)
    monkeypatch.setattr(looking, "TICKS_A_WORD", 20)
    formula = formula_of(clauses)
    branch = Branch(formula, BREAKING, 0)
    while branch._work:
        branch.run(1)
    most = LOOKS_IN_ALL * looking.ticks_to_look(formula) + looking.TICKS_A_PIECE
    assert branch._meter.ticks < 1.2 * most
    assert not portfolio.inspect(clauses).symmetry.complete


def test_a_specialist_soon_leaves_a_formula_with_little_symmetry():
    formula = formula_of([*random_cnf(2000, 8400, seed=1), [1, 2001, 2002], [2, -2001, -2002]])
    branch = Branch(formula, BREAKING, 0)
    branch.set_up(Setup(Purpose.BREAK_IF_WORTHWHILE))
    assert branch.run(PLENTY) is Answer.GAVE_UP
    assert branch.counters()["ticks"] < 20 * formula.size
