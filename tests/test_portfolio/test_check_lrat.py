"""LRAT: reading it, writing it, and the threads that find its hints."""

import threading

import naive_lrat
import pytest
from formulas import count_models, dimacs, gzipped, pigeonhole, random_cnf, write_dimacs
from hypothesis import given, settings
from hypothesis import strategies as st
from running import PLENTY, engine_for, portfolio_command
from structured import structured_cnf
from symmetric import tseitin
from techniques import EAGER

import portfolio
from engines.answer import Answer
from portfolio.checking import passes

SQUARE = [[1, 2], [1, -2], [-1, 2], [-1, -2]]
# Variable 3 is defined as variable 1, and the refutation goes by way of it.
BY_RAT = "5 3 -1 0 0\n6 -3 1 0 -5 0\n7 3 0 5 1 2 0\n8 1 0 7 6 0\n9 0 8 3 4 0\n"


@pytest.fixture(scope="module")
def check(tmp_path_factory):
    path = tmp_path_factory.mktemp("lrat") / "proof"

    def check(clauses, proof, **keywords):
        path.write_bytes(proof.encode() if isinstance(proof, str) else proof)
        return portfolio.check(clauses, proof=path, **keywords)

    return check


@pytest.fixture
def many_threads(monkeypatch):
    monkeypatch.setattr(passes, "LEMMAS_A_THREAD", 1)


def drat_of(clauses, path, **options):
    engine = engine_for(clauses, **options)
    with path.open("wb") as file:
        engine.write_proof(file.fileno(), True)
        return path.read_bytes() if engine.run(PLENTY) is Answer.UNSAT else None


@pytest.mark.parametrize(
    "proof",
    [
        "5 1 0 1 2 0\n6 0 5 3 4 0\n",
        "c by hand\n4 d 0\n70 1 1 0 1 2 0\r\n70 d 1 2 99 0\n99999999999 0 70 3 4 0\ns UNSAT\n",
        "5 1 0 1 2 3 0\n6 0 5 5 3 4 0\n7 0 0\n",
        b"a\x0a\x02\0\x02\x04\0d\x02\x04\0a\x0c\0\x0a\x06\x08\0",
        gzipped(b"5 1 0 1 2 0\n6 0 5 3 4 0\n"),
        BY_RAT,
        BY_RAT.replace("-5 0", "0"),
    ],
)
def test_forms_of_a_proof(check, proof):
    assert "lemmas were checked" in check(SQUARE, proof).reason


@pytest.mark.parametrize(
    ("proof", "reason"),
    [
        ("5 1 0 1 2 0\n", "ends without the empty clause"),
        ("4 d 1 0\n5 1 0 1 2 0\n", "line 2: clause 5 has the hint 1, which is no live clause"),
        ("5 1 0 5 0\n", "the hint 5, which is no live clause"),
        ("5 0 1 2 0\n", "the hint 1, which is neither a unit nor false"),
        ("5 1 0 1 2 0\n6 0 5 3 0\n", "line 2: clause 6 has hints that meet no conflict"),
        ("4 1 0 1 2 0\n", "needs a number above 4"),
        ("5 1 0 -3 1 -4 1 0\n", "hints for the RAT candidate 4 with no conflict"),
        ("5 1 0 -3 1 0\n", "and none for the RAT candidate 4"),
        ("5 1 0 -3 1 -3 1 0\n", "the RAT candidate 3 out of order"),
        ("5 1 0 -1 0\n", "the RAT candidate 1, which is no live clause to resolve"),
        ("5 0 -1 0\n", "the RAT candidate 1, which is no live clause to resolve"),
        ("4 d -1 0\n", "line 1: -1 is no clause's number"),
        ("4 d 1 0\n5 1 d 0\n", "line 2: 'd' has no place in LRAT text"),
        ("4 d 1 0\n5 9999999999 0 0\n", "line 2: a variable is past the limit"),
        ("4 d 1 0\n" + "9" * 30, "line 2: a number is past the limit"),
        ("4 d 1 0\n5 1 0 2", "line 2: the proof is truncated"),
        (b"a\x0a\x02\0\x02\x04\0x", "byte 8: a step of binary LRAT starts"),
    ],
)
def test_what_is_no_proof(check, proof, reason):
    # It is satisfiable, so that none of these passes as DRAT.
    verdict = check([*SQUARE[:3], [-1, -2, 3]], proof)
    assert not verdict
    assert reason in verdict.reason


_numbers = st.integers(-16, 16).filter(bool)
_steps = st.tuples(
    st.lists(st.integers(-5, 5).filter(bool), max_size=2), st.lists(_numbers, max_size=4)
)


@settings(max_examples=300)
@given(size=st.integers(4, 10), seed=st.integers(0, 999), steps=st.lists(_steps, max_size=8))
def test_nothing_refutes_a_satisfiable_formula(check, size, seed, steps):
    clauses = random_cnf(4, size, seed, width=2)
    lines = [[size + n, *lemma, 0, *hints, 0] for n, (lemma, hints) in enumerate(steps, 1)]
    proof = "".join(" ".join(map(str, line)) + "\n" for line in lines)
    assert not (check(clauses, proof) and count_models(clauses))


def test_the_outsider_can_refuse():
    naive_lrat.require_refutation(SQUARE, BY_RAT.encode())
    for damaged in (BY_RAT.replace("-5 0", "0"), BY_RAT.replace("3 4 0", "3 0")):
        with pytest.raises((AssertionError, IndexError)):
            naive_lrat.require_refutation(SQUARE, damaged.encode())


