"""The manual's shell recipes, as they are printed there, under an imitation of Slurm."""

import json
import os
import re
import signal
import socket
import subprocess
import sys
from contextlib import contextmanager, suppress
from pathlib import Path

import psutil
import pytest
from formulas import dimacs, endless, pigeonhole
from legs import read_back
from running import PATIENCE, ROOT, wait_until
from strangers import require_refusal_of_strangers

PAGES = ["checkpoints.md", pytest.param("cluster.md", marks=pytest.mark.stress)]
SLURM = {"srun": 'shift; exec "$@"', "scontrol": 'echo "$@" > requeued'}


def recipe(page, word):
    blocks = re.findall(r"```sh\n(.*?)```", (ROOT / "docs" / page).read_text(), re.S)
    [block] = [block for block in blocks if word in block]
    return block.replace("interface=ib0", "interface=lo")


@contextmanager
def job(folder, script, clauses, **commands):
    (folder / "hard.cnf").write_text(dimacs(clauses))
    for name, body in (SLURM | commands).items():
        (folder / name).write_text(f"#!/bin/sh\n{body}\n")
        (folder / name).chmod(0o755)
    environment = {
        **os.environ,
        **dict.fromkeys(("SLURM_JOB_ID", "SLURM_JOB_NUM_NODES", "SLURM_CPUS_PER_TASK"), "1"),
        "HOME": str(folder),
        "PATH": os.pathsep.join(
            [str(folder), str(Path(sys.executable).parent), os.environ["PATH"]]
        ),
    }
    keywords = {"cwd": folder, "env": environment, "start_new_session": True}
    with subprocess.Popen(["bash", "-c", script], stdout=subprocess.PIPE, **keywords) as shell:
        try:
            yield shell
        finally:
            with suppress(ProcessLookupError):
                os.killpg(shell.pid, signal.SIGKILL)


def is_solving(folder):
    """The command prints the formula's size once it has read it."""
    return (folder / "hard.out").exists() and (folder / "hard.out").stat().st_size


@pytest.mark.parametrize("page", PAGES)
def test_a_job_saves_on_signals_that_reach_only_its_script(tmp_path, page):
    def has_gains():
        shell.send_signal(signal.SIGUSR1)
        return path.exists() and read_back(path).gains.main

    path = tmp_path / "hard.checkpoint"
    with job(tmp_path, recipe(page, "#SBATCH"), endless()) as shell:
        wait_until(lambda: is_solving(tmp_path))
        wait_until(has_gains)
        if page == "cluster.md":
            require_closed_ports(tmp_path, shell)
        shell.terminate()
        assert shell.wait(PATIENCE) == 1
    assert "c saved" in (tmp_path / "hard.out").read_text()
    assert not [*tmp_path.glob("tmp.*"), *tmp_path.glob("requeued")]


def require_closed_ports(folder, shell):
    [file] = folder.glob("tmp.*.json")
    assert file.with_suffix("").stat().st_mode & 0o777 == 0o600
    ports = {
        connection.laddr.port
        for process in psutil.Process(shell.pid).children(recursive=True)
        for connection in process.net_connections()
        if connection.status == psutil.CONN_LISTEN
    }
    assert int(json.loads(file.read_text())["address"].rpartition(":")[2]) in ports
    for port in ports:
        with socket.create_connection(("127.0.0.1", port)) as call, suppress(ConnectionError):
            call.sendall(b"GET /info/main/workers.html HTTP/1.0\r\n\r\n")
            if (reply := call.recv(99)).startswith(b"HTTP"):
                assert b" 404 " in reply
                continue
        require_refusal_of_strangers(f"tls://127.0.0.1:{port}")


@pytest.mark.parametrize("page", ["checkpoints.md", "cluster.md"])
def test_a_job_completes_with_an_answer(tmp_path, page):
    with job(tmp_path, recipe(page, "#SBATCH"), pigeonhole(3)) as shell:
        assert shell.wait(PATIENCE) == 0
    assert (tmp_path / "hard.out").read_text().splitlines()[-1] == "s UNSATISFIABLE"
    assert not [*tmp_path.glob("tmp.*"), *tmp_path.glob("requeued")]


@pytest.mark.parametrize("page", PAGES)
def test_a_job_requeues_itself_only_when_time_runs_out(tmp_path, page):
    script = recipe(page, "#SBATCH")
    with job(tmp_path, script.replace("solve", "solve -c horn"), endless()) as shell:
        assert (shell.wait(PATIENCE), (tmp_path / "requeued").exists()) == (1, False)
    with job(tmp_path, script.replace("limit=6600", "limit=1"), endless()) as shell:
        assert shell.wait(PATIENCE) == 0
    assert (tmp_path / "requeued").read_text() == "requeue 1\n"


def test_a_job_fails_without_workers(tmp_path, capfd):
    script = recipe("cluster.md", "#SBATCH").replace("timeout 300", "timeout 1")
    with job(tmp_path, script, pigeonhole(3), srun="exit 1") as shell:
        assert shell.wait(PATIENCE) == 1
    assert "did not all start" in capfd.readouterr().err
    assert not [*tmp_path.glob("tmp.*"), *tmp_path.glob("requeued")]


@pytest.mark.stress
def test_the_cluster_on_one_machine(tmp_path):
    with socket.create_server(("127.0.0.1", 0)) as spare:
        port = spare.getsockname()[1]
    script = recipe("cluster.md", "sleep 5").replace("8786", str(port))
    wait = f"""python -c 'import distributed
distributed.Client("tls://127.0.0.1:{port}", timeout={PATIENCE}).wait_for_workers(2)'"""
    script = script.replace("sleep 5", wait).replace("examples/pigeons.cnf", "hard.cnf")
    with job(tmp_path, script, pigeonhole(3)) as shell:
        output = shell.communicate(timeout=PATIENCE)[0]
    assert b"s UNSATISFIABLE" in output and b" tls://127.0.0.1:" in output
