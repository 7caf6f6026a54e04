"""Other people's files, read where they lie. Run by `make test-corpus`."""

import csv
import os
from pathlib import Path

import pytest
from corpus import instances, satisfies
from incremental import task_of
from pysat.solvers import Solver
from running import portfolio_command, printed_model

import portfolio

pytestmark = pytest.mark.corpus


@pytest.fixture
def corpus():
    folder = Path(os.environ.get("PORTFOLIO_CORPUS", "PORTFOLIO_CORPUS is not set"))
    assert folder.is_dir()
    return folder


def test_dimacs_cases(corpus):
    lines = (corpus / "dimacs-cases/expected.tsv").read_text().splitlines()
    cases = list(csv.DictReader(lines, delimiter="\t"))
    assert cases
    for case in cases:
        path, expect = corpus / "dimacs-cases" / case["file"], case["expect"]
        done = portfolio_command("solve", path)
        if expect == "error":
            assert (done.returncode, done.stdout, done.stderr.count("\n")) == (1, "", 1), case
            assert case["detail"] in done.stderr.partition(case["file"])[2], case
            relaxed = portfolio_command("solve", path, "--relaxed")
            assert (relaxed.returncode != 1) == ("--relaxed" in done.stderr), case
            continue
        assert done.returncode == (20 if expect.endswith("unsat") else 10), case
        assert bool(done.stderr) == expect.startswith("warn"), case
        for word in case["detail"].split():
            model = printed_model(done.stdout)
            assert len(model) == int(word[1:]) if word[0] == "#" else int(word) in model, case
        if expect.startswith("warn"):
            assert portfolio_command("solve", path, "--strict").returncode == 1, case


def test_fault_cases(corpus):
    folder = corpus / "fault-cases"
    for proof in (proofs := list(folder.glob("*.lrat"))):
        verdict = portfolio.check(folder / f"{proof.name.partition('.')[0]}.cnf", proof=proof)
        assert not verdict and "hint" in verdict.reason, proof
    assert proofs
    assert portfolio.check(folder / "dsr-binary.cnf", proof=folder / "dsr-binary.sr")
    formula, proof = folder / "spoilt-lemma.cnf", folder / "spoilt-lemma.drat.xz"
    assert len({portfolio.check(formula, proof=proof, jobs=1 + n % 4) for n in range(40)}) == 1
    cubes = folder / "cubes-with-a-model.icnf"
    assert portfolio_command("solve", cubes).returncode == 10
    assert portfolio_command("solve", cubes, "--cubes", cubes).returncode == 10


@pytest.mark.parametrize(("folder", "lineup"), [("satlib", "classic"), ("easy", "default")])
def test_known_answers(corpus, folder, lineup):
    formulas = instances(corpus / "bench" / folder)
    assert formulas
    for instance in formulas:
        result = portfolio.solve(instance.path, jobs=2, lineup=lineup, timeout=120)
        assert result.status == instance.status, instance
        assert result.status == "UNSAT" or satisfies(result.model, instance.text()), instance


@pytest.mark.parametrize(
    "name", ["pigeons-3.sr", "ramsey-3-4-9.sr", "example-4-vars.lrat", "uuf-100-1.lrat"]
)
def test_proofs_by_others(corpus, name):
    proof = corpus / "proof-cases" / name
    path = proof.with_suffix(".cnf")
    assert portfolio.check(path, proof=proof)
    lines = [line.split() for line in path.read_text().splitlines() if line[:1] not in "cp"]
    clauses = [list(map(int, words[:-1])) for words in lines]
    rests = [clauses[:dropped] + clauses[dropped + 1 :] for dropped in range(len(clauses))]
    accepted = [rest for rest in rests if portfolio.check(rest, proof=proof)]
    assert accepted == []
    # A tautology in a clause's place keeps the numbers of the rest.
    rests = [[*rest[:index], [1, -1], *rest[index:]] for index, rest in enumerate(rests)]
    accepted = [rest for rest in rests if portfolio.check(rest, proof=proof)]
    assert all(portfolio.solve(rest, jobs=1).status == "UNSAT" for rest in accepted)


@pytest.mark.parametrize("name", ["suite/Urq4_5", "symmetric/Urq8_5"])
def test_urquhart_formulas_get_lrat(corpus, tmp_path, name):
    path, proof = corpus / f"bench/{name}.cnf.xz", tmp_path / "proof"
    assert portfolio.solve(path, proof=proof, proof_format="lrat", timeout=120).winner == "gauss"
    assert "lemmas were checked" in portfolio.check(path, proof=proof).reason


def test_symmetric_formulas_get_proofs(corpus, tmp_path):
    refutable = [one for one in instances(corpus / "bench/symmetric") if one.status == "UNSAT"]
    assert refutable
    for instance in refutable:
        proof = tmp_path / "proof"
        result = portfolio.solve(instance.path, jobs=2, proof=proof, proof_format="sr", timeout=120)
        assert result.status == "UNSAT", instance
        assert portfolio.check(instance.path, proof=proof), instance
        assert portfolio.solve(instance.path, jobs=2, verify=True, timeout=120).verified, instance


def test_incremental_programs(corpus, monkeypatch):
    monkeypatch.setattr(Solver, "new", Solver.new)
    portfolio.register_with_pysat()
    lines = (corpus / "bench/incremental.tsv").read_text().splitlines()
    rows = list(csv.DictReader(lines, delimiter="\t"))
    assert rows
    for row in rows:
        path = corpus / "bench/incremental" / row["file"]
        assert task_of(path)("portfolio") == row["answer"], row
        if ".icnf" in path.suffixes:
            lines = portfolio_command("solve", path).stdout.splitlines()
            assert "".join(line[2] for line in lines if line[0] == "s") == row["answer"], row
