"""Races and benches on a cluster whose nodes all stay up."""

import json
import os
import subprocess
import sys
import threading
from array import array

import pytest
from designs import ramsey, rectangle_free
from formulas import (
    ONE_MODEL,
    THE_MODEL,
    count_models,
    endless,
    planted_cnf,
    random_cnf,
    satisfies,
    van_der_waerden,
    write_dimacs,
)
from legs import NO_WALK, easy_to_walk, read_back
from running import COMMAND, PATIENCE, outcomes, portfolio_command, solve_until, wait_until
from strangers import ask, require_refusal_of_strangers
from studies import folder_of, stored

import portfolio
from portfolio.cluster.batches import MOST_WORDS, best_of, pack, unpack
from portfolio.cluster.entry import Entry
from portfolio.cluster.node_process import NodeRace
from portfolio.configuration.library import find_lineup
from portfolio.race.planning.plan import Part, Plan
from portfolio.system.processes import descendants_of


def solving(cluster):
    return [pid for worker in cluster.workers.values() for pid in descendants_of(worker)]


def test_answers_agree_with_brute_force(cluster):
    for clauses in [[], [[]], [[7, -300]], *(random_cnf(12, 56, seed) for seed in range(5))]:
        result = portfolio.solve(clauses, cluster=cluster.client)
        assert result.status == ("SAT" if count_models(clauses) else "UNSAT")
        assert result.status == "UNSAT" or satisfies(result.model, clauses)
        assert outcomes(result.workers).count("won") == 1
    assert cluster.client.status == "running"
    wait_until(lambda: not any(cluster.client.has_what().values()))


def test_the_least_work_wins_across_nodes(cluster, monkeypatch):
    monkeypatch.setattr("portfolio.race.control.contest.SECONDS_TO_SETTLE", PATIENCE)
    names, jobs = ["sato", "jw", "dlis", "vsids-luby"], len(cluster.workers)
    for seed in range(2):
        clauses = random_cnf(40, 175, seed)
        result = portfolio.solve(clauses, cluster=cluster.client, configs=names, jobs=1)
        assert result.winner == portfolio.solve(clauses, configs=names, jobs=jobs).winner
        assert outcomes(result.workers).count("won") == 1


def test_a_limit_in_conflicts_reaches_the_nodes(cluster):
    result = portfolio.solve(endless(), cluster=cluster.client, configs="jw", conflicts=9)
    assert {worker.conflicts for worker in result.workers} == {9}


def test_an_answer_stops_every_node(cluster):
    clauses = planted_cnf(4000, 16_000, seed=1)
    keywords = {"cluster": cluster.file, "configs": ["random", "probsat"], "timeout": PATIENCE}
    assert portfolio.solve(clauses, **keywords).winner == "probsat"
    wait_until(lambda: not solving(cluster))


def test_a_branch_keeps_its_clauses_on_its_node(cluster):
    def all_are_busy(workers):
        traded = all(worker.imported for worker in workers if worker.config == "modern")
        return len(workers) == 4 and traded and all(worker.conflicts for worker in workers)

    assert portfolio.solve(ramsey(4, 4, 18), cluster=cluster.client).winner == "modern-symmetry"
    configs = ["modern", "modern", "modern-symmetry", "modern-symmetry"]
    grid = rectangle_free(11, 11, 3)
    workers = solve_until(all_are_busy, grid, cluster=cluster.client, configs=configs).workers
    branches = [worker for worker in workers if worker.config == "modern-symmetry"]
    assert len({worker.node for worker in branches}) == 2
    assert all(w.conflicts and not (w.imported or w.exported) for w in branches)


@pytest.mark.parametrize("share", [True, False])
def test_nodes_have_their_own_seeds_and_trade_clauses(cluster, share):
    cancel = threading.Event()

    def watch(workers):
        if len(workers) == 2 and all(w.used or (not share and w.seconds > 2) for w in workers):
            cancel.set()

    keywords = {"configs": "modern", "share": share, "progress": watch, "cancel": cancel}
    result = portfolio.solve(endless(), cluster=cluster.client, timeout=PATIENCE, **keywords)
    assert [(w.node, w.seed, w.job) for w in result.workers] == [
        (node, place, place) for place, node in enumerate(sorted(cluster.workers))
    ]
    assert {(w.outcome, w.imported > 0) for w in result.workers} == {("cancelled", share)}


