import signal

import pytest
from hypothesis import HealthCheck, settings
from running import PATIENCE

settings.register_profile(
    "portfolio", derandomize=True, database=None, deadline=None, suppress_health_check=HealthCheck
)
settings.load_profile("portfolio")
# A shell starts a background job with Ctrl-C ignored.
signal.signal(signal.SIGINT, signal.default_int_handler)


@pytest.fixture(params=["fork", "spawn"])
def start_method(request, monkeypatch):
    monkeypatch.setenv("PORTFOLIO_START_METHOD", request.param)
    return request.param


@pytest.fixture
def whole_logs(monkeypatch):
    """A race waits only a moment for its workers' last records."""
    monkeypatch.setattr("portfolio.race.control.coordinator.SECONDS_TO_FLUSH_LOGS", PATIENCE)


def pytest_collection_modifyitems(items):
    # Dask's client leaves threads behind, beside which no worker is forked.
    items.sort(key=lambda item: item.path.parent.name == "cluster")
