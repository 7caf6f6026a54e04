"""The limits and defaults that a shared server sets."""

import re
import resource
from pathlib import Path

import pytest
from formulas import ONE_MODEL, endless, pigeonhole, write_dimacs
from running import portfolio_command, racing

import portfolio
from portfolio.durations import parse_duration, spell_duration


def limited(kind, soft, hard):
    return lambda: resource.setrlimit(kind, (soft, hard))


def test_the_soft_limit_on_open_files_is_raised(tmp_path):
    arguments = "solve", write_dimacs(tmp_path, pigeonhole(4)), "-j40", "-v", "--verify"
    done = portfolio_command(*arguments, preexec_fn=limited(resource.RLIMIT_NOFILE, 40, 400))
    assert done.returncode == 20
    done = portfolio_command(*arguments, preexec_fn=limited(resource.RLIMIT_NOFILE, 40, 100))
    assert (done.returncode, "started in process" in done.stderr) == (1, False)
    assert re.search(r"40 jobs need \d+ more open files than `ulimit -Hn` allows", done.stderr)


def test_the_limit_on_file_sizes_is_named(tmp_path):
    arguments = "solve", write_dimacs(tmp_path, pigeonhole(4)), "-j2", "-cmodern"
    done = portfolio_command(*arguments, preexec_fn=limited(resource.RLIMIT_FSIZE, 10**5, 10**5))
    assert done.returncode == 20
    assert "`ulimit -f`" in done.stderr


@pytest.mark.parametrize("inherited", [0, 700])
def test_workers_are_killed_before_their_coordinator(tmp_path, inherited):
    def score_of(pid):
        return Path(f"/proc/{pid}/oom_score_adj")

    score = max(inherited, int(score_of("self").read_text()))
    how = {"preexec_fn": lambda: score_of("self").write_text(str(score))}
    with racing(write_dimacs(tmp_path, endless()), 1, **how) as (_, [worker]):
        assert int(score_of(worker).read_text()) == min(score + 500, 1000)


def test_the_environment_sets_the_jobs(tmp_path, monkeypatch):
    def jobs_of(**keywords):
        return len({worker.job for worker in portfolio.solve(pigeonhole(3), **keywords).workers})

    for jobs in (5, 3):
        monkeypatch.setenv("PORTFOLIO_JOBS", f" {jobs}")
        assert (jobs_of(), jobs_of(configs="jw"), jobs_of(jobs=2)) == (jobs, jobs, 2)
    formula, db = write_dimacs(tmp_path, ONE_MODEL), tmp_path / "db"
    assert portfolio_command("solve", formula, "--trace").returncode == 10
    refused = portfolio_command("bench", formula, "--db", db, "--lineup-jobs", 4)
    assert "more than --jobs" in refused.stderr
    portfolio.bench(formula, db, configs=["jw", "dlis", "sato", "moms"])
    assert len(portfolio.tune(db).members) == 3


def test_the_environment_sets_the_memory(tmp_path, monkeypatch):
    formula = write_dimacs(tmp_path, [[1, 2]] * 100_000)
    monkeypatch.setenv("PORTFOLIO_MEMORY", "1M")
    for call in (portfolio.solve, portfolio.inspect, lambda f: portfolio.check(f, model=[1])):
        with pytest.raises(portfolio.FormulaError, match="memory limit of 1 MiB"):
            call(formula)
    assert portfolio.solve(formula, memory="1G")


@pytest.mark.parametrize("name", ["PORTFOLIO_JOBS", "PORTFOLIO_MEMORY"])
@pytest.mark.parametrize("value", ["0", "many", "-1"])
def test_a_bad_default_is_named(monkeypatch, name, value):
    monkeypatch.setenv(name, value)
    for call in (portfolio.solve, portfolio.Solver):
        with pytest.raises(portfolio.ConfigError, match=name):
            call(ONE_MODEL)
    monkeypatch.setenv(name, "")
    assert portfolio.solve(ONE_MODEL)


def test_durations(tmp_path):
    assert set(map(parse_duration, ["5400", "5.4e3", "90m", "1.5h", "1H 30 m", ".0625d"])) == {5400}
    assert list(map(spell_duration, [59.9, 61, 3720, 93600])) == ["59s", "1m01s", "1h02m", "1d02h"]
    for bad in ("", "h", "5ms", "-1h", "1h30", "nan", "1,5h", "2 weeks"):
        with pytest.raises(ValueError, match=r"timeout: .* is not a number of seconds"):
            portfolio.solve(ONE_MODEL, timeout=bad)
    assert portfolio.Solver(ONE_MODEL).solve(timeout="1h")
    assert portfolio.solve(ONE_MODEL, checkpoint=tmp_path / "c", checkpoint_every="1m")
    formula, db = write_dimacs(tmp_path, ONE_MODEL), tmp_path / "db"
    assert portfolio_command("solve", formula, "-t", "2d").returncode == 10
    assert portfolio_command("solve", formula, "-t", "0h").returncode == 0
    portfolio_command("bench", formula, "--db", db, "-cjw", "-t", "2m")
    assert (portfolio.report(db).timeout, portfolio.report(db, timeout="1m").timeout) == (120, 60)