def test_the_command(cluster, tmp_path):
    formula = write_dimacs(tmp_path, random_cnf(150, 750, seed=1))
    done = portfolio_command("solve", formula, "--cluster", cluster.address, "--json")
    assert (done.returncode, done.stderr) == (20, "")
    assert {w["node"] for w in json.loads(done.stdout)["workers"]} <= cluster.workers.keys()
    done = portfolio_command(
        "solve", formula, "--cluster", cluster.address, "--proof", tmp_path / "p"
    )
    assert (done.returncode, done.stdout) == (2, "")


@pytest.mark.parametrize("command", [["solve"], ["bench", "--db=runs.db", "-cjw", "--seeds=4"]])
def test_nodes_stop_when_the_client_dies(cluster, tmp_path, command):
    arguments = [*command, write_dimacs(tmp_path, endless()), "--cluster", cluster.address]
    with subprocess.Popen([*COMMAND, *arguments], cwd=tmp_path, stdout=subprocess.PIPE) as client:
        try:
            wait_until(lambda: len(solving(cluster)) == 4)
        finally:
            client.kill()
    wait_until(lambda: not solving(cluster))


@pytest.fixture
def scattered(cluster, monkeypatch):
    """The node that each copy of a formula was sent to."""
    nodes, scatter = [], cluster.client.scatter

    def note(data, **keywords):
        nodes.extend(keywords["workers"])
        return scatter(data, **keywords)

    monkeypatch.setattr(cluster.client, "scatter", note)
    return nodes


def test_the_formula_passes_the_scheduler_once(cluster, scattered):
    keywords = {"configs": "jw", "cluster": cluster.client}
    result = solve_until(lambda workers: len(workers) == 2, endless(), **keywords)
    assert (len({worker.node for worker in result.workers}), len(scattered)) == (2, 1)
    wait_until(lambda: not any(cluster.client.has_what().values()))


def test_few_jobs_keep_a_nodes_whole_memory(cluster, tmp_path):
    """Each node is shown as having 64 threads and 256 MiB."""
    code = """
import distributed, portfolio.cluster.node as node, types
state = lambda real: types.SimpleNamespace(nthreads=64, tasks=real.state.tasks)
node.get_worker = lambda: types.SimpleNamespace(
    address=distributed.get_worker().address,
    state=state(distributed.get_worker()),
    memory_manager=types.SimpleNamespace(memory_limit=256 << 20),
)"""
    hog = [sys.executable, "-c", "import time; held = b'x' * (50 << 20); time.sleep(600)"]
    cluster.client.run(exec, code, {})
    try:
        result = solve_until(
            lambda workers: len(workers) == 2 and all(w.peak_memory > 50 << 20 for w in workers),
            ONE_MODEL,
            jobs=1,
            configs={"command": hog},
            cluster=cluster.client,
        )
        assert outcomes(result.workers) == ["cancelled"] * 2
        folder, db = folder_of(tmp_path, one=ONE_MODEL), tmp_path / "runs.db"
        portfolio.bench(folder, db, solvers={"hog": hog}, memory="2G", cluster=cluster.client)
        assert [run["ending"] for run in stored(db)] == ["out-of-memory"]
    finally:
        undo = "import distributed as d, portfolio.cluster.node as n; n.get_worker = d.get_worker"
        cluster.client.run(exec, undo, {})


def test_the_client_checks_the_model(cluster, monkeypatch, caplog):
    from portfolio.cluster import racing

    judge = racing.ClusterRace._hear
    monkeypatch.setattr(
        racing.ClusterRace,
        "_hear",
        lambda race, entry, finish: judge(race, entry, finish._replace(values=b"\1\1\1")),
    )
    with pytest.raises(portfolio.ClusterError, match=r"every node failed.*falsifies clause 2"):
        portfolio.solve(ONE_MODEL, cluster=cluster.client)


def test_a_node_with_another_version(cluster):
    def set_version(version):
        code = f"import portfolio; portfolio.__version__ = {version!r}"
        cluster.client.run(exec, code, {}, workers=[max(cluster.workers)])

    set_version("0.0.1")
    try:
        with pytest.raises(
            portfolio.ClusterError, match=f"{max(cluster.workers)} has Portfolio 0.0.1"
        ):
            portfolio.solve(ONE_MODEL, cluster=cluster.client)
    finally:
        set_version(portfolio.__version__)
    assert portfolio.solve(ONE_MODEL, cluster=cluster.client).model == THE_MODEL


def batch_of(*clauses):
    """Each clause is its glue, and then its literals."""
    return array("I", [word for clause in clauses for word in (len(clause) - 1, *clause)]).tobytes()


