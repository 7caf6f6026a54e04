"""`solve --cubes`, `split` and `estimate`, and what the screen says of cubes."""

import gzip
import json
from dataclasses import asdict

import pytest
from formulas import ONE_MODEL, THE_MODEL, dimacs, gzipped, van_der_waerden, write_dimacs
from running import portfolio_command, printed_model

import portfolio
from engines.cubes.tasks import Comparison
from portfolio.api.estimating import estimate_from
from portfolio.cli.estimate import _as_text
from portfolio.cli.layout import cube_phrases
from portfolio.race.cubes.forecast import Bounds
from portfolio.race.cubes.outlook import Outlook
from portfolio.result import Cost, Cubes

HARD = van_der_waerden(4, 5, 55)
PLAIN = {"configs": "vsids-luby", "jobs": 1}


def test_the_cubes_of_split_solve_the_formula_here_and_as_icnf(tmp_path):
    formula, cubes = write_dimacs(tmp_path, HARD), tmp_path / "cubes"
    cubes.write_text("a 1 0\na -1 0\n")
    done = portfolio_command("split", formula, "-o", cubes, "-n", 40)
    assert (done.returncode, done.stdout) == (0, f"c {cubes}: 40 cubes\n")
    rows = [list(map(int, line.split()[1:-1])) for line in cubes.read_text().splitlines()]
    assert rows == portfolio.split(HARD, n=40)
    done = portfolio_command(formula, "--cubes", cubes, "--verify", "--json", "-j", 1)
    answer = json.loads(done.stdout)
    assert (done.returncode, answer["verified"], answer["cubes"]["open"]) == (20, True, 0)
    script = "p inccnf\n" + dimacs(HARD).partition("\n")[2] + cubes.read_text()
    assert portfolio_command("-q", input=script).returncode == 20


def test_split_replaces_only_cubes(tmp_path):
    formula = write_dimacs(tmp_path, HARD)
    (script := tmp_path / "both").write_text("p inccnf\n1 2 0\na 1 0\n")
    refused = {formula: "is the input", script: "is a formula", tmp_path / "no/x": "cannot write"}
    for output, cause in refused.items():
        with pytest.raises(portfolio.PortfolioError, match=cause):
            portfolio.split(formula, output=output)
    portfolio.split(formula, n=1, output=script, force=True)
    assert script.read_text() == "a 0\n"
    with pytest.raises(portfolio.PortfolioError, match="is the input"):
        portfolio.solve(formula, cubes=script, proof=script, force=True)
    for _ in range(2):
        portfolio.split(formula, n=1, output=tmp_path / "cubes.gz")
    assert gzip.decompress((tmp_path / "cubes.gz").read_bytes()) == b"a 0\n"


@pytest.mark.parametrize("cubes", [[], [[]], [[1], [-2, 3]], [[1, -1], [1, 1]], iter([(3,)])])
def test_what_the_cubes_leave_out_is_solved_too(cubes):
    assert portfolio.solve(ONE_MODEL, cubes=cubes, **PLAIN).model == THE_MODEL


def test_with_cubes_every_clause_of_icnf_counts_and_there_is_one_answer():
    script = "p inccnf\n1 2 0\na 1 0\n-1 0\na -2 4 0\n-2 -3 0\n"
    done = portfolio_command("solve", "-", "--cubes", "-", "-q", "--strict", input=script)
    assert (done.returncode, done.stderr, done.stdout.count("s ")) == (10, "", 1)
    assert printed_model(done.stdout) == [*THE_MODEL, -4]


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("a 1 0\na 2 9 0\n", "line 2: a variable is past the formula's 3 variables"),
        ("a 1 0\na 2", "line 2: the file ends inside a clause"),
        ("a 1\na 2 0\n", "line 1: the closing 0 is missing"),
        ("c cubes\na 1 y 0\n", "line 2: 'y' is not a literal"),
        (dimacs(ONE_MODEL), "line 2: the file has clauses but no cube"),
    ],
)
def test_a_bad_file_of_cubes_is_refused_by_its_line(tmp_path, text, cause):
    (path := tmp_path / "cubes").write_text(text)
    with pytest.raises(portfolio.FormulaError, match=f"cubes: {cause}"):
        portfolio.solve(ONE_MODEL, cubes=path)


