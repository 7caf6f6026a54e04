"""A real scheduler, and real workers from `dask worker`, on this machine's loopback address."""

import json
import os
import re
import signal
import socket
import subprocess
import sys
import threading
from contextlib import closing
from pathlib import Path
from types import SimpleNamespace

import pytest
from formulas import (
    ONE_MODEL,
    THE_MODEL,
    count_models,
    endless,
    pigeonhole,
    planted_cnf,
    random_cnf,
    satisfies,
    write_dimacs,
)
from loopback import Loopback
from running import COMMAND, PATIENCE, ROOT, portfolio_command, solve_until, wait_until
from studies import folder_of, stored

import portfolio
from portfolio.cluster import delivery
from portfolio.cluster.batches import MOST_WORDS, best_of, pack, unpack
from portfolio.cluster.connection import in_background
from portfolio.configuration.library import find_lineup
from portfolio.race.planning.plan import Plan
from portfolio.system.processes import descendants_of


@pytest.fixture(scope="module")
def cluster(tmp_path_factory):
    with closing(Loopback(tmp_path_factory.mktemp("dask"))) as cluster:
        cluster.add_nodes(2)
        cluster.workers = cluster.client.run(os.getpid)
        yield cluster


@pytest.fixture
def spare_node(cluster):
    """A third, with two threads, to be harmed. Its process group, and its address."""
    [process] = cluster.add_nodes(1, "--no-nanny", threads=2)
    yield process.pid, (cluster.client.nthreads().keys() - cluster.workers).pop()
    if process.poll() is None:
        os.killpg(process.pid, signal.SIGKILL)
    process.wait()
    wait_until(lambda: len(cluster.client.nthreads()) == 2)


def outcomes(workers):
    return [worker.outcome for worker in workers]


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


def test_an_answer_stops_every_node(cluster):
    clauses = planted_cnf(4000, 16_000, seed=1)
    keywords = {"cluster": cluster.file, "configs": ["random", "probsat"], "timeout": PATIENCE}
    assert portfolio.solve(clauses, **keywords).winner == "probsat"
    wait_until(lambda: not solving(cluster))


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


@pytest.mark.parametrize("number", [signal.SIGKILL, signal.SIGSTOP])
def test_a_race_outlives_a_node(cluster, spare_node, tmp_path, number):
    group, address = spare_node
    flag, rounds = tmp_path / "flag", []
    script = f"until test -e '{flag}'; do sleep 0.05; done; echo s UNSATISFIABLE"

    def strike(workers):
        if rounds or len(workers) == 4:
            rounds.append(workers)
        if len(rounds) == 1:
            os.killpg(group, number)
        if len(rounds) >= 3 and (number == signal.SIGSTOP or "crashed" in outcomes(workers)):
            flag.touch()

    guest = {"command": ["sh", "-c", script]}
    keywords = {"configs": guest, "progress": strike, "timeout": PATIENCE}
    result = portfolio.solve(pigeonhole(2), cluster=cluster.client, **keywords)
    assert result.status == "UNSAT"
    lost = [worker.outcome for worker in result.workers if worker.node == address]
    assert lost == ["crashed" if number == signal.SIGKILL else "cancelled"] * 2


def test_a_bench_outlives_a_node_and_resumes(cluster, spare_node, tmp_path):
    formulas = {f"f{seed}": random_cnf(12, 56, seed) for seed in range(6)}
    folder, db, struck = folder_of(tmp_path, **formulas), tmp_path / "runs.db", []

    def strike(progress):
        if progress.stage == "solving" and progress.done >= 3 and not struck:
            struck.append(os.killpg(spare_node[0], signal.SIGKILL))

    keywords = {"configs": ["jw", "kissat"], "lineups": "native", "cluster": cluster.client}
    assert portfolio.bench(folder, db, progress=strike, **keywords).ran == 18
    expected = ["SAT" if count_models(clauses) else "UNSAT" for clauses in formulas.values()]
    assert sorted(run["status"] for run in stored(db)) == sorted(3 * expected)
    assert portfolio.bench(folder, db, **keywords).skipped == 18
    assert portfolio.bench(folder, db, configs="jw").ran == 0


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


