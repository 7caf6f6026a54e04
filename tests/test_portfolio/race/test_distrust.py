"""Engines that misbehave, planted in forked workers."""

import os
import signal
import struct

import pytest
from formulas import ONE_MODEL, THE_MODEL
from running import wait_until

import portfolio
from engines.answer import Answer
from engines.catalogue import create_engine
from portfolio.race.channels import logs
from portfolio.race.control.losses import Losses
from portfolio.race.control.standings import Standings
from portfolio.race.worker import runner


class Polite:
    """An honest engine that waits for the floor."""

    def __init__(self, engine, floor):
        self.engine, self.floor = engine, floor

    def __getattr__(self, name):
        return getattr(self.engine, name)

    def run(self, ticks):
        return self.engine.run(ticks) if self.floor.exists() else Answer.NOT_YET


@pytest.fixture
def floor(tmp_path, monkeypatch):
    """A file that appears once a crash is known."""
    crash, lose, path = Standings.crash, Losses.lose, tmp_path / "floor"
    monkeypatch.setattr(Standings, "crash", lambda *all: (crash(*all), path.touch()))
    monkeypatch.setattr(Losses, "lose", lambda *all: (lose(*all), path.touch()))
    monkeypatch.setattr("portfolio.race.control.losses.FIRST_PAUSE", 0.01)
    return path


@pytest.fixture
def plant(monkeypatch, floor):
    """Makes `walksat` run as the given function and give the given model."""
    monkeypatch.setenv("PORTFOLIO_START_METHOD", "fork")

    def plant(run, model=b""):
        def create(formula, options, seed, setup):
            engine = Polite(create_engine(formula, options, seed, setup), floor)
            if options["engine"] == "walksat":
                engine.run, engine.model = (lambda ticks: run()), (lambda: model)
            return engine

        monkeypatch.setattr(runner, "create_engine", create)

    return plant


def fail(error):
    raise error


@pytest.mark.parametrize("jobs", [1, 2])
@pytest.mark.parametrize(
    ("run", "model", "cause"),
    [
        (lambda: Answer.SAT, b"\0\1\1", "falsifies clause 3"),
        (lambda: Answer.SAT, b"\0", "1 values for 3 variables"),
        (lambda: Answer.UNSAT, b"", "answered UNSAT"),
        (lambda: fail(KeyError("oops")), b"", "KeyError: 'oops'"),
    ],
)
def test_the_race_goes_on_past_a_liar(plant, caplog, jobs, run, model, cause):
    plant(run, model)
    result = portfolio.solve(ONE_MODEL, jobs=jobs, configs=["walksat", "dlis"])
    assert (result.status, result.model, result.winner) == ("SAT", THE_MODEL, "dlis")
    assert result.workers[0].losses or cause in result.workers[0].error
    assert result.workers[0].losses or result.workers[0].outcome == "crashed"
    assert cause in caplog.text
    with pytest.raises(portfolio.RaceError, match="every worker crashed"):
        portfolio.solve(ONE_MODEL, jobs=jobs, configs=["walksat"])


@pytest.mark.parametrize(
    ("run", "outcome"),
    [(lambda: fail(MemoryError()), "out-of-memory"), (lambda: Answer.GAVE_UP, "gave-up")],
)
def test_no_one_left_is_unknown(plant, run, outcome):
    plant(run)
    result = portfolio.solve(ONE_MODEL, jobs=2, configs=["walksat"])
    assert (result.status, [w.outcome for w in result.workers]) == ("UNKNOWN", [outcome] * 2)


@pytest.mark.parametrize("ending", [signal.SIGKILL, signal.SIGSTOP])
def test_a_worker_struck_in_mid_record_harms_no_other_log(
    monkeypatch, plant, floor, tmp_path, ending
):
    plant(lambda: Answer.NOT_YET)
    write = logs.WorkerLog.write

    def write_half_a_record(self, level, text):
        if not text.startswith("walksat"):
            write(self, level, text)
            # A frozen worker uses up the moment that the race waits for last records.
            return wait_until(lambda: level < 20 or text in (tmp_path / "log").read_text())
        queue = self._handler.queue
        queue._wlock.acquire()
        os.write(queue._writer.fileno(), struct.pack("!i", 1000) + b"half")
        floor.touch()
        os.kill(os.getpid(), ending)

    monkeypatch.setattr(logs.WorkerLog, "write", write_half_a_record)
    monkeypatch.setattr("portfolio.race.control.contest.SECONDS_TO_SETTLE", 0)
    result = portfolio.solve(
        ONE_MODEL, jobs=2, configs=["walksat", "jw"], log_file=tmp_path / "log"
    )
    assert result.model == THE_MODEL
    text = (tmp_path / "log").read_text()
    assert "jw (seed 0): SAT" in text
    assert text.endswith("SAT, from jw\n")
