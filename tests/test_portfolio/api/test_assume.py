"""`solve` under assumptions, and on iCNF."""

import gzip
import json
from collections import Counter

import pytest
from formulas import dimacs, endless, pigeonhole, satisfies, write_dimacs
from running import portfolio_command, printed_model

import portfolio
from portfolio.cli.answer import exit_status
from portfolio.deadline import Deadline
from portfolio.dimacs.reader import read_input
from portfolio.dimacs.scanner import Scanner
from portfolio.dimacs.tolerance import Strictness, Tolerance
from portfolio.race.worker.runner import Runner

CHAIN = [[1, 2], [-1, 3], [-2, 3]]
SCRIPT = "c a comment\np inccnf\n1 2 0\na -1 0\n-2 3 0 a 4 -3 -1 0\na 0\n-3 0\n-1 0\na 5 0\n"


def units(literals):
    return [[literal] for literal in literals]


@pytest.mark.parametrize(
    "keywords",
    [{}, {"memory": "1G"}, {"configs": "dlis"}, {"deterministic": True, "memory": "1G"}],
)
def test_a_core_names_the_assumptions_to_blame(keywords):
    result = portfolio.solve(CHAIN, assume=[7, -3, -3, 1], jobs=1, **keywords)
    assert (result.status, result.core, result.model) == ("UNSAT", [-3], None)
    result = portfolio.solve(CHAIN, assume=(-1, -5), jobs=2, **keywords)
    assert (result.model, result.core) == ([-1, 2, 3, -4, -5], None)


def test_a_core_is_empty_if_the_formula_is_to_blame_and_absent_if_nothing_is_assumed():
    assert portfolio.solve([[1], [-1]], assume=[2]).core == []
    assert portfolio.solve([[1], [-1]], assume=[]).core == []
    assert portfolio.solve([[1], [-1]]).core is None


def test_a_fresh_interpreter_gets_the_assumptions(start_method):
    clauses = [[*clause, -100] for clause in pigeonhole(7)]
    assert portfolio.solve(clauses, assume=[101, 100], configs=["modern"], jobs=2).core == [100]


@pytest.mark.parametrize("config", ["dpll", "lookahead", "modern-symmetry", "cadical"])
def test_other_engines_take_them_as_units_and_blame_all(config):
    assert portfolio.solve(CHAIN, assume=[4, -3], configs=config).core == [4, -3]
    model = portfolio.solve(CHAIN, assume=[4, -1], configs=[config, "walksat"]).model
    assert satisfies(model, CHAIN + units([4, -1]))


def test_a_model_that_breaks_an_assumption_is_refused(monkeypatch):
    start = Runner._start

    def forgetful(runner):
        runner._assumptions = ()
        return start(runner)

    monkeypatch.setattr(Runner, "_start", forgetful)
    monkeypatch.setattr("portfolio.race.control.launch.can_fork", lambda: True)
    with pytest.raises(portfolio.RaceError, match="falsifies the assumption -3"):
        portfolio.solve(CHAIN, assume=[-3], configs="vsids-luby", jobs=1)


@pytest.mark.parametrize("proof_format", ["binary", "lrat", "sr"])
def test_a_proof_holds_with_the_assumptions_and_not_without(tmp_path, proof_format):
    clauses, proof = [[*clause, -100] for clause in pigeonhole(4)], tmp_path / "proof"
    result = portfolio.solve(
        clauses, assume=[100], proof=proof, proof_format=proof_format, verify=True
    )
    assert result.verified and result.core == [100]
    assert portfolio.check(clauses, proof=proof, assume=[100])
    assert not portfolio.check(clauses, proof=proof)


def test_a_record_under_assumptions_contradicts_none_without(tmp_path, caplog):
    for assume in (None, [-3]):
        portfolio.solve(CHAIN, assume=assume, db=tmp_path / "runs.db")
    assert caplog.text == ""


def test_the_command(tmp_path):
    path = write_dimacs(tmp_path, CHAIN)
    done = portfolio_command("solve", path, "--assume", "-3 4 0", "-q")
    assert (done.returncode, done.stdout) == (20, "s UNSATISFIABLE\nc core -3\n")
    done = portfolio_command(path, "--assume", "-1", "--assume", "4,-5", "--json")
    answer = json.loads(done.stdout)
    assert (done.returncode, answer["model"], answer["core"]) == (10, [-1, 2, 3, 4, -5], None)
    done = portfolio_command("check", path, "--model", "-", "--assume", "1", input=done.stdout)
    assert done.returncode == 1
    for bad in ("1 0 2", "x", "268435456"):
        done = portfolio_command("solve", path, "--assume", bad)
        assert done.returncode == 2 and "is no literal" in done.stderr


def test_each_question_gets_its_answer(tmp_path):
    done = portfolio_command("-q", input=gzip.compress(SCRIPT.encode()), text=False)
    lines = done.stdout.decode().splitlines()
    assert lines[:5] == ["s SATISFIABLE", "v -1 2 0", "s UNSATISFIABLE", "c core -3 -1", lines[0]]
    assert satisfies(printed_model(lines[5]), [[1, 2], [-2, 3]])
    assert (lines[6:], done.returncode, done.stderr) == (["s UNSATISFIABLE", "c core"], 20, b"")


