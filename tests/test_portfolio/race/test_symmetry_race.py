"""The branch of the race that breaks symmetry."""

import json
import random

import pytest
from designs import ramsey, rectangle_free
from formulas import endless, pigeonhole, satisfies, write_dimacs
from running import PATIENCE, formula_of, portfolio_command, solve_until
from structured import disguised
from symmetric import clique_colouring, tseitin
from techniques import outsider_accepts

import portfolio
from portfolio import inspection
from portfolio.configuration.library import find_lineup
from portfolio.race import stages
from portfolio.race.control import attachments
from portfolio.race.planning.plan import Plan
from portfolio.race.planning.specialists import choose_specialists

BRANCH = "modern-symmetry"
# Far beyond every other member.
RAMSEY = disguised(random.Random(1), ramsey(4, 4, 18))
# Beyond the branch too.
GRID = rectangle_free(11, 11, 3)


def branches(workers):
    return [worker for worker in workers if worker.config == BRANCH]


@pytest.mark.parametrize("jobs", [1, 2, 5])
@pytest.mark.parametrize("proof_format", ["sr", "sr-text"])
def test_it_wins_with_a_proof(tmp_path, jobs, proof_format):
    proof = tmp_path / "proof"
    result = portfolio.solve(RAMSEY, jobs=jobs, proof=proof, proof_format=proof_format)
    assert (result.status, result.winner) == ("UNSAT", BRANCH)
    assert portfolio.check(RAMSEY, proof=proof).reason.endswith(" SR")
    assert (b"\0" in proof.read_bytes()) == (proof_format == "sr")


def test_its_model_is_one_of_the_input(start_method):
    clauses = disguised(random.Random(1), rectangle_free(7, 7, 3))
    result = portfolio.solve(clauses, jobs=2, configs=BRANCH)
    assert satisfies(result.model, clauses)
    assert len(result.model) == max(abs(one) for clause in clauses for one in clause)
    assert any(worker.counters.get("lex_leader_clauses") for worker in result.workers)


def test_its_proof_is_of_the_input_after_simplifying_first(monkeypatch, tmp_path):
    monkeypatch.setattr(stages, "_simplifying_pays", lambda *_: True)
    clauses, proof = clique_colouring(12, 9, 8), tmp_path / "proof"
    assert portfolio.solve(clauses, jobs=2, proof=proof, proof_format="sr").winner == BRANCH
    assert portfolio.check(clauses, proof=proof)


def test_a_deterministic_race_repeats(tmp_path):
    proofs = [tmp_path / "first", tmp_path / "second"]
    for proof in proofs:
        result = portfolio.solve(RAMSEY, jobs=4, deterministic=True, proof=proof, proof_format="sr")
        assert result.winner == BRANCH
    assert proofs[0].read_bytes() == proofs[1].read_bytes()
    assert portfolio.check(RAMSEY, proof=proofs[0])


@pytest.mark.parametrize(("pair", "loner"), [(BRANCH, "modern"), ("modern", BRANCH)])
def test_no_clause_passes_between_the_branch_and_the_rest(pair, loner):
    def all_are_busy(workers):
        return all(w.conflicts > 3000 and (w.used or w.config == loner) for w in workers)

    result = solve_until(all_are_busy, GRID, jobs=1, configs=[pair, loner, pair])
    alone = result.workers[1]
    assert not (alone.imported or any(name.startswith("dropped") for name in alone.counters))


def test_most_members_stay_on_the_original():
    lineup = find_lineup("default")
    roles = choose_specialists(lineup.specialists, formula_of(RAMSEY))
    members = Plan(lineup, 8, 0, roles).members
    assert sorted(m.job for m in members if m.config.breaks_symmetry) == [2, 4, 6]
    assert not any(m.config.breaks_symmetry for m in members if not m.is_specialist)


def test_it_takes_no_work_from_other_specialists():
    def share_of_paws(symmetry):
        def has_run(workers):
            return sum(worker.counters.get("ticks", 0) for worker in workers) > 100_000_000

        workers = solve_until(has_run, GRID, jobs=1, symmetry=symmetry).workers
        ticks = {worker.config: worker.counters["ticks"] for worker in workers}
        assert not symmetry or ticks[BRANCH] > 2 * ticks["modern"]
        return ticks["paws"] / sum(ticks.values())

    assert share_of_paws(True) > 0.5 * share_of_paws(False)


