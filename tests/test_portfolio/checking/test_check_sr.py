"""Steps that carry a witness."""

import random

import naive_sr
import pytest
from formulas import count_models, dimacs, pigeonhole, random_cnf, write_dimacs
from running import portfolio_command
from symmetric import closure

import portfolio


@pytest.fixture
def check(tmp_path):
    def check(clauses, proof):
        (tmp_path / "proof").write_bytes(proof.encode() if isinstance(proof, str) else proof)
        return portfolio.check(clauses, proof=tmp_path / "proof")

    return check


def as_binary(proof, mark=b"a"):
    codes = [[2 * abs(n) + (n < 0) for n in map(int, line.split())] for line in proof.splitlines()]
    return b"".join(mark + bytes(step) for step in codes)


def test_a_witness_is_checked(check):
    clauses = pigeonhole(3)
    proof = "-3 -3 1 -3 4 6 6 4 7 9 9 7 10 12 12 10 0\n-2 -2 1 -2 4 5 5 4 7 8 8 7 10 11 11 10 0\n"
    clauses += [[-1, -2], [-1, -3], [-2, -3]]
    proof += "-5 0\n0\n"
    assert naive_sr.refutes(clauses, proof)
    for form in (proof, as_binary(proof), as_binary(proof, mark=b"\1")):
        assert "0 of them RAT and 2 SR" in check(clauses, form).reason
    verdict = check(clauses, proof.replace("-3 -3 1 -3", "-3 -3 -3"))
    assert not verdict
    assert "line 1: the lemma is not RUP, and its witness does not hold" in verdict.reason


def test_half_a_pair_is_refused(check):
    verdict = check(pigeonhole(3), "c\n-3 -3 1 -3 4 6 6 0\n0\n")
    assert "line 2: the witness has nothing to put in place of 6" in verdict.reason
    assert not verdict


def test_a_witness_must_keep_the_lemmas_too(check):
    # Either value will do for 1, but not both.
    clauses = [[1, 2], [-1, -2]]
    assert not check(clauses, "1 1 -2 0\n-1 -1 2 0\n0\n")
    assert not check(clauses, "1 1 1 2 -2 0\n-1 -1 -1 2 -2 0\n0\n")


def random_step(rng, images):
    clause = [rng.choice((-1, 1)) * name for name in rng.sample(range(1, 7), rng.randint(1, 2))]
    others = [name for name in range(1, 7) if name != abs(clause[0])]
    true = [rng.choice((-1, 1)) * name for name in rng.sample(others, rng.choice((0, 0, 1, 2)))]
    free = [name for name in others if name not in map(abs, true) and rng.random() < 0.95]
    pairs = [one for name in free if images[name] != name for one in (name, images[name])]
    return [*clause, clause[0], *true, clause[0], *pairs]


def test_steps_are_judged_as_by_the_definition(check):
    """Each literal of the lemma on trial fails, so a lemma that holds refutes the formula."""
    verdicts = []
    for seed in range(500):
        rng = random.Random(seed)
        order = rng.sample(range(1, 7), 6)
        images = {name: rng.choice((1, 1, -1)) * to for name, to in enumerate(order, 1)}
        firsts = map(frozenset, random_cnf(6, rng.randint(1, 3), seed))
        clauses = closure(list(firsts), [images])
        step = random_step(rng, images)
        lemma = step[: step.index(step[0], 1)]
        clauses += [frozenset([-one, a, b]) for one in lemma for a in (7, -7) for b in (8, -8)]
        clauses = closure(clauses, [images])
        proof = dimacs([step]).partition("\n")[2] + "".join(
            f"{-one} 7 0\n{-one} 0\n" for one in lemma
        )
        holds = naive_sr.step_holds(clauses, step)
        verdict = check([sorted(clause) for clause in clauses], proof + "0\n")
        assert verdict or not holds, seed
        assert not (verdict and count_models(clauses)), seed
        verdicts.append((holds, verdict.holds))
    assert min(verdicts.count((True, True)), verdicts.count((False, False))) > 30


def test_a_proof_does_not_carry_over_to_a_satisfiable_part(tmp_path):
    clauses, proof = pigeonhole(5), tmp_path / "proof"
    portfolio.solve(clauses, configs="modern-symmetry", jobs=1, proof=proof, proof_format="sr")
    assert portfolio.check(clauses, proof=proof).reason.endswith(" SR")
    for dropped in range(len(clauses)):
        assert not portfolio.check(clauses[:dropped] + clauses[dropped + 1 :], proof=proof)


def test_a_drat_lemma_may_still_repeat_its_first_literal(check, tmp_path):
    clauses = [[a, b, c] for a in (1, -1) for b in (2, -2) for c in (3, -3)]
    proof = "1 1 1 2 0\n1 0\n2 0\n0\n"
    assert "read as DRAT, the proof refutes" in check(clauses, proof).reason
    done = portfolio_command("check", write_dimacs(tmp_path, clauses), "--proof", "-", input=proof)
    assert done.returncode == 0
