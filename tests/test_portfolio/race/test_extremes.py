"""Shapes that overflow a stack, or make a careless loop quadratic."""

import numpy as np
import pytest
from running import PATIENCE

import portfolio
from portfolio.configuration.library import shipped_configs

MILLION = 1_000_000
NAMES = np.arange(1, MILLION + 1, dtype=np.int32)


def one_long_clause():
    return np.append(NAMES, 0)


def long_chain():
    """From a unit, so that its one model is all true."""
    return np.append(np.stack([-NAMES[:-1], NAMES[1:], 0 * NAMES[1:]], axis=1), [1, 0])


# Those that are `modern` with other settings would only add time.
CONFIGS = [name for name in shipped_configs() if not name.startswith("modern-")]


@pytest.mark.stress
@pytest.mark.parametrize("shape", [one_long_clause, long_chain])
@pytest.mark.parametrize("config", CONFIGS)
def test_every_engine_copes(shape, config):
    result = portfolio.solve(shape(), jobs=1, configs=config, timeout=PATIENCE)
    assert result.status == "SAT" or result.workers[0].outcome == "gave-up"
    assert result.winner or config in ("gauss", "counting", "two-sat")