def test_it_leaves_a_formula_with_no_symmetry():
    def has_left(workers):
        return branches(workers)[0].outcome == "gave-up"

    [branch] = branches(solve_until(has_left, endless(), jobs=1).workers)
    assert (branch.error, branch.conflicts) == ("it found no symmetry worth breaking", 0)


@pytest.mark.parametrize(
    "choice",
    [
        {"symmetry": False},
        {"symmetry": False, "configs": BRANCH},
        {"lineup": "classic"},
        {"configs": "modern"},
    ],
    ids=str,
)
def test_who_does_without(choice):
    def has_searched(workers):
        return sum(worker.conflicts for worker in workers) > 3000

    workers = solve_until(has_searched, RAMSEY, jobs=1, **choice).workers
    assert not any("symmetries" in worker.counters for worker in workers)
    assert not branches(workers) or choice["configs"] == BRANCH


def test_the_flags(tmp_path):
    path, proof = write_dimacs(tmp_path, ramsey(3, 4, 9)), tmp_path / "proof"
    done = portfolio_command("solve", path, "-j2", "--json", "--no-symmetry")
    assert BRANCH not in [worker["config"] for worker in json.loads(done.stdout)["workers"]]
    path = write_dimacs(tmp_path, pigeonhole(20))
    done = portfolio_command("solve", path, "-j2", "--proof", proof, "--proof-format", "sr")
    assert (done.returncode, done.stderr) == (20, "")
    assert portfolio_command("check", path, "--proof", proof).returncode == 0


def test_drat_stays_plain(tmp_path):
    clauses, proof = pigeonhole(6), tmp_path / "proof"
    result = portfolio.solve(clauses, jobs=1, proof=proof, proof_format="text")
    assert result.winner != BRANCH
    assert outsider_accepts(clauses, proof.read_bytes())
    proof.unlink()
    result = portfolio.solve(clauses, jobs=1, configs=BRANCH, proof=proof)
    assert (result.status, proof.exists()) == ("UNKNOWN", False)
    assert "it needs --proof-format sr" in result.workers[0].error


@pytest.mark.parametrize("seconds_to_seem_slow", [0, PATIENCE], ids=["during", "at the end"])
@pytest.mark.parametrize("clauses", [RAMSEY, endless()], ids=["symmetric", "not"])
def test_a_slow_drat_run_tells_of_symmetry(
    monkeypatch, caplog, tmp_path, clauses, seconds_to_seem_slow
):
    def has_looked(workers):
        return branches(workers)[0].outcome == "gave-up"

    monkeypatch.setattr(attachments, "SECONDS_TO_SEEM_SLOW", seconds_to_seem_slow)
    solve_until(has_looked, clauses, jobs=1, proof=tmp_path / "proof")
    assert caplog.text.count("with --proof-format sr") == (clauses is RAMSEY)


def test_inspect_tells_what_it_found(tmp_path):
    def told(clauses):
        return portfolio_command("inspect", write_dimacs(tmp_path, clauses)).stdout

    assert told(pigeonhole(4)).endswith(
        "Symmetry:     2880 symmetries of 20 variables\n"
        "  generators: 7, of which 0 negate literals\n"
        "  structure:  5 interchangeable rows by 4 columns\n"
    )
    assert "the edges among 18 interchangeable vertices" in told(RAMSEY)
    assert told(endless()).endswith("Symmetry:     none found\n")
    # Each cycle of the graph can be negated, and edges less vertices plus one are independent.
    found = portfolio.inspect(tseitin(30, True, 1)).symmetry
    assert min(found.negating, found.order_bits) >= 60 - 30 + 1


def test_a_huge_formula_is_not_looked_at(monkeypatch):
    monkeypatch.setattr(inspection, "HUGE_FORMULA", 10)
    assert portfolio.inspect(pigeonhole(3)).symmetry is None
