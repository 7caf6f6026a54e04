"""A database that others are using."""

import os
import signal
import sqlite3
import subprocess
import sys
import threading
from contextlib import closing, contextmanager

import pytest
from formulas import ONE_MODEL, THE_MODEL, write_dimacs
from running import COMMAND, PATIENCE, portfolio_command
from studies import made_up, stored

import portfolio
from portfolio.studies.running import races
from portfolio.studies.storage import locks
from portfolio.studies.storage.database import open_database

SOLVERS = """
import sys, portfolio
from concurrent.futures import ThreadPoolExecutor
from portfolio.api import solving
from portfolio.studies.running import races
races.SECONDS_FOR_A_STUCK_LOCK = 600
# One real race, so that the threads spend their time on the database.
result = portfolio.solve([[1]])
solving.run_stages = lambda *arguments: result
with ThreadPoolExecutor(4) as pool:
    list(pool.map(lambda name: portfolio.solve([[name]], db=sys.argv[1]), range(1, 41)))
"""
IS_LOCKED = (
    "import sqlite3, sys; sqlite3.connect(sys.argv[1], timeout=0).execute('BEGIN IMMEDIATE')"
)
NO_LOCKS = """
#include <errno.h>
long syscall(long, ...);
#include <asm/fcntl.h>
#include <sys/syscall.h>
int fcntl(int file, int command, void *argument) {
    if (command != F_SETLK && command != F_SETLKW && command != F_GETLK)
        return syscall(SYS_fcntl, file, command, argument);
    errno = ERROR;
    return -1;
}
int fcntl64(int file, int command, void *argument) { return fcntl(file, command, argument); }
"""
# Only the time limit or a signal can end the wait.
NEVER_STUCK = (
    "from portfolio.studies.running import races; races.SECONDS_FOR_A_STUCK_LOCK = 10**6\n"
    "from portfolio.__main__ import main; main()"
)


@pytest.fixture
def db(tmp_path):
    return made_up(tmp_path / "runs #1?.db", {"a": [1]})


@contextmanager
def locked(db, how="EXCLUSIVE"):
    with closing(sqlite3.connect(db, isolation_level=None)) as connection:
        connection.execute(f"BEGIN {how}")
        connection.execute("SELECT count(*) FROM runs").fetchall()
        yield connection


@contextmanager
def started(*command):
    pipes = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE}
    with subprocess.Popen(command, text=True, **pipes) as process:
        try:
            yield process
        finally:
            process.kill()


def test_threads_of_several_processes_lose_no_row(tmp_path):
    db = tmp_path / "new.db"
    command = [sys.executable, "-c", SOLVERS, db]
    processes = [subprocess.Popen(command, stderr=subprocess.PIPE) for _ in range(3)]
    assert [process.communicate(timeout=PATIENCE)[1] for process in processes] == [b""] * 3
    assert len(stored(db)) == 120
    assert stored(db, "pragma_integrity_check") == [{"integrity_check": "ok"}]


def test_looking_at_a_database_drops_no_lock(db):
    with locked(db, "IMMEDIATE"):
        portfolio.report(db)
        with pytest.raises(portfolio.PortfolioError, match="is a database"):
            portfolio.solve(ONE_MODEL, proof=db)
        done = subprocess.run([sys.executable, "-c", IS_LOCKED, db], capture_output=True)
    assert b"database is locked" in done.stderr


def test_a_report_that_nobody_reads_holds_no_lock(tmp_path):
    db = made_up(tmp_path / "runs.db", {"a": [1] * 3000})
    with started(*COMMAND, "report", db, "--csv", "-") as process:
        process.stdout.readline()
        with locked(db):
            assert process.poll() is None


def test_a_commit_that_was_cut_short_is_rolled_back(db):
    code = """
import os, sqlite3, sys
connection = sqlite3.connect(sys.argv[1], isolation_level=None)
connection.executescript('PRAGMA cache_size = 1; BEGIN; PRAGMA user_version = 1; DELETE FROM runs')
connection.execute('INSERT INTO unreadable VALUES (1, zeroblob(500000))')
os._exit(0)"""
    subprocess.run([sys.executable, "-c", code, db], check=True)
    # As if the header, which counts the pages, had been written before the last of them.
    with db.open("r+b") as file:
        file.seek(28)
        file.write((10**6).to_bytes(4))
    with open_database(db, writing=False) as database:
        assert database.rows("SELECT count(*) FROM runs") == [(1,)]