def test_drat_becomes_lrat_on_any_number_of_threads(check, tmp_path, many_threads):
    out, reasons = tmp_path / "out", []
    for seed in range(120):
        clauses = structured_cnf(seed) if seed % 6 else tseitin(8 + seed // 6, True, seed)
        options = EAGER if seed % 6 else {"engine": "gauss"}
        if proof := drat_of(clauses, tmp_path / "drat", **options):
            verdict = check(clauses, proof, jobs=1 + seed % 4, lrat=out, lrat_binary=seed % 5 < 2)
            assert verdict, seed
            assert (b"\0" in out.read_bytes()) == (seed % 5 < 2)
            naive_lrat.require_refutation(clauses, out.read_bytes())
            assert "lemmas were checked" in portfolio.check(clauses, proof=out).reason
            reasons.append(verdict.reason)
    assert sum(" 0 of them RAT" not in reason for reason in reasons) > 20


def test_repeats_and_tautologies_keep_their_numbers(check, tmp_path):
    clauses = [[3, -3], [1, 2], [2, 1, 1], *SQUARE, [4, 5]]
    assert check(clauses, "4 -5 0\n1 0\n0\n", lrat=tmp_path / "out")
    text = "8 d 1 3 4 8 0\n9 1 0 2 5 0\n9 d 2 5 0\n"
    assert (tmp_path / "out").read_text().startswith(text)
    naive_lrat.require_refutation(clauses, (tmp_path / "out").read_bytes())


def test_a_first_deletion_may_be_long(check, tmp_path):
    clauses = [[n, n + 1] for n in range(3, 40_000)] + SQUARE
    for binary in (False, True):
        assert check(clauses, "1 0\n0\n", lrat=tmp_path / "out", lrat_binary=binary)
        assert "lemmas were checked" in portfolio.check(clauses, proof=tmp_path / "out").reason


def test_lrat_is_trimmed_too(check, tmp_path):
    assert check(SQUARE, "5 2 7 0 1 3 0\n6 1 0 1 2 0\n7 0 6 3 4 0\n", lrat=tmp_path / "out")
    naive_lrat.require_refutation(SQUARE, (tmp_path / "out").read_bytes())
    assert " 2 7 0" not in (tmp_path / "out").read_text()


@pytest.mark.parametrize("form", ["binary", "text", "lrat", "lrat-text", "sr"])
@pytest.mark.parametrize("clauses", [pigeonhole(5), tseitin(9, True, 1)], ids=["holes", "parity"])
def test_no_proof_outlives_a_spoilt_formula(tmp_path, many_threads, form, clauses):
    """Each clause is needed. One that is widened keeps the numbers of the rest."""
    proof = tmp_path / "proof"
    portfolio.solve(clauses, jobs=2, proof=proof, proof_format=form)
    assert portfolio.check(clauses, proof=proof, jobs=3)
    for index, clause in enumerate(clauses):
        for spoilt in ([], [[*clause, 999]]):
            rest = [*clauses[:index], *spoilt, *clauses[index + 1 :]]
            assert not portfolio.check(rest, proof=proof, jobs=1 + index % 3), index


def test_threads_that_cannot_start_are_done_without(check, tmp_path, many_threads, monkeypatch):
    def refuse(thread):
        raise RuntimeError("can't start new thread")

    proof = drat_of(pigeonhole(6), tmp_path / "drat")
    monkeypatch.setattr(threading.Thread, "start", refuse)
    assert check(pigeonhole(6), proof, jobs=4)


def test_a_check_fits_its_memory_or_says_so(check, tmp_path, many_threads):
    clauses = pigeonhole(6) + random_cnf(9000, 9000, seed=1)
    proof, needs = drat_of(clauses, tmp_path / "drat"), {}
    for jobs in (1, 8):
        for memory in range(1_100_000, 6_000_000, 300_000):
            try:
                assert check(clauses, proof, jobs=jobs, memory=memory, lrat=tmp_path / "out")
                needs.setdefault(jobs, memory)
            except portfolio.PortfolioError as error:
                assert "memory" in str(error)
    assert needs[1] > 1_100_000
    assert needs[8] < 2 * needs[1]


def test_the_command(tmp_path):
    path, drat, out = write_dimacs(tmp_path, pigeonhole(4)), tmp_path / "drat", tmp_path / "out"
    drat_of(pigeonhole(4), drat)
    assert portfolio_command("check", path, "--proof", drat, "-j2", "--lrat", out).returncode == 0
    done = portfolio_command("check", path, "--proof", "-", input=out.read_text())
    assert (done.returncode, done.stdout.splitlines()[-1]) == (0, "s VERIFIED")
    assert portfolio_command("check", path, "--model", drat, "--lrat", out).returncode == 2


def test_only_a_good_proof_is_written_and_over_no_input(check, tmp_path):
    path, out = write_dimacs(tmp_path, pigeonhole(5)), tmp_path / "out"
    out.write_text("older")
    assert not check(path, "1 0\n0\n", lrat=out)
    portfolio.solve(path, configs="modern-symmetry", proof=tmp_path / "sr", proof_format="sr")
    with pytest.raises(portfolio.PortfolioError, match="SR steps, which LRAT cannot express"):
        portfolio.check(path, proof=tmp_path / "sr", lrat=out)
    for taken in (path, tmp_path / "sr"):
        with pytest.raises(portfolio.PortfolioError, match="name another file"):
            portfolio.check(path, proof=tmp_path / "sr", lrat=taken)
    assert (out.read_text(), path.read_text()) == ("older", dimacs(pigeonhole(5)))
