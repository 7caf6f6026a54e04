"""Against Debian's `cadical`, which must be on PATH. Run by `make test-corpus`."""

import random
import subprocess

import dratify
import pytest
from formulas import dimacs, pigeonhole, random_cnf, write_dimacs
from fuzz import TALLIED, try_seeds
from structured import miter

import portfolio

pytestmark = pytest.mark.corpus


def cadical_proof(folder, clauses, *arguments):
    path, proof = write_dimacs(folder, clauses), folder / "proof"
    done = subprocess.run(["cadical", "-q", *arguments, path, proof], capture_output=True)
    return proof if done.returncode == 20 else None


@pytest.mark.parametrize("arguments", [[], ["--no-binary"], ["-P2", "--block", "--condition"]])
def test_its_proofs_are_accepted(tmp_path, arguments):
    formulas = [pigeonhole(7), random_cnf(190, 900, seed=1)]
    formulas += [miter(random.Random(seed), 70) for seed in range(20)]
    verdicts = [
        portfolio.check(clauses, proof=proof)
        for clauses in formulas
        if (proof := cadical_proof(tmp_path, clauses, *arguments))
    ]
    assert len(verdicts) > 10
    assert [verdict.reason for verdict in verdicts if not verdict] == []


@pytest.mark.parametrize("arguments", [[], ["-q"], ["--no-binary"]])
def test_its_whole_output_is_accepted_as_a_proof(tmp_path, arguments):
    path = write_dimacs(tmp_path, pigeonhole(7))
    with (tmp_path / "output").open("wb") as output:
        assert subprocess.run(["cadical", *arguments, path, "-"], stdout=output).returncode == 20
    assert b"s UNSATISFIABLE" in (tmp_path / "output").read_bytes()
    assert portfolio.check(path, proof=tmp_path / "output")


def test_as_a_guest_it_gives_up_at_its_limit():
    guest = {"command": ["cadical", "-q", "-c", "1", "{formula}"]}
    result = portfolio.solve(pigeonhole(7), jobs=1, configs=guest)
    assert [worker.outcome for worker in result.workers] == ["gave-up"]


def test_damaged_proofs_are_refused(tmp_path):
    """Damage may hit only what the refutation does not need; the outsider checks every lemma."""
    clauses = pigeonhole(5)
    formula = dratify.parse_dimacs(dimacs(clauses))
    lines = cadical_proof(tmp_path, clauses, "--no-binary").read_text().splitlines(keepends=True)
    lemmas = [number for number, line in enumerate(lines) if line[0] != "d" and line.count(" ") > 1]
    refused = 0
    for number in lemmas:
        rest = lines[number].partition(" ")[2]
        damaged = "".join([*lines[:number], rest, *lines[number + 1 :]])
        (tmp_path / "damaged").write_text(damaged)
        if not portfolio.check(clauses, proof=tmp_path / "damaged"):
            refused += 1
            assert not dratify.check_proof(formula, damaged).ok
    assert refused > len(lemmas) / 2
    (tmp_path / "damaged").write_text("".join(lines[: len(lines) // 2]))
    assert not portfolio.check(clauses, proof=tmp_path / "damaged")


def test_its_models_are_accepted(tmp_path):
    path = write_dimacs(tmp_path, random_cnf(100, 380, seed=1))
    (tmp_path / "out").write_bytes(subprocess.run(["cadical", path], capture_output=True).stdout)
    assert portfolio.check(path, model=tmp_path / "out")


def test_a_short_run_of_the_fuzzer():
    assert set(try_seeds(range(1000))) == {"SAT", "UNSAT", *TALLIED}
