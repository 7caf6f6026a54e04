"""Other people's files, read where they lie. Run by `make test-corpus`."""

import csv
import os
from pathlib import Path

import pytest
from corpus import instances, satisfies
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
            continue
        assert done.returncode == (20 if expect.endswith("unsat") else 10), case
        assert bool(done.stderr) == expect.startswith("warn"), case
        for word in case["detail"].split():
            model = printed_model(done.stdout)
            assert len(model) == int(word[1:]) if word[0] == "#" else int(word) in model, case
        if expect.startswith("warn"):
            assert portfolio_command("solve", path, "--strict").returncode == 1, case


@pytest.mark.parametrize(("folder", "lineup"), [("satlib", "classic"), ("easy", "default")])
def test_known_answers(corpus, folder, lineup):
    formulas = instances(corpus / "bench" / folder)
    assert formulas
    for instance in formulas:
        result = portfolio.solve(instance.path, jobs=2, lineup=lineup, timeout=120)
        assert result.status == instance.status, instance
        assert result.status == "UNSAT" or satisfies(result.model, instance.text()), instance
