import pytest
import textbook
from formulas import endless
from running import engine_for

from engines.cdcl.restarts import luby


def test_luby_sequence():
    assert [luby(index) for index in range(1, 16)] == [1, 1, 2, 1, 1, 2, 4, 1, 1, 2, 1, 1, 2, 4, 8]
    assert all(luby(index) == textbook.luby(index) for index in range(1, 3000))


@pytest.mark.parametrize(
    ("restarts", "gaps"),
    [
        ("fixed", [100] * 6),
        ("geometric", [100, 150, 225, 338, 507]),
        ("luby", [100, 100, 200, 100, 100, 200, 400, 100]),
    ],
)
def test_conflicts_between_restarts(restarts, gaps):
    engine = engine_for(endless(), restarts=restarts)
    last = 0
    for number, gap in enumerate(gaps, 1):
        while engine.counters()["restarts"] < number:
            engine.run(1)
        # A restart waits for a run of conflicts to end.
        assert gap <= engine.counters()["conflicts"] - last < gap + 15
        last = engine.counters()["conflicts"]