@pytest.mark.parametrize("number", [signal.SIGKILL, signal.SIGSTOP])
def test_the_formula_is_sent_again_if_its_holder_fails(cluster, spare_node, monkeypatch, number):
    (group, address), scatter, sent = spare_node, cluster.client.scatter, []

    def first_to_the_doomed(data, **keywords):
        if sent:
            return scatter(data, **keywords)
        sent.extend(scatter(data, **{**keywords, "workers": [address]}))
        os.killpg(group, number)
        return sent

    def both_race(workers):
        return {worker.node for worker in workers} == cluster.workers.keys()

    monkeypatch.setattr(cluster.client, "scatter", first_to_the_doomed)
    result = solve_until(both_race, endless(), configs="jw", cluster=cluster.client)
    assert outcomes(result.workers) == ["cancelled"] * 2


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

    judge = racing.ClusterRace._judge
    monkeypatch.setattr(
        racing.ClusterRace,
        "_judge",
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


def test_no_workers(tmp_path):
    with (
        closing(Loopback(tmp_path)) as bare,
        pytest.raises(portfolio.ClusterError, match="no workers"),
    ):
        portfolio.solve(ONE_MODEL, cluster=bare.address)


def test_no_scheduler(tmp_path):
    with socket.socket() as ours:
        ours.bind(("127.0.0.1", 0))
        address = f"tcp://127.0.0.1:{ours.getsockname()[1]}"
        done = portfolio_command("solve", write_dimacs(tmp_path, ONE_MODEL), "--cluster", address)
    assert (done.returncode, done.stdout, done.stderr.count("\n")) == (1, "", 1)
    assert f"cannot reach the scheduler at {address}" in done.stderr
    with pytest.raises(portfolio.ClusterError, match="neither a scheduler's address"):
        portfolio.solve(ONE_MODEL, cluster="")


@pytest.mark.parametrize(("flags", "status"), [([], 10), (["--cluster", "scheduler.json"], 1)])
def test_without_the_extra(tmp_path, flags, status):
    code = "import sys; sys.modules['distributed'] = None; import portfolio.__main__ as m; m.main()"
    command = [sys.executable, "-c", code, "solve", write_dimacs(tmp_path, ONE_MODEL), *flags]
    done = subprocess.run(command, capture_output=True, text=True)
    assert (done.returncode, "pip install '.[cluster]'" in done.stderr) == (status, bool(flags))


def test_a_batch_is_bounded_and_takes_the_shortest():
    long = [(3, *range(start, start + 40)) for start in range(1000)]
    best = best_of([*long, (1, 8, 9), (0, 5), (1, 9, 8)])
    assert [len(clause) for clause in best[:3]] == [2, 3, 41]
    assert MOST_WORDS - 42 < sum(len(clause) + 1 for clause in best) <= MOST_WORDS
    assert unpack(pack(best)) == best


def test_the_parts_of_a_plan_make_up_the_whole():
    def plan(first=0, count=12):
        made = Plan(find_lineup("default"), 12, 5)
        made.keep_jobs(first, count)
        return [(member.config.name, member.seed, first + member.job) for member in made.members]

    assert plan(0, 5) + plan(5, 7) == plan()
    assert len({member[:2] for member in plan()}) == 12


def test_the_test_cluster_listens_on_loopback_alone(cluster):
    import psutil

    family = [pid for one in cluster.processes for pid in (one.pid, *descendants_of(one.pid))]
    sockets = [one for one in psutil.net_connections() if one.pid in family]
    assert {one.laddr.ip for one in sockets} == {"127.0.0.1"}


@pytest.mark.parametrize(
    ("clauses", "srun", "status", "answer"),
    [
        (pigeonhole(3), 'shift; exec "$@"', 0, "s UNSATISFIABLE"),
        (ONE_MODEL, "exit 1", 1, None),
    ],
    ids=["an-answer", "no-workers"],
)
def test_the_manuals_slurm_recipe(tmp_path, clauses, srun, status, answer):
    recipe = re.search(r"#!/bin/bash\n.*?(?=```)", (ROOT / "docs/cluster.md").read_text(), re.S)[0]
    recipe = recipe.replace("=ib0", "=lo").replace("timeout 300", f"timeout {300 if answer else 1}")
    write_dimacs(tmp_path, clauses).rename(tmp_path / "hard.cnf")
    (tmp_path / "srun").write_text(f"#!/bin/sh\n{srun}\n")
    (tmp_path / "srun").chmod(0o755)
    path = os.pathsep.join([str(tmp_path), str(Path(sys.executable).parent), os.environ["PATH"]])
    slurm = {f"SLURM_{name}": "1" for name in ("JOB_ID", "CPUS_PER_TASK", "JOB_NUM_NODES")}
    environment = {**os.environ, **slurm, "HOME": str(tmp_path), "PATH": path}
    done = subprocess.run(
        ["bash", "-c", recipe], cwd=tmp_path, env=environment, capture_output=True, timeout=PATIENCE
    )
    assert done.returncode == status, done.stderr
    assert not list(tmp_path.glob("*.json"))
    if answer:
        assert (tmp_path / "hard.out").read_text().splitlines()[-1] == answer
    else:
        assert b"did not all start" in done.stderr


def test_a_slow_first_transfer_is_not_given_up(monkeypatch):
    monkeypatch.setattr(delivery, "SECONDS_TO_ANSWER", 0)
    arrived = threading.Event()

    def scatter(data, workers, **keywords):
        if workers == ["slow"]:
            arrived.wait(PATIENCE)
        return [f"copy at {workers[0]}"]

    sender = delivery.Delivery(SimpleNamespace(scatter=scatter), b"1234")
    usual = sender.seconds
    slow = in_background(sender.copy_for, "slow", None, lambda: False)
    wait_until(lambda: sender.seconds > usual)
    assert sender.copy_for("quick", None, lambda: False) == "copy at quick"
    assert sender.copy_for("third", None, lambda: False) == "copy at quick"
    arrived.set()
    assert slow.result(PATIENCE) == "copy at slow"