def test_cubes_may_be_packed_or_saved_on_windows(tmp_path):
    (path := tmp_path / "cubes").write_bytes(gzipped("a 1 0\r\na -1 0".encode("utf-16")))
    assert portfolio.solve(HARD, cubes=path, strict=True, **PLAIN).cubes.refuted


def test_bad_choices_are_named(tmp_path, caplog):
    with pytest.raises(ValueError, match="split must be"):
        portfolio.solve(ONE_MODEL, split=True)
    with pytest.raises(portfolio.FormulaError, match=r"cubes\[1\] holds 0"):
        portfolio.solve(ONE_MODEL, cubes=[[1], [2, 0]])
    (lineup := tmp_path / "mine.toml").write_text('members = ["modern"]\nsplit = "yes"\n')
    with pytest.raises(portfolio.ConfigError, match="line 2: split must be"):
        portfolio.solve(ONE_MODEL, lineup=lineup)
    portfolio.solve(ONE_MODEL, configs="walksat", split="always", jobs=1)
    assert "only CDCL members take cubes" in caplog.text


def test_an_estimate_of_an_easy_formula_is_its_answer(tmp_path):
    done = portfolio_command(
        "estimate", write_dimacs(tmp_path, HARD), "--json", "-j", 64, "-t", "9m"
    )
    found = json.loads(done.stdout)
    assert (done.returncode, found["status"], found["jobs"]) == (0, "UNSAT", 64)
    assert 0 < found["low"] < found["core_seconds"] < found["high"] and found["seconds"]


def test_an_estimate_with_no_time_tells_nothing():
    found = portfolio.estimate(van_der_waerden(5, 6, 206), timeout=1e-9, jobs=2)
    assert list(asdict(found).values()) == ["UNKNOWN", None, None, None, None, 2]
    assert _as_text(found) == ["cannot tell"]


def estimate_after(ticks, wholes=(), counters=None, jobs=64):
    """Of a survey of 100 core-seconds, in which a tick took a microsecond."""
    comparisons = [Comparison(100, whole) for whole in wholes]
    outlook = Outlook(Cubes(9, 9, 0), ticks and Bounds(*ticks), None, 0, 1e-6, comparisons)
    fields = "mine", 0, "cancelled", 0, 0, 0, 0, 0, 0, 0, counters or {}, None
    worker = portfolio.WorkerReport(*fields, _cost=Cost(100, 100))
    result = portfolio.Result(portfolio.Status.UNKNOWN, None, 50, [worker], _outlook=outlook)
    return estimate_from(result, jobs, is_random=bool(counters))


def test_an_estimate_gives_a_figure_only_where_splitting_pays():
    far = 5e10, 1.3e11, 6.5e11
    assert _as_text(estimate_after(far, [100, 100, 90, 20])) == [
        "about 40 core-hours, between 15 and 200",
        "on 64 jobs: about 37 minutes",
    ]
    only_bounds = ["cannot tell: at least 50 core-seconds, and at most about 8.3 core-days"]
    for wholes in ([], [100, 30, 50]):
        assert _as_text(estimate_after(far, wholes)) == only_bounds
    assert estimate_after((1e9, 1.3e11, 6.5e11), [100] * 9).core_seconds is None
    assert estimate_after((5e8, 1e9, 2e9)).core_seconds
    assert _as_text(estimate_after(None)) == ["cannot tell: at least 50 core-seconds"]


def test_on_a_random_formula_lookahead_counts_until_there_are_many_jobs():
    ticks, tenth = (5e9, 1e10, 2e10), {"tree_done": 2**30 // 10}
    few, many = (estimate_after(ticks, [100] * 3, tenth, jobs) for jobs in (2, 64))
    assert few.core_seconds < 1000 < 10_000 < many.core_seconds < 12_000


@pytest.mark.parametrize(
    ("seconds", "told"),
    [
        (None, "time left unknown"),
        ((0, 4000), "up to 67 minutes left"),
        ((22, 170), "22 seconds to 2.8 minutes left"),
        ((8000, 90_000), "2.2 to 25 hours left"),
    ],
)
def test_progress_words_the_cubes(seconds, told):
    race = portfolio.RaceProgress(*[0] * 12, Cubes(1234567, 8, 0.99999), seconds)
    assert cube_phrases(race) == ["1235k cubes refuted", "8 open", "99.9% done", told]