@pytest.mark.parametrize(
    ("questions", "status", "closing"),
    [
        ("a 2 0\nc\na -2 0\n", 10, "2 questions together: 1 SAT, 1 UNSAT"),
        ("a 2 0\n3 0\na -2 0\na -3 0\n", 20, "2 questions together: 2 UNSAT"),
        ("a 0\n-2 0\na 0\n", 20, "question: 1 UNSAT"),
    ],
)
def test_the_exit_status_is_about_the_last_run_of_questions(questions, status, closing):
    done = portfolio_command(input=f"p inccnf\n1 2 0\n-1 2 0\n{questions}")
    assert done.returncode == status
    assert done.stdout.endswith(f"\nc exit status {status}, for the last {closing}\n")


@pytest.mark.parametrize(("other", "status"), [("SAT", 10), ("UNKNOWN", 0)])
def test_one_open_cube_leaves_the_rest_no_refutation(other, status):
    answers = Counter(map(portfolio.Status, ["UNKNOWN", other, "UNSAT"]))
    last = portfolio.Result(portfolio.Status.UNSAT, "modern", 0, [], _final_answers=answers)
    assert exit_status(last) == status


def test_json_has_a_line_for_each_and_assume_adds_to_all():
    done = portfolio_command("--json", "--assume", "-2", input=SCRIPT)
    answers = list(map(json.loads, done.stdout.splitlines()))
    assert [answer["status"] for answer in answers] == ["UNSAT", "UNSAT", "SAT", "UNSAT"]
    assert answers[0]["core"] == [-1, -2] and answers[2]["workers"][0]["outcome"] == "won"


def test_once_the_time_is_up_the_rest_are_unknown():
    script = "p inccnf\n" + dimacs(endless()).partition("\n")[2] + "a 1 0\na 1 -1 0\n"
    done = portfolio_command("-q", "-t", 1, "-j", 2, input=script)
    assert done.returncode == 0 and set(done.stdout.splitlines()) == {"s UNKNOWN"}


@pytest.mark.parametrize("option", [["--verify"], ["--proof", "proof"], ["--db", "runs.db"]])
def test_what_cannot_span_questions_is_refused_before_the_first(tmp_path, option):
    done = portfolio_command(*option, input=SCRIPT, cwd=tmp_path)
    assert (done.returncode, done.stdout) == (1, "") and f"leave out {option[0]}" in done.stderr
    assert not (tmp_path / "proof").exists()


def read(tmp_path, text, strictness=Strictness.USUAL):
    (path := tmp_path / "calls.icnf").write_text(text)
    warnings = []
    script = read_input(str(path), Deadline(), Tolerance(strictness, warnings.append))
    steps = [(memoryview(words).cast("i").tolist(), asked) for words, asked in script.steps()]
    return steps, " ".join(warnings)


@pytest.mark.parametrize(
    ("text", "steps", "warning"),
    [
        ("1 0\n", [([1, 0], [])], "line 1: no 'a' line"),
        ("a 1 0\n2 0\n", [([], [1])], "line 3: the clauses after the last 'a'"),
        ("1 0 a 1 0 a 2 0\n", [([1, 0], [1]), ([], [2])], ""),
    ],
)
def test_scripts_with_one_meaning_are_read(tmp_path, text, steps, warning):
    found, warnings = read(tmp_path, f"p inccnf\n{text}")
    assert found == steps and warning in warnings


@pytest.mark.parametrize(
    ("text", "steps", "doubt"),
    [
        ("a 1\n2 0\n", [([], [1, 2])], "line 2: the line has no closing 0"),
        ("0\na 0\n", [([0], [])], "line 2: a lone 0"),
        ("1 0 2 0\na 0\n", [([1, 0, 2, 0], [])], "line 2: a 0 within the line"),
    ],
)
def test_doubtful_scripts_are_read_only_if_relaxed(tmp_path, text, steps, doubt):
    with pytest.raises(portfolio.FormulaError, match=f"{doubt}.*--relaxed"):
        read(tmp_path, f"p inccnf\n{text}")
    found, warnings = read(tmp_path, f"p inccnf\n{text}", Strictness.RELAXED)
    assert found == steps and doubt in warnings


@pytest.mark.parametrize(
    ("text", "error"),
    [
        ("p inccnf\n1 2\na 1 0\n", "line 2: the closing 0 is missing"),
        ("p inccnf\n1 0\na", "line 3: the file ends inside"),
        ("p inccnf\na x 0\n", "line 2: 'x' is not a literal"),
        ("p inccnf\na1 0\n", "line 2: 'a1' is not a literal"),
        ("p inccnf\ne 1 0\n", "line 2: .* QDIMACS"),
        ("p inccnf 3 4\n", "line 1: expected 'p inccnf' and no counts"),
        ("p cnf 1 1\n1 0\na 1 0\n", "line 3: .* needs the header 'p inccnf'"),
    ],
)
def test_bad_scripts_are_refused(tmp_path, text, error):
    with pytest.raises(portfolio.FormulaError, match=f"calls.icnf: {error}"):
        read(tmp_path, text)


def test_a_script_may_be_cut_into_chunks_anywhere():
    whole, pieces = Scanner(), Scanner()
    whole.feed(SCRIPT.encode())
    for letter in SCRIPT:
        pieces.feed(letter.encode())
    assert (pieces.literals, list(pieces.questions)) == (whole.literals, [3, 8, 12, 17])


def test_only_the_command_reads_a_script(tmp_path):
    (path := tmp_path / "calls.icnf").write_text(SCRIPT)
    with pytest.raises(portfolio.FormulaError, match="line 2: this is iCNF"):
        portfolio.solve(path)
