"""LRAT: reading it, writing it, and the threads that find its hints."""

import random
import threading

import naive_lrat
import pytest
from formulas import count_models, dimacs, gzipped, pigeonhole, random_cnf, write_dimacs
from hypothesis import given, settings
from hypothesis import strategies as st
from running import PLENTY, engine_for, portfolio_command, proving
from structured import structured_cnf
from symmetric import tseitin
from techniques import EAGER

import portfolio
from engines.answer import Answer
from portfolio.checking import passes, stretches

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
    monkeypatch.setattr(stretches, "SHORTEST", 3)


def drat_of(clauses, path, **options):
    with path.open("wb") as file:
        engine = engine_for(clauses, setup=proving(file, True), **options)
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
    verdict = check([*SQUARE[:3], [-1, -2, 3]], proof)
    assert not verdict
    assert reason in verdict.reason


# Unit propagation refutes it, so that whatever can be read as DRAT holds as DRAT.
CHAIN = [[1], [-1, 2], [-2, 3], [-3]]


@pytest.mark.parametrize(
    ("proof", "reason"),
    [
        ("5 0 1 2 0\n", "line 1: clause 5 has hints that meet no conflict"),
        ("5 0 0\n", "clause 5 has hints that meet no conflict"),
        ("5 2 0 1 2 0\n", "ends without the empty clause"),
        ("4 0 1 2 3 4 0\n", "needs a number above 4"),
        ("5 0 1 2 99 0\r\n".encode("utf-16"), "the hint 99"),
        ("5 0 1 2 99 0\n".encode("utf-8-sig"), "the hint 99"),
        ("c and so on\n" * 30_000 + "5 0 1 2 99 0\n", "line 30001: clause 5 has the hint 99"),
        ("5 0" + " 1" * 200_000 + " 99 0\n", "the hint 99"),
        (b"a\x0a\0d\x02\0", "the hint 50"),
    ],
    ids=lambda value: repr(value[:16]),
)
def test_wrong_hints_do_not_pass_as_drat(check, proof, reason):
    verdict = check(CHAIN, proof)
    assert not verdict
    assert reason in verdict.reason


@pytest.mark.parametrize(
    ("proof", "reading"),
    [
        ("5 1 0 1 2 0\n6 0 5 3 4 0\n", "LRAT"),
        ("5 1 0\n1 2 0\n5 d 1 0\n6 0\n5 3 4 0\n", "LRAT"),
        ("5 0 1 0\n0\n", "DRAT"),
        ("1 0 0\n", "DRAT"),
        ("1 0\n0\nd 1 2 0\n", "DRAT"),
        (b"a\x12\0a\x02\0", "DRAT"),
        (b"a\x12\0d\x12\x14\0a\x02\0a\0", "DRAT"),
        ("1 1 0\n0\n", "SR"),
        (b"\x01\x02\0\x02\x02\x04\0\x01\0", "DRAT"),
    ],
)
def test_the_verdict_names_the_reading_that_held(check, proof, reading):
    assert f": read as {reading}, the proof refutes" in check(SQUARE, proof).reason


@pytest.mark.parametrize(
    ("proof", "name"),
    [
        ("5 1 1 -2 0 -3 1 0\n6 0 5 3 4 0\n", "an LPR or LSR proof"),
        (b"a\x0a\x02\x02\x05\0\x07\x02\0", "an LPR or LSR proof"),
        ("5 1 1 1 2 -2 0 0\n6 0 5 3 4 0\n", "an LSR proof"),
        (b"\x03\x0a\x02\x02\0\0", "a binary LSR proof"),
    ],
)
def test_hinted_proofs_with_witnesses_are_named(check, proof, name):
    verdict = check(SQUARE, proof)
    assert not verdict
    assert f"this looks like {name};" in verdict.reason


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


def test_a_clause_that_repeats_a_literal_is_cited_only_for_a_clean_copy(check, tmp_path):
    """The outsider, like cake_lpr, would take such a literal for two."""
    out = tmp_path / "out"
    for seed in range(40):
        rng = random.Random(seed)
        clauses = tseitin(8, True, seed) if seed % 2 else [*pigeonhole(3), [1]]
        clauses = [[*one, *rng.sample(one, rng.randint(0, 1))] for one in clauses]
        options = {"engine": "gauss"} if seed % 2 else EAGER
        assert check(clauses, drat_of(clauses, tmp_path / "drat", **options), lrat=out)
        naive_lrat.require_refutation(clauses, out.read_bytes())
    # The lemma is RAT, and the copy of its first candidate is numbered after the second.
    clauses = [[-3, 1, 1], [-3, 2], [-1, -2], [1, 4], [1, -4], [2, 5], [2, -5]]
    assert check(clauses, "3 0\n0\n", lrat=out)
    assert " 3 0 -2 6 7 -8 4 5 0\n" in out.read_text()
    naive_lrat.require_refutation(clauses, out.read_bytes())


def test_a_bad_lemma_gets_the_same_verdict_on_any_number_of_threads(check, tmp_path, many_threads):
    clauses, out, verdicts = random_cnf(70, 340, seed=2), tmp_path / "out", []
    portfolio.solve(clauses, configs="vsids-luby", jobs=1, proof=out, proof_format="text")
    steps, rng = out.read_text().splitlines(keepends=True), random.Random(0)
    for a, b, _ in random_cnf(70, 40, seed=3):
        place = rng.randrange(len(steps))
        spoilt = "".join([*steps[:place], f"{a} {b} 0\n", *steps[place:]])
        alone = check(clauses, spoilt, jobs=1)
        for jobs, lrat in ((2, None), (3, out), (8, None)):
            verdict = check(clauses, spoilt, jobs=jobs, lrat=lrat)
            assert verdict if alone else verdict == alone
        verdicts.append(alone.holds)
    assert 3 < sum(verdicts) < 37


@pytest.mark.parametrize("writes", [False, True])
def test_what_the_other_threads_have_checked_is_taken_over(
    check, tmp_path, many_threads, monkeypatch, writes
):
    def helpers_first(self, agendas, helpers):
        for helper in helpers:
            helper()
        run(self, agendas, [])

    run, out = passes.BackwardPass._run, tmp_path / "out"
    monkeypatch.setattr(passes.BackwardPass, "_run", helpers_first)
    for clauses, options in ((pigeonhole(5), {}), (tseitin(12, True, 1), {"engine": "gauss"})):
        proof = drat_of(clauses, tmp_path / "drat", **options)
        verdict = check(clauses, proof, jobs=2, lrat=out if writes else None)
        assert verdict and ("at most" in verdict.reason) != writes
        if writes:
            naive_lrat.require_refutation(clauses, out.read_bytes())
        assert not check(clauses[1:], proof, jobs=2)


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
    out.write_text("9 0 1 0\n")
    assert not check(path, "1 0\n0\n", lrat=out)
    portfolio.solve(path, configs="modern-symmetry", proof=tmp_path / "sr", proof_format="sr")
    with pytest.raises(portfolio.PortfolioError, match="SR steps, which LRAT cannot express"):
        portfolio.check(path, proof=tmp_path / "sr", lrat=out)
    for taken in (path, tmp_path / "sr"):
        with pytest.raises(portfolio.PortfolioError, match="name another file"):
            portfolio.check(path, proof=tmp_path / "sr", lrat=taken, force=True)
    assert (out.read_text(), path.read_text()) == ("9 0 1 0\n", dimacs(pigeonhole(5)))