def test_a_batch_is_bounded_and_takes_the_shortest():
    long = [(3, *range(start, start + 40)) for start in range(1000)]
    best = best_of([batch_of(*long, (1, 8, 9)), batch_of((0, 5), (1, 9, 8))])
    assert best == batch_of((0, 5), (1, 8, 9), *long[: (MOST_WORDS - 4) // 42])
    assert unpack(pack(best)) == best
    with pytest.raises(ValueError, match="damaged"):
        best_of([best[:-4]])


def test_no_fact_or_cube_is_lost_to_a_full_batch_or_a_missed_round(monkeypatch):
    facts = [(0, literal) for literal in range(MOST_WORDS)]
    assert best_of([batch_of((1, 8, 9), *facts, *facts)]) == batch_of(*facts, (1, 8, 9))
    monkeypatch.setattr("portfolio.cluster.entry.in_background", lambda *_: None)
    entry = Entry(None, "", NodeRace(None, Part(0, 2), 1, 0, True, 0), None, 0)
    for fact in facts[:2]:
        entry.offer(pack(batch_of(fact, (1, 8, 9))), batch_of(fact), [fact])
    orders = entry._orders.get()
    assert (unpack(orders.clauses), orders.cubes) == (batch_of(facts[0], (1, 8, 9)), [facts[0]])
    entry.offer(b"", b"")
    orders = entry._orders.get()
    assert (unpack(orders.clauses), orders.cubes) == (batch_of(facts[1]), [facts[1]])


def test_the_client_deals_cubes_and_saves_its_tree(cluster, tmp_path):
    clauses, path = van_der_waerden(5, 6, 206), tmp_path / "checkpoint"

    def all_have_refuted(race):
        nodes = {one.node for one in race if one.counters.get("cubes_refuted")}
        return len(nodes) == 2 and race.cubes and race.cubes.refuted

    keywords = {"cluster": cluster.client, "configs": "modern", "split": "always"}
    result = solve_until(all_have_refuted, clauses, checkpoint=path, **keywords)
    assert read_back(path).gains.trees[0].refuted == result.cubes.refuted > 0


def test_the_parts_of_a_plan_make_up_the_whole():
    def plan(first=0, count=12):
        made = Plan(find_lineup("default"), 12, 5)
        made.keep_jobs(first, count)
        return [(member.config.name, member.seed, first + member.job) for member in made.members]

    assert plan(0, 5) + plan(5, 7) == plan()
    assert len({member[:2] for member in plan()}) == 12


@pytest.mark.stress
def test_a_checkpoint_moves_between_a_machine_and_a_cluster(cluster, tmp_path):
    def all_trade(workers):
        return len(workers) > 1 and all(worker.conflicts and worker.imported for worker in workers)

    def has_saved(workers):
        return read_back(path).runs == 3

    clauses, path = easy_to_walk(), tmp_path / "checkpoint"
    keywords = {"checkpoint": path, "configs": NO_WALK}
    solve_until(all_trade, clauses, jobs=2, **keywords)
    here = read_back(path).gains
    leg = solve_until(all_trade, clauses, cluster=cluster.client, **keywords)
    assert all(worker.counters.get("eliminated_variables", 0) < 500 for worker in leg.workers)
    assert read_back(path).gains.main.experiences[0] not in here.main.experiences
    solve_until(has_saved, clauses, cluster=cluster.client, checkpoint_every=0.1, **keywords)
    for place in (cluster.client, None):
        last = portfolio.solve(clauses, checkpoint=path, configs="probsat", cluster=place)
        assert satisfies(last.model, clauses)


def test_the_test_cluster_listens_on_loopback_alone(cluster):
    import psutil

    family = [pid for one in cluster.processes for pid in (one.pid, *descendants_of(one.pid))]
    sockets = [one for one in psutil.net_connections() if one.pid in family]
    assert {one.laddr.ip for one in sockets} == {"127.0.0.1"}


def test_a_client_without_the_key_is_refused(cluster, tmp_path):
    own = cluster.client.security.get_connection_args("client")["ssl_context"]
    assert ask(cluster.address, own)["type"] == "Scheduler"
    require_refusal_of_strangers(cluster.address, *cluster.workers)
    keyless = {name: value for name, value in os.environ.items() if "__TLS__" not in name}
    arguments = "solve", write_dimacs(tmp_path, ONE_MODEL), "--cluster", cluster.address
    done = portfolio_command(*arguments, env=keyless)
    assert (done.returncode, done.stdout, done.stderr.count("\n")) == (1, "", 1)
    assert "no TLS key" in done.stderr