@pytest.mark.parametrize("how", ["EXCLUSIVE", "IMMEDIATE", "DEFERRED"])
def test_the_answer_comes_first_and_the_record_when_it_can(tmp_path, db, how):
    arguments = "-q", write_dimacs(tmp_path, ONE_MODEL), "--db", db
    with locked(db, how) as lock, started(sys.executable, "-c", NEVER_STUCK, *arguments) as process:
        assert process.stdout.readline() == "s SATISFIABLE\n"
        lock.rollback()
        assert (process.wait(PATIENCE), process.stderr.read()) == (10, "")
    assert len(stored(db)) == 2


def test_ctrl_c_ends_the_wait(tmp_path, db):
    arguments = "-q", write_dimacs(tmp_path, ONE_MODEL), "--db", db
    with locked(db), started(sys.executable, "-c", NEVER_STUCK, *arguments) as process:
        assert process.stdout.readline() + process.stdout.readline() == (
            "s SATISFIABLE\nv -1 2 -3 0\n"
        )
        process.send_signal(signal.SIGINT)
        assert process.wait(PATIENCE) == 130


@pytest.mark.parametrize("ending", ["deadline", "stuck"])
def test_a_call_returns_its_answer_without_the_record(db, monkeypatch, caplog, ending):
    cancel, describe = threading.Event(), races.describe
    monkeypatch.setattr(races, "SECONDS_FOR_A_STUCK_LOCK", 0.1 if ending == "stuck" else 10**6)
    if ending == "deadline":
        monkeypatch.setattr(races, "describe", lambda *all: cancel.set() or describe(*all))
    with locked(db):
        assert portfolio.solve(ONE_MODEL, db=db, cancel=cancel).model == THE_MODEL
    assert "the race was not recorded" in caplog.text
    assert "locked" in caplog.text


def test_the_wait_goes_on_while_others_take_turns(db, monkeypatch):
    clock = iter(range(1000))
    monkeypatch.setattr(locks, "time", type(sys)("time"))
    locks.time.monotonic, locks.time.sleep = lambda: next(clock), lambda seconds: None
    stamps = iter([*range(20), *[20] * 100])
    monkeypatch.setattr(locks, "_stamp", lambda file: next(stamps))
    with locked(db), closing(sqlite3.connect(db, timeout=0)) as other, pytest.raises(locks.Locked):
        locks.when_unlocked(lambda: other.execute("BEGIN IMMEDIATE"), db, "db", locks.Patience(5))
    assert next(clock) == 27


def test_a_bench_that_is_cancelled_stops_waiting(tmp_path, db, caplog):
    cancel, formula = threading.Event(), write_dimacs(tmp_path, ONE_MODEL)
    timer = threading.Timer(0.3, cancel.set)
    with closing(sqlite3.connect(db, isolation_level=None)) as other:

        def lock_and_cancel(progress):
            if progress.stage == "solving" and not other.in_transaction:
                other.execute("BEGIN EXCLUSIVE")
                timer.start()

        keywords = {"configs": "jw", "cancel": cancel, "progress": lock_and_cancel}
        summary = portfolio.bench(formula, db, **keywords)
        assert (summary.ran, summary.left) == (0, 1)
        assert portfolio.bench(formula, db, configs="jw", cancel=cancel).ran == 0
    assert "locked" in caplog.text
    timer.join()


@pytest.mark.parametrize("error", ["ENOLCK", "ENOSYS"])
def test_a_disk_without_locks_is_named(tmp_path, error):
    compiler = [os.environ.get("CC", "cc"), "-shared", "-fPIC", f"-DERROR={error}", "-xc", "-"]
    subprocess.run([*compiler, "-o", tmp_path / "no.so"], input=NO_LOCKS, text=True, check=True)
    environment = {**os.environ, "LD_PRELOAD": str(tmp_path / "no.so")}
    arguments = write_dimacs(tmp_path, ONE_MODEL), "--db", tmp_path / "runs.db"
    for command, status in (("bench", 1), ("solve", 10)):
        done = portfolio_command(command, *arguments, env=environment)
        assert (done.returncode, done.stderr.count("\n")) == (status, 1)
        assert "its disk gives no file locks" in done.stderr
