"""Who races, and for how much of a core."""

import random

import pytest
from cardinal import dominoes, scrambled
from circuits import twin_trees
from formulas import endless, pigeonhole, planted_cnf, random_cnf, satisfies
from running import PATIENCE, formula_of, solve_until
from structured import gate_clauses, xor_clauses

import portfolio
from engines.answer import Answer
from engines.catalogue import create_engine
from portfolio.configuration.library import find_lineup, shipped_configs
from portfolio.race import stages
from portfolio.race.planning.plan import Plan
from portfolio.race.planning.specialists import choose_specialists


def plan_for(name, jobs, clauses):
    lineup = find_lineup(name)
    return Plan(lineup, jobs, 0, choose_specialists(lineup.specialists, formula_of(clauses)))


@pytest.mark.parametrize("name", ["default", "native"])
def test_every_job_has_one_member_that_lasts(name):
    for jobs in range(1, 129):
        members = plan_for(name, jobs, pigeonhole(3)).members
        hosts = [member for member in members if not member.is_specialist]
        assert [member.job for member in hosts] == list(range(jobs))
        assert len({(member.config.name, member.seed) for member in members}) == len(members)
        assert len({member.config.name for member in hosts}) >= min(jobs, 5)
        assert not any(member.config.kind.guest for member in members)


def test_specialists_stay_out_of_a_guests_job():
    lineup = find_lineup("default")._replace(extras=(shipped_configs()["kissat"],))
    members = Plan(
        lineup, 4, 0, choose_specialists(lineup.specialists, formula_of(endless()))
    ).members
    assert {member.job for member in members if member.is_specialist} == {2}


def test_the_first_member_simplifies_for_the_rest(start_method):
    def all_have_moved(workers):
        return all(worker.counters.get("editions", 0) > 1 for worker in workers[:3])

    lead, *followers = solve_until(all_have_moved, endless(), jobs=3).workers[:3]
    assert lead.counters["eliminated_variables"]
    assert not any("eliminated_variables" in follower.counters for follower in followers)


def test_named_members_simplify_for_themselves():
    def all_have_searched(workers):
        return all(worker.conflicts > 3000 for worker in workers)

    for worker in solve_until(all_have_searched, endless(), jobs=2, configs="modern").workers:
        assert worker.counters["preprocessings"] and "editions" not in worker.counters


def test_members_search_differently():
    formula = formula_of(random_cnf(250, 1200, seed=1))
    members = [m for m in plan_for("native", 128, endless()).members if not m.is_specialist]
    unseeded = {member.config.name: member._replace(seed=0) for member in members}.values()
    for rivals, conflicts in ((members, 100), (unseeded, 5000)):
        searches = set()
        for member in rivals:
            engine = create_engine(formula, member.config.options, member.seed)
            while engine.counters()["conflicts"] < conflicts:
                assert engine.run(10_000) is Answer.NOT_YET
            searches.add(tuple(engine.counters().values()))
        assert len(searches) == len(rivals)


def test_a_random_formula_gets_more_local_search():
    def walkers(clauses):
        return [
            m.share.most for m in plan_for("native", 16, clauses).members if m.trades == "phases"
        ]

    assert sum(walkers(endless())) > 8
    assert sum(walkers(endless() + endless()[:200])) > 8
    assert sum(walkers(pigeonhole(20))) < 1
    assert sum(walkers(twin_trees(64))) < 1


def contradicting_parities():
    """Each variable is in two XORs, whose sum is odd. The last clause hides the class."""
    ends = [name for name in range(1, 201) for _ in range(2)]
    rng, rows = random.Random(1), [[]]
    while any(len(set(row)) < 4 for row in rows):
        rng.shuffle(ends)
        rows = [ends[start : start + 4] for start in range(0, 400, 4)]
    rows[0][0] *= -1
    return [clause for row in rows for clause in xor_clauses(row)] + [[1, 50, 100]]


@pytest.mark.parametrize(
    ("clauses", "winner", "job_counts"),
    [
        (scrambled(dominoes(20, [(0, 0), (19, 19)]), 1), "counting", [1, 2]),
        (contradicting_parities(), "gauss", [1, 2]),
        (random_cnf(5000, 20_500, seed=1), "probsat", [1, 2]),
        # CDCL can refute this one too, so with two jobs the clock would decide.
        (random_cnf(280, 1300, seed=1), "lookahead", [1]),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_the_specialist_wins_where_cdcl_is_lost(clauses, winner, job_counts):
    for jobs in job_counts:
        assert portfolio.solve(clauses, jobs=jobs, timeout=PATIENCE).winner == winner


def test_specialists_take_little_from_a_structured_formula():
    clauses = random_cnf(400, 1750, seed=1) + twin_trees(512)[:-2]
    clauses += [[-name, name + 1] for name in range(2000, 4000)]
    result = portfolio.solve(clauses, jobs=1, symmetry=False)
    ticks = {worker.config: worker.counters.get("ticks", 0) for worker in result.workers}
    assert ticks["modern"] > 0.75 * sum(ticks.values())


def test_one_job_is_repeatable():
    runs = [portfolio.solve(random_cnf(200, 850, seed=2), jobs=1, seed=5) for _ in range(2)]
    first, second = ([run.model, *(worker.counters for worker in run.workers)] for run in runs)
    assert first == second


def test_a_job_that_gives_up_goes_to_another(start_method):
    def third_has_searched(workers):
        return len(workers) > 2 and workers[2].conflicts

    result = solve_until(third_has_searched, endless(), jobs=2, configs=["horn", "vsids-luby"])
    assert [(worker.config, worker.outcome) for worker in result.workers] == [
        ("horn", "gave-up"),
        ("vsids-luby", "cancelled"),
        ("vsids-luby", "cancelled"),
    ]
    assert result.workers[2].conflicts > 0


def test_a_race_of_quitters_ends():
    result = portfolio.solve(endless(), jobs=3, configs=["horn", "two-sat"])
    assert {worker.outcome for worker in result.workers} == {"gave-up"}


@pytest.mark.parametrize("jobs", [8, 32, 128])
def test_many_jobs(jobs):
    assert portfolio.solve(random_cnf(120, 600, seed=1), jobs=jobs).status == "UNSAT"


@pytest.mark.parametrize("satisfiable", [True, False])
def test_simplifying_before_the_race(monkeypatch, tmp_path, start_method, satisfiable):
    monkeypatch.setattr(stages, "_simplifying_pays", lambda *_: True)
    core = planted_cnf(150, 660, seed=1) if satisfiable else random_cnf(150, 720, seed=1)
    clauses = core + [c for out in range(151, 400) for c in gate_clauses("and", out, [1, out - 1])]
    result = portfolio.solve(clauses, jobs=3, lineup="native", proof=tmp_path / "proof")
    assert result.status == ("SAT" if satisfiable else "UNSAT")
    assert all(worker.counters.get("eliminated_variables", 0) < 100 for worker in result.workers)
    assert not any(worker.counters.get("preprocessings") for worker in result.workers)
    if satisfiable:
        assert satisfies(result.model, clauses)
    else:
        assert portfolio.check(clauses, proof=tmp_path / "proof")
