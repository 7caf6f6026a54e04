"""`portfolio check` and `portfolio.check`."""

import random

import pytest
from formulas import (
    ONE_MODEL,
    THE_MODEL,
    count_models,
    gzipped,
    pigeonhole,
    random_cnf,
    satisfies,
    small_formulas,
    variables_of,
    write_dimacs,
)
from hypothesis import given, settings
from hypothesis import strategies as st
from running import portfolio_command

import portfolio

SQUARE = [[1, 2], [1, -2], [-1, 2], [-1, -2]]
CUBE = [[a, b, c] for a in (1, -1) for b in (2, -2) for c in (3, -3)]


@pytest.fixture(scope="module")
def check(tmp_path_factory):
    path = tmp_path_factory.mktemp("check") / "answer"

    def check(clauses, kind, content):
        path.write_bytes(content.encode() if isinstance(content, str) else content)
        return portfolio.check(clauses, **{kind: path})

    return check


@pytest.mark.parametrize(
    "proof",
    [
        "1 0\n0\n",
        "1 0",
        "c a comment\r\n 1\t0\r\nd 1 2 0\r\n0\r\n",
        "d 5 6 0\n1 -1 0\n1 1 0\n0\n",
        "1 0\n0\n-9 0\n",
        "1 0\n0\n".encode("utf-16"),
        b"a\x02\0a\0",
        b"d\x0a\x0c\0a\x02\0a\0",
        gzipped(b"a\x02\0a\0"),
        "1 0\n0\ns UNSATISFIABLE\n",
        "c banner\n1 0\nc report\n0\ns UNSATISFIABLE\nc exit 20",
        b"a\x02\0a\0s UNSATISFIABLE\n",
        b"c banner\nc\na\x02\0c report\na\0\ns UNSATISFIABLE\n",
        "5 0 1 0\n0\n",
    ],
)
def test_forms_of_a_proof(check, proof):
    assert check(SQUARE, "proof", proof)


@pytest.mark.parametrize(
    ("proof", "reason"),
    [
        ("", "ends without refuting"),
        ("0\n", "line 1: the lemma is neither RUP nor RAT"),
        ("1 2 0\n", "ends without refuting"),
        ("c\n1 0\n-1 0\n", "the lemma is neither"),
        ("d 3 2 1 0\n1 2 0\n1 0\n-1 2 0\n0\n", "the lemma is neither"),
        ("1 2 0\n1", "line 2: the proof is truncated"),
        ("1 2 0\n1 x 0\n", "line 2: 'x' has no place"),
        ("1 - 0\n", "line 1: a minus sign has no variable"),
        ("1 99999999999 0\n", "line 1: a variable is past the limit"),
        (b"a\x02\x04\0x", "byte 5: a step of binary DRAT starts"),
        (b"a\x02\x84", "byte 1: the proof is truncated"),
        (b"a\xff\xff\xff\xff\xff\xff\0", "past the limit"),
        (gzipped(b"1 2 0\n" * 999)[:-9], "truncated"),
        ("s UNSATISFIABLE\n", "ends without refuting"),
        ("1 2 0\n1 s UNSATISFIABLE\n", "line 2: 's' has no place"),
        ("1 2 0\nsorry\n", "line 2: 's' has no place"),
        ("c made by hand\no 1 1 2 3 0\na 9 1 2 0 l 1 2 0\nf 1 1 2 3 0\n", "a FRAT proof"),
        (b"o\x02\x02\x04\x06\0", "a FRAT proof"),
        ("pseudo-Boolean proof version 2.0\n", "a VeriPB proof"),
        ("c\np cnf 1 1\n1 0\n", "a formula, not a proof"),
        ("s SATISFIABLE\nv 1 0\n", "check it as a model"),
    ],
)
def test_what_is_no_proof(check, proof, reason):
    verdict = check(CUBE, "proof", proof)
    assert not verdict
    assert reason in verdict.reason


def test_rat_steps_are_checked_on_their_first_literal(check):
    # Variable 4 is defined as (1 and 2); -4 follows, and from it a clause that the end needs.
    rest = "-4 1 0\n-4 2 0\n-4 0\n-1 0\n2 0\n0\n"
    verdict = check(CUBE, "proof", "4 -1 -2 0\n" + rest)
    assert verdict
    assert " 0 of them RAT" not in verdict.reason
    assert not check(CUBE, "proof", "4 0\n-4 1 0\n-4 2 0\n0\n")


def test_only_needed_lemmas_are_checked(check):
    verdict = check([*SQUARE, [-3, 4], [-4, 5], [-3, -5, 6]], "proof", "3 7 0\n1 0\n0\n")
    assert "1 of 2 lemmas were needed" in verdict.reason


_steps = st.tuples(st.booleans(), st.lists(st.integers(-6, 6).filter(bool), max_size=3))


