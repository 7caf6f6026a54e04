"""What `gauss` and `counting` give as their reasons, and the proofs of `gauss`."""

import random

import pytest
from cardinal import bitwise, dominoes, ladder, majorities, random_cardinalities, seat_pigeons
from classes import planted_xors, random_member
from formulas import count_models, pigeonhole, random_cnf
from hypothesis import given, settings
from hypothesis import strategies as st
from running import PLENTY, engine_for, proving
from structured import xor_clauses
from symmetric import tseitin
from techniques import outsider_accepts

import portfolio
from engines.answer import Answer

TRIANGLE = [*xor_clauses([1, 2]), *xor_clauses([2, 3]), *xor_clauses([1, 3])]
PARITY, COUNTING = "certificate 1 parity\n", "certificate 1 counting\n"


@pytest.fixture(scope="module")
def check(tmp_path_factory):
    path = tmp_path_factory.mktemp("certificates") / "certificate"

    def check(clauses, text):
        path.write_text(text)
        return portfolio.check(clauses, proof=path)

    return check


def certificate_of(clauses, name):
    engine = engine_for(clauses, engine=name)
    return engine.certificate() if engine.run(PLENTY) is Answer.UNSAT else None


def dense_xors(variables, seed, width=4):
    """So many that sparse elimination leaves a matrix, and with one that does not fit."""
    return planted_xors(variables, 3 * variables, seed, width) + xor_clauses([2, 4])


def parity_proof_of(clauses, path, ticks=PLENTY):
    with path.open("wb") as file:
        engine = engine_for(clauses, setup=proving(file, False), engine="gauss")
        while (answer := engine.run(ticks)) is Answer.NOT_YET:
            pass
    return path.read_bytes() if answer is Answer.UNSAT else None


@pytest.mark.parametrize(
    ("name", "clauses"),
    [
        ("gauss", tseitin(40, True, 1)),
        ("gauss", dense_xors(150, 1)),
        ("gauss", [[1], []]),
        ("counting", pigeonhole(9)),
        ("counting", seat_pigeons(9, 8, ladder)),
        ("counting", seat_pigeons(9, 8, bitwise)),
        ("counting", dominoes(6, [(0, 0), (5, 5)])),
        ("counting", majorities(8, 1)),
        ("counting", [[1], [-1, 2], [-2]]),
    ],
)
def test_certificates_hold(check, name, clauses):
    assert check(clauses, certificate_of(clauses, name))


@pytest.mark.parametrize(
    ("name", "family"),
    [("gauss", lambda seed: random_member("gauss", seed)), ("counting", random_cardinalities)],
)
def test_on_random_formulas_and_what_is_left_of_them(check, name, family):
    refuted = 0
    for seed in range(150):
        if text := certificate_of(clauses := family(seed), name):
            refuted += 1
            assert check(clauses, text), seed
            rest = random.Random(seed).sample(clauses, len(clauses) * 9 // 10)
            assert not (check(rest, text) and count_models(rest)), seed
    assert refuted > 15


@pytest.mark.parametrize(
    ("name", "clauses"), [("gauss", tseitin(7, True, 2)), ("counting", pigeonhole(4))]
)
def test_no_certificate_outlives_a_needed_clause(check, name, clauses):
    text = certificate_of(clauses, name)
    for dropped in range(len(clauses)):
        assert not check(clauses[:dropped] + clauses[dropped + 1 :], text)


@pytest.mark.parametrize(
    ("text", "reason"),
    [
        (PARITY + "1 1 2 0\n1 2 3 0\n", "the sum of the rows is no contradiction"),
        (PARITY + "1 1 2 0\n0 1 2 0\n", "line 3: the formula lacks a clause of this XOR"),
        (PARITY + "1 0\n", "line 2: the formula lacks a clause"),
        (PARITY + "1 1 1 0\n", "a variable twice"),
        (PARITY + "2 1 2 0\n", "expected 0 or 1"),
        (PARITY + "1 1 -2 0\n", "expected 0 or 1, and then variables"),
        (PARITY + "1 1 2\n", "a 0 at the end"),
        (PARITY + "1 1_0 0\n", "expected whole numbers"),
        (PARITY + "1 4294967297 2 0\n", "past the limit"),
        (COUNTING + "1 1 1 2 0\n1 1 -1 -2 0\n", "no contradiction"),
        (COUNTING + "1 1 1 -1 0\n", "a variable twice"),
        (COUNTING + "-1 1 1 2 0\n", "expected a weight"),
        (COUNTING + "1 3 1 2 0\n", "expected a weight"),
        (COUNTING + "1 1 77 0\n", "a variable that the formula lacks"),
        ("certificate 2 parity\n", "reads certificates of version 1"),
        ("certificate 1 magic\n", "of parity, or of counting"),
    ],
)
def test_what_is_no_certificate(check, text, reason):
    verdict = check(TRIANGLE, text)
    assert not verdict
    assert reason in verdict.reason


_literals = st.lists(st.integers(-5, 5).filter(bool), max_size=4, unique_by=abs)


@settings(max_examples=300)
@given(seed=st.integers(0, 999), rows=st.lists(st.tuples(st.integers(0, 3), _literals), max_size=5))
def test_no_sum_refutes_a_satisfiable_formula(check, seed, rows):
    clauses = random_cnf(5, 9, seed, width=2)
    lines = [[1 + n % 2, min(least, len(row)), *row, 0] for n, (least, row) in enumerate(rows)]
    text = COUNTING + "".join(" ".join(map(str, line)) + "\n" for line in lines)
    assert not (check(clauses, text) and count_models(clauses))


def test_an_outsider_accepts_parity_proofs(tmp_path):
    formulas = [random_member("gauss", seed) for seed in range(100)]
    formulas += [tseitin(14, True, 1), dense_xors(16, 1), dense_xors(9, 2, width=7), [[], [1]]]
    proofs = [(clauses, parity_proof_of(clauses, tmp_path / "proof")) for clauses in formulas]
    assert all(proof for _, proof in proofs[-4:])
    assert sum(proof is not None for _, proof in proofs) > 15
    assert all(outsider_accepts(clauses, proof) for clauses, proof in proofs if proof)


def test_a_parity_proof_is_the_same_however_it_is_cut_up(tmp_path):
    clauses = dense_xors(100, 3)
    proof = parity_proof_of(clauses, tmp_path / "proof")
    assert parity_proof_of(clauses, tmp_path / "proof", ticks=50) == proof
    assert portfolio.check(clauses, proof=tmp_path / "proof")


def test_a_parity_proof_sums_only_the_rows_that_it_needs(tmp_path):
    clauses = tseitin(20, True, 1)
    idle = [[x + (900 if x > 0 else -900) for x in row] for row in planted_xors(300, 280, seed=1)]
    alone = parity_proof_of(clauses, tmp_path / "proof").count(b"\n")
    assert parity_proof_of(idle + clauses, tmp_path / "proof").count(b"\n") == alone


def test_parity_proofs_grow_little_faster_than_formulas(tmp_path):
    small, large = (parity_proof_of(tseitin(n, True, 1), tmp_path / "proof") for n in (200, 2000))
    assert large.count(b"\n") < 16 * small.count(b"\n")
