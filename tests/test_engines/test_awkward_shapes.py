"""No step may take time in the square of a formula's size, since no limit can interrupt it.

Each engine gets a budget in proportion to the formula, in short turns. A step that is quadratic
shows as a turn that overruns, if it counts its ticks. If it does not, it runs out of CPU time.
"""

import multiprocessing
import resource

import pytest
from awkward import SHAPES
from running import formula_of
from team import Team

from engines.answer import Answer
from engines.catalogue import ENGINES, RULES, create_engine
from engines.options import complete
from engines.symmetry import survey
from engines.symmetry.storage import Meter
from portfolio.configuration.library import shipped_configs
from portfolio.inspection import inspect_formula

TURN, TICKS_A_WORD = 100_000, 10
# Quadratic work grows a hundredfold.
MOST_GROWTH = 25
# A few steps have a fixed budget, which only the larger formula may fill.
FIXED_BUDGET = 15_000_000
MODERN = shipped_configs()["modern"].options
OPTIONS = {
    **{name: complete({"engine": name}) for name, kind in ENGINES.items() if not kind.guest},
    **{f"rule {name}": complete({"branching": name}) for name in RULES},
    "modern": MODERN,
    "branch": shipped_configs()["modern-symmetry"].options,
}


def work_of(engine):
    counters = engine.counters()
    return counters["ticks"] + counters["hidden_ticks"]


def longest_turn(engines, budget):
    longest = 0
    while sum(map(work_of, engines)) < budget * len(engines):
        for engine in engines:
            before, answer = work_of(engine), engine.run(TURN)
            longest = max(longest, work_of(engine) - before)
            if answer is not Answer.NOT_YET:
                return longest
    return longest


def measure(shape, size):
    formula, meter = formula_of(SHAPES[shape](size)), Meter()
    budget = TICKS_A_WORD * formula.size
    work = {
        name: longest_turn([create_engine(formula, options, 0)], budget)
        for name, options in OPTIONS.items()
    }
    work["team"] = longest_turn(Team([], [MODERN] * 2, led=True, formula=formula).engines, budget)
    survey.Meter = lambda: meter
    inspect_formula(formula)
    survey.survey_symmetry(formula)
    return work, meter.ticks


def measure_in_time(shape, size, pipe):
    resource.setrlimit(resource.RLIMIT_CPU, (120, 120))
    pipe.send(measure(shape, size))


def measure_apart(shape, size):
    """A pool would start threads, and a fork beside one may inherit the sanitizer's lock, held."""
    context = multiprocessing.get_context("fork")
    answers, pipe = context.Pipe(duplex=False)
    process = context.Process(target=measure_in_time, args=(shape, size, pipe))
    with answers:
        with pipe:
            process.start()
        figures = answers.recv()
    process.join()
    return figures


def compare(shape, size):
    small, small_look = measure_apart(shape, size)
    large, large_look = measure_apart(shape, 10 * size)
    most = {name: MOST_GROWTH * max(work, TURN) + FIXED_BUDGET for name, work in small.items()}
    assert {name: (small[name], work) for name, work in large.items() if work > most[name]} == {}
    assert large_look <= MOST_GROWTH * small_look + FIXED_BUDGET


@pytest.mark.parametrize("shape", ["two_wide_ands", "wide_and_or", "wide_clause_then_units"])
def test_work_grows_as_the_formula_does(shape):
    compare(shape, 5000)


@pytest.mark.stress
@pytest.mark.parametrize("shape", SHAPES)
def test_work_grows_as_each_shape_does(shape):
    compare(shape, 3000)
