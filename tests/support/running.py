"""Runs engines in this process, and the command in its own."""

import os
import pty
import select
import subprocess
import sys
import threading
import time
from array import array
from contextlib import contextmanager, suppress
from functools import partial
from pathlib import Path
from unittest.mock import patch

from formulas import count_models, satisfies, variables_of

import portfolio
from engines.answer import Answer
from engines.catalogue import create_engine
from engines.formula import Formula
from engines.options import complete
from engines.run_setup import NO_SETUP, Cubing, ProofSink, Setup

ROOT = Path(__file__).resolve().parents[2]
COMMAND = [sys.executable, "-P", "-m", "portfolio"]
PLENTY = 10**9
# Seconds. It only ends a test that hangs; no test may need a machine to be quick.
PATIENCE = 300


def formula_of(clauses):
    return Formula(array("i", [literal for clause in clauses for literal in [*clause, 0]]))


def engine_for(clauses, seed=0, setup=NO_SETUP, **options):
    return create_engine(formula_of(clauses), complete(options), seed, setup)


def proving(file, binary=False, **sink):
    """The setup of an engine that writes its proof to that file."""
    return Setup(proof=ProofSink(file.fileno(), binary, **sink))


def model_of(engine, clauses):
    pairs = zip(variables_of(clauses), engine.model(), strict=True)
    return [name if value else -name for name, value in pairs]


def assert_solves(engine, clauses, satisfiable=None):
    if satisfiable is None:
        satisfiable = count_models(clauses) > 0
    assert engine.run(PLENTY) is (Answer.SAT if satisfiable else Answer.UNSAT)
    if satisfiable:
        assert satisfies(model_of(engine, clauses), clauses)


def portfolio_command(*arguments, **keywords):
    keywords.setdefault("text", True)
    command = [*COMMAND, *map(str, arguments)]
    return subprocess.run(command, capture_output=True, timeout=PATIENCE, check=False, **keywords)


def printed_model(output):
    words = [word for line in output.splitlines() if line[0] == "v" for word in line.split()[1:]]
    assert words[-1] == "0"
    return [int(word) for word in words[:-1]]


def _stat_fields(pid):
    with suppress(OSError):
        return Path(f"/proc/{pid}/stat").read_text().rpartition(")")[2].split()
    return None


def is_running(pid):
    fields = _stat_fields(pid)
    return fields is not None and fields[0] != "Z"


def is_asleep(pid):
    return (_stat_fields(pid) or "?")[0] == "S"


def children_of(parent):
    pids = [int(path.name) for path in Path("/proc").glob("[0-9]*")]
    return sorted(pid for pid in pids if (_stat_fields(pid) or [0, 0])[1] == str(parent))


def cpu_seconds_of(pid):
    return int(_stat_fields(pid)[11]) / os.sysconf("SC_CLK_TCK")


def has_searched(pid):
    """Whether a process has used enough CPU time to be past its start."""
    return cpu_seconds_of(pid) >= 0.2


def wait_until(condition):
    end = time.monotonic() + PATIENCE
    while not condition():
        assert time.monotonic() < end, "waited in vain"
        time.sleep(0.01)


@contextmanager
def racing(path, jobs, *arguments, **keywords):
    """A running `portfolio solve`, and its workers' ids, once all of them are searching."""
    command = [*COMMAND, "solve", str(path), "-j", str(jobs), *map(str, arguments)]
    pipes = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE, **keywords}
    with subprocess.Popen(command, text=True, start_new_session=True, **pipes) as process:
        try:
            wait_until(lambda: len(children_of(process.pid)) == jobs)
            workers = children_of(process.pid)
            wait_until(lambda: all(map(has_searched, workers)))
            yield process, workers
        finally:
            process.kill()


def solve_until(condition, formula, **keywords):
    """Cancels the race once its workers' reports meet the condition."""
    cancel = threading.Event()

    def look(workers):
        if condition(workers):
            cancel.set()

    result = portfolio.solve(formula, progress=look, cancel=cancel, timeout=PATIENCE, **keywords)
    assert cancel.is_set()
    return result


@contextmanager
def on_a_terminal(*arguments):
    """A command whose standard error is a terminal, and a function that waits for text there."""
    (screen, terminal), shown = pty.openpty(), bytearray()

    def has_shown(text):
        while select.select([screen], [], [], 0)[0] and text not in shown:
            shown.extend(os.read(screen, 65536))
        return text in shown

    command, environment = [*COMMAND, *map(str, arguments)], {**os.environ, "TERM": "xterm"}
    with subprocess.Popen(command, stdout=subprocess.PIPE, stderr=terminal, env=environment) as run:
        os.close(terminal)
        try:
            yield run, lambda text: wait_until(lambda: has_shown(text))
        finally:
            run.kill()
            os.close(screen)


def outcomes(workers):
    return [worker.outcome for worker in workers]


@contextmanager
def tiny_cubes(conflicts=2, ticks=20_000):
    """Makes a race that splits do so even on a formula that takes milliseconds."""
    cubing = partial(Cubing, leaf_conflicts=conflicts)
    with patch.multiple("portfolio.race.control.splitting", Cubing=cubing, SHORTEST_TASK=ticks):
        yield
