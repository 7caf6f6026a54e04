from compiling import explorer_of
from formulas import pigeonhole
from running import PLENTY, engine_for, formula_of, model_of

from engines.answer import Answer
from engines.options import complete

X, Y, Z = 1, 2, 3
F = [[-X, Y, Z], [Y, -Z], [-X, -Y]]
G = [[1, 2, 4], [2, -4], [1, -2, 4], [3, -4]]


def explore_f(**options):
    options = complete({"fallback_order": (-X, X, -Z, Z, -Y, Y), **options})
    return explorer_of(formula_of(F), options, 7)


def choices(explorer):
    assignment = []
    while (literal := explorer.choice(assignment)) is not None:
        assignment.append(literal)
    return assignment


def test_ordered_on_f():
    assert choices(explore_f(branching="ordered", variable_order=(Z, Y, X))) == [-Z, -Y, -X]


def test_static_jeroslow_wang_on_f():
    explorer = explore_f(branching="jw", jw_dynamic=False)
    assert explorer.scores() == {X: 0, -X: 3 / 8, Y: 3 / 8, -Y: 1 / 4, Z: 1 / 8, -Z: 1 / 4}
    assert choices(explorer) == [-X, Y, -Z]


def test_dlis_on_f():
    explorer = explore_f(branching="dlis")
    assert explorer.scores() == {X: 0, -X: 2, Y: 2, -Y: 1, Z: 1, -Z: 1}
    explorer.choice([-X])
    assert explorer.scores() == {Y: 1, -Y: 0, Z: 0, -Z: 1}
    assert choices(explorer) == [-X, -Z, -Y]


def test_vsids_on_g():
    engine = engine_for(G, seed=9, fallback_order=(1, 2, 3, 4))
    assert engine.run(PLENTY) is Answer.SAT
    assert model_of(engine, G) == [-1, 2, 3, 4]
    counters = engine.counters()
    assert (counters["decisions"], counters["conflicts"], counters["learned_literals"]) == (2, 1, 2)


def test_sato_finishes_a_horn_formula_with_its_minimal_model():
    horn = [[1], [-1, 2], [-2, -3, 4], [-4, 5], [-5, -6]]
    engine = engine_for(horn, branching="sato")
    assert engine.run(PLENTY) is Answer.SAT
    assert model_of(engine, horn) == [1, 2, -3, -4, -5, -6]
    assert engine.counters()["decisions"] == 0


def test_minimisation_shortens_learned_clauses():
    for minimise in (False, True):
        engine = engine_for(pigeonhole(6), minimise=minimise)
        assert engine.run(PLENTY) is Answer.UNSAT
        assert (engine.counters()["minimised_literals"] > 0) == minimise
