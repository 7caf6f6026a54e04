"""Nodes that die, freeze or are slow, and clusters that cannot be had."""

import os
import signal
import socket
import subprocess
import sys
import threading
from contextlib import closing
from types import SimpleNamespace
from unittest.mock import patch

import pytest
from formulas import (
    ONE_MODEL,
    count_models,
    endless,
    pigeonhole,
    random_cnf,
    van_der_waerden,
    write_dimacs,
)
from loopback import Loopback
from running import PATIENCE, outcomes, portfolio_command, solve_until, wait_until
from studies import folder_of, stored

import portfolio
from portfolio.cluster import delivery
from portfolio.cluster.connection import in_background
from portfolio.cluster.dealing import Dealing


@pytest.fixture
def spare_node(cluster):
    """A third, with two threads, to be harmed. Its process group, and its address."""
    [process] = cluster.add_nodes(1, "--no-nanny", threads=2)
    yield process.pid, (cluster.client.nthreads().keys() - cluster.workers).pop()
    if process.poll() is None:
        os.killpg(process.pid, signal.SIGKILL)
    process.wait()
    wait_until(lambda: len(cluster.client.nthreads()) == 2)


@pytest.mark.stress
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


@pytest.mark.stress
def test_a_late_node_gets_cubes_and_a_lost_one_gives_them_back(cluster):
    late, struck, holders = [], [], []

    def look(race):
        if race.cubes and not late:
            late.extend(cluster.add_nodes(1, "--no-nanny"))
        working = {one.node for one in race if one.counters.get("cubes_refuted")}
        if (new := working - cluster.workers.keys()) and not struck:
            os.killpg(late[0].pid, signal.SIGKILL)
            struck.extend(new)
        return "crashed" in outcomes(race)

    def dismiss(dealing, node, dismiss=Dealing.dismiss):
        leases = dealing.dealers[False]._leases
        held = [lease.node for lease in leases.values() if lease.holder == node]
        dismiss(dealing, node)
        holders.append((node, [cube.waiting > 0 for cube in held if cube.is_open_cube]))

    with patch.object(Dealing, "dismiss", dismiss):
        clauses = van_der_waerden(5, 6, 206)
        solve_until(look, clauses, cluster=cluster.client, configs="modern", split="always")
    [(node, returned)] = holders
    assert [node] == struck and returned and all(returned)
    late[0].wait()
    wait_until(lambda: len(cluster.client.nthreads()) == 2)


@pytest.mark.stress
def test_the_clients_tree_gives_unsat(cluster, monkeypatch):
    monkeypatch.setattr("portfolio.race.cubes.dealer.MOST_SHARE", 1.0)
    keywords = {"configs": "modern", "split": "always", "timeout": PATIENCE}
    result = portfolio.solve(van_der_waerden(5, 5, 178), cluster=cluster.client, **keywords)
    assert result.status == "UNSAT" and result.cubes.refuted > 10


@pytest.mark.stress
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


@pytest.mark.stress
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
        formula = write_dimacs(tmp_path, ONE_MODEL)
        done = portfolio_command("solve", formula, "-q", "--cluster", address)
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
