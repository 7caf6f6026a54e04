import gzip
import json
import resource
import sys

import numpy as np
import pytest
from formulas import ONE_MODEL, endless, write_dimacs
from running import portfolio_command, racing, solve_until

import portfolio
from portfolio.race.control import watch
from portfolio.sizes import parse_size


def large_and_hard(clauses=1_000_000):
    rng = np.random.default_rng(0)
    rows = rng.integers(1, clauses // 5, (clauses, 4)) * rng.choice((1, -1), (clauses, 4))
    rows[:, 3] = 0
    return rows


def holding(megabytes, name):
    code = f"import time; held = b'x' * ({megabytes} << 20); time.sleep(600)"
    return {"name": name, "command": [sys.executable, "-c", code]}


def outcomes(result):
    return [worker.outcome for worker in result.workers]


def dropped(count):
    return lambda workers: sum(one.outcome == "out-of-memory" for one in workers) >= count


def test_sizes():
    sizes = ["8G", "8g", "8 GiB", "8192MB", "0.0078125T", 2**33, str(2**33), np.int64(2**33)]
    assert set(map(parse_size, sizes)) == {2**33}
    for bad in ("", "lots", "-1G", "8", "8X", "1e3G", 0, 1.5, True):
        with pytest.raises((TypeError, ValueError), match="memory must be"):
            portfolio.solve(ONE_MODEL, memory=bad)
    assert portfolio_command("solve", "-", "--memory", "8").returncode == 2


def test_only_as_many_start_as_fit(caplog, start_method):
    result = solve_until(
        lambda workers: all(worker.conflicts for worker in workers),
        large_and_hard(),
        jobs=16,
        configs="modern",
        memory="330M",
    )
    assert outcomes(result) == ["cancelled"] * 2
    assert "only 2 of 16 workers fit in 330 MiB" in caplog.text


def test_members_that_do_not_fit_are_named(caplog):
    result = portfolio.solve(ONE_MODEL, jobs=1, lineup="classic", memory="30M")
    assert result.status == "SAT"
    assert "left out: sato, walksat" in caplog.text


def test_near_the_limit_the_last_job_goes(caplog):
    guests = [holding(100, name) for name in "abc"]
    result = solve_until(dropped(1), ONE_MODEL, jobs=3, configs=guests, memory="280M")
    assert outcomes(result) == ["cancelled", "cancelled", "out-of-memory"]
    assert "c (seed 0) was dropped to free memory: the race is at its limit of 280" in caplog.text


def test_a_hog_goes_first():
    configs = [holding(400, "hog"), "vsids-luby"]
    result = solve_until(dropped(1), endless(), jobs=2, configs=configs, memory="200M")
    assert outcomes(result) == ["out-of-memory", "cancelled"]


def test_when_the_machine_runs_short_one_that_can_refute_stays(monkeypatch):
    monkeypatch.setattr(watch, "free_memory", lambda: 0)
    result = solve_until(dropped(2), endless(), jobs=3, configs=["walksat", "probsat", "jw"])
    assert outcomes(result) == ["out-of-memory", "out-of-memory", "cancelled"]


def test_when_even_one_does_not_fit():
    result = portfolio.solve(large_and_hard(), jobs=1, configs="modern", memory="50M")
    assert (result.status, outcomes(result)) == ("UNKNOWN", ["out-of-memory"])


@pytest.mark.stress
def test_a_failed_allocation_ends_the_worker_cleanly(tmp_path):
    def limit_data():
        resource.setrlimit(resource.RLIMIT_DATA, (80 << 20, 80 << 20))

    formula = write_dimacs(tmp_path, large_and_hard()[:, :3].tolist())
    done = portfolio_command("solve", formula, "-j1", "-cmodern", "--json", preexec_fn=limit_data)
    assert [worker["outcome"] for worker in json.loads(done.stdout)["workers"]] == ["out-of-memory"]
    assert done.stderr == "warning: modern (seed 0) ran out of memory\n"


@pytest.mark.parametrize("filler", [b"1 2 0\n", b"c\n", b" "])
def test_a_file_that_unpacks_past_the_limit_is_refused(tmp_path, filler):
    """In full it is over ten gigabytes."""
    (tmp_path / "bomb.gz").write_bytes(gzip.compress(gzip.compress(filler * 2**22) * 3000))
    done = portfolio_command("solve", tmp_path / "bomb.gz", "--memory", "50M")
    assert (done.returncode, done.stdout, done.stderr.count("\n")) == (1, "", 1)
    assert "bomb.gz: " in done.stderr
    assert "memory limit of 50 MiB" in done.stderr


def test_endless_clauses_are_refused():
    with pytest.raises(portfolio.FormulaError, match="memory limit of 2 MiB"):
        portfolio.solve(iter(lambda: [1, 2], None), memory="2M")


def test_memory_follows_the_variables_used(tmp_path):
    top = 2**28 - 1
    clauses = [[name + (top - 900) * (1 if name > 0 else -1) for name in c] for c in endless()]
    with racing(write_dimacs(tmp_path, clauses), 8, "--json") as (process, _):
        process.terminate()
        workers = json.loads(process.stdout.read())["workers"]
    assert 0 < max(worker["peak_memory"] for worker in workers) < 8e7
