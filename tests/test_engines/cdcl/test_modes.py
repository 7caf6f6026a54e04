"""How a search divides its time among its modes."""

from collections import Counter
from itertools import groupby

import pytest
from compiling import explorer_module
from formulas import endless
from running import engine_for

from engines.answer import Answer

SWITCHING = {"mode_switching": True, "mode_interval": 20}


def modes_in_turns(*glues):
    explorer, engine = explorer_module(), engine_for(endless(), **SWITCHING)
    modes = []
    while engine.counters()["mode_switches"] < 24:
        if glues:
            explorer.pretend_glues(engine, *glues)
        assert engine.run(2000) is Answer.NOT_YET
        modes.append(explorer.mode_of(engine))
    return modes


def shares_of(modes):
    return {mode: turns / len(modes) for mode, turns in Counter(modes).items()}


@pytest.mark.stress
def test_focused_mode_gets_little_of_a_random_formula():
    modes = modes_in_turns()
    assert [mode for mode, _ in groupby(modes)] == ["focused", "agile", "stable"] * 8 + ["focused"]
    assert shares_of(modes)["focused"] < 0.2


@pytest.mark.stress
@pytest.mark.parametrize(
    ("glues", "most"),
    [((30, 5, 30), "focused"), ((30, 10, 10), "agile"), ((10, 10, 30), "stable")],
)
def test_time_goes_to_the_modes_with_low_glue(glues, most):
    shares = shares_of(modes_in_turns(*glues))
    assert max(shares, key=shares.get) == most
    assert shares["stable"] > 0.3