@settings(max_examples=500)
@given(size=st.integers(8, 26), seed=st.integers(0, 999), steps=st.lists(_steps, max_size=12))
def test_nothing_refutes_a_satisfiable_formula(check, size, seed, steps):
    clauses = random_cnf(5, size, seed)
    lines = [" ".join(map(str, ["d"] * deleted + step + [0])) for deleted, step in steps]
    assert not (check(clauses, "proof", "\n".join([*lines, "0\n"])) and count_models(clauses))


def test_a_proof_does_not_carry_over_to_a_satisfiable_part(tmp_path):
    clauses = pigeonhole(5)
    portfolio.solve(clauses, proof=tmp_path / "proof")
    assert portfolio.check(clauses, proof=tmp_path / "proof")
    for dropped in range(len(clauses)):
        rest = clauses[:dropped] + clauses[dropped + 1 :]
        assert not portfolio.check(rest, proof=tmp_path / "proof")


@given(clauses=small_formulas, seed=st.integers(0, 999))
def test_models_are_judged_as_by_hand(clauses, seed):
    rng = random.Random(seed)
    model = [rng.choice((-1, 1)) * name for name in variables_of(clauses)]
    clauses = [clause for clause in clauses if rng.random() < 0.1 or satisfies(model, [clause])]
    model = [literal for literal in model if abs(literal) in variables_of(clauses)]
    assert portfolio.check(clauses, model=model).holds == satisfies(model, clauses)


@pytest.mark.parametrize(
    "output",
    [
        "c hello\ns SATISFIABLE\nv -1 2\nv -3 0\n",
        "SAT\r\n-1 2 -3 0\r\n",
        "-1 2 -3",
        "v -1 2 -3\nv 0\ns SATISFIABLE\n",
        '{"status": "SAT", "model": [-1, 2, -3]}',
    ],
)
def test_forms_of_a_model(check, output):
    assert check(ONE_MODEL, "model", output)


@pytest.mark.parametrize(
    ("output", "reason"),
    [
        ("v -1 2 3 0", "does not satisfy clause 3"),
        ("v -1 2 0", "does not satisfy clause 3"),
        ("", "does not satisfy clause 1"),
        ("c quiet\ns SATISFIABLE\n", "no `v` lines"),
        ("v -1 2 -3 0\nc\nv -1 2 -3 0\n", "line 3: a second model"),
        ("-1 2 -3 0 1 2 3 0", "line 1: a second model"),
        ("s SATISFIABLE\nv -1 2\ns SATISFIABLE\nv -3\n", "line 4: a second model"),
        ('{"model": [-1, 2, -3]}\n{"model": [1]}', "line 2: a second answer"),
        ("v -1 2 -3 3 0", "variable 3 both true and false"),
        ("v -1 2 -3 4 0", "holds 4"),
        ("c\ns UNSATISFIABLE", "line 2: expected a model"),
        ("v -1 two", "line 1: expected a model"),
        ("v -1 2x\nv -3 0", "line 1: expected a model"),
        ("v -1 2-3 0", "line 1: expected a model"),
        ('{"model": null}', "holds no model"),
        ('{"model": [-1, 2.0]}', "2.0, which is no literal"),
    ],
)
def test_what_is_no_model(check, output, reason):
    verdict = check(ONE_MODEL, "model", output)
    assert not verdict
    assert reason in verdict.reason


def test_the_command(tmp_path):
    path = write_dimacs(tmp_path, ONE_MODEL)
    for form in ([], ["--json"]):
        output = portfolio_command("solve", path, *form).stdout
        done = portfolio_command("check", path, "--model", "-", input=output)
        assert (done.returncode, done.stdout.splitlines()[-1]) == (0, "s VERIFIED")
    done = portfolio_command("check", path, "--proof", "-", input="0\n")
    assert (done.returncode, done.stdout.splitlines()[-1]) == (1, "s NOT VERIFIED")
    done = portfolio_command("check", path, "--proof", tmp_path / "absent")
    assert (done.returncode, done.stdout) == (1, "")
    assert "absent: cannot read it" in done.stderr
    assert portfolio_command("check", path).returncode == 2
    with pytest.raises(TypeError, match="either"):
        portfolio.check(ONE_MODEL, model=THE_MODEL, proof=path)


@pytest.mark.parametrize("survivor", [None, 0, 63, 64, 4095, 4096, 4999])
def test_one_live_clause_among_many_dead_ones_spoils_a_rat_step(check, survivor):
    steps = [f"-9 {n} 0\n" + f"d -9 {n} 0\n" * (n - 10 != survivor) for n in range(10, 5010)]
    # The unit is needed, as it is what forces variable 8.
    clauses = [[-8, *clause] for clause in CUBE] + [[8, 7], [8, -7]]
    proof = "".join(steps) + "9 0\n-9 8 0\n1 2 0\n1 0\n2 0\n0\n"
    assert check(clauses, "proof", proof).holds == (survivor is None)
