"""A proof, a log or a report destroys nothing else, wherever it is sent."""

import gzip
import os
import socket
import subprocess
import threading
from contextlib import suppress
from functools import partial
from unittest.mock import Mock

import pytest
from formulas import ONE_MODEL, dimacs, pigeonhole, random_cnf, write_dimacs
from running import COMMAND, PATIENCE, is_asleep, portfolio_command, wait_until
from studies import made_up
from symmetric import tseitin

import portfolio
from portfolio.race.proof.formats import PROOF_FORMATS

HOLES = pigeonhole(4)
SQUARE = [[1, 2], [1, -2], [-1, 2], [-1, -2]]
TEXT = dimacs(ONE_MODEL).encode()


def run(*arguments, **streams):
    return subprocess.run([*COMMAND, *map(str, arguments)], timeout=PATIENCE, **streams).returncode


@pytest.mark.parametrize(
    ("name", "mode", "form"),
    [
        ("/dev/stdout", "ab", "binary"),
        ("/dev/stderr", "ab", "text"),
        ("/dev/fd/1", "wb", "text"),
        ("run.log", "wb", "binary"),
    ],
)
def test_a_proof_joins_redirected_output(tmp_path, name, mode, form):
    path, log = write_dimacs(tmp_path, HOLES), tmp_path / "run.log"
    with log.open(mode, 0) as file:
        file.write(b"c earlier\n")
        arguments = "solve", path, "-q", "--proof", name, "--proof-format", form
        assert run(*arguments, stdout=file, stderr=file, cwd=tmp_path) == 20
    assert log.read_bytes().startswith(b"c earlier\n")
    assert log.read_bytes().endswith(b"\ns UNSATISFIABLE\n")
    assert portfolio.check(HOLES, proof=log)


def test_a_proof_joins_standard_error_alone(tmp_path):
    path, log = write_dimacs(tmp_path, HOLES), tmp_path / "run.log"
    log.write_text("c earlier\n")
    with log.open("ab") as file:
        assert run("solve", path, "-q", "--proof", "/dev/stderr", stderr=file) == 20
    assert log.read_bytes().startswith(b"c earlier\na")
    assert portfolio.check(HOLES, proof=log)


def test_a_proof_goes_where_a_descriptor_stands(tmp_path):
    log = tmp_path / "run.log"
    log.write_text("c earlier\n")
    with log.open("ab") as file:
        (tmp_path / "link").symlink_to(f"/dev/fd/{file.fileno()}")
        portfolio.solve(HOLES, proof=tmp_path / "link")
    assert log.read_bytes().startswith(b"c earlier\n")
    assert portfolio.check(HOLES, proof=log)
    with log.open("rb") as file, pytest.raises(portfolio.PortfolioError, match="only for reading"):
        portfolio.solve(HOLES, proof=f"/dev/fd/{file.fileno()}")


def test_standard_output_is_a_socket(tmp_path):
    """As under systemd. Its path cannot be opened."""
    ours, theirs = socket.socketpair()
    with ours, ours.makefile("rb") as reader:
        with theirs:
            path = write_dimacs(tmp_path, HOLES)
            assert run("solve", path, "--proof", "/dev/stdout", stdout=theirs) == 20
        (tmp_path / "copy").write_bytes(reader.read())
    assert portfolio.check(HOLES, proof=tmp_path / "copy")


def test_a_full_pipe_that_others_hold_does_not_outlast_a_cancel():
    reading, writing = os.pipe()
    cancel = threading.Event()
    watcher = threading.Thread(target=lambda: (os.read(reading, 1), cancel.set()))
    watcher.start()
    keywords = {"jobs": 1, "configs": "vsids-luby", "cancel": cancel}
    result = portfolio.solve(random_cnf(180, 830, seed=1), proof=f"/dev/fd/{writing}", **keywords)
    assert (result.status, os.get_blocking(writing)) == ("UNKNOWN", True)
    watcher.join()
    os.close(reading)
    os.close(writing)


def test_a_log_and_the_answer_share_a_file(tmp_path):
    with (tmp_path / "out").open("wb") as file:
        run("solve", write_dimacs(tmp_path, HOLES), "--log-file", "/dev/stdout", stdout=file)
    lines = (tmp_path / "out").read_text().splitlines()
    assert lines[-1] == "s UNSATISFIABLE"
    assert lines[0].endswith("stage: reading")
    assert all(line.startswith(("c ", "s ")) or " INFO " in line for line in lines)


@pytest.mark.parametrize(("command", "flag"), [("report", "--csv"), ("tune", "-o")])
def test_a_report_joins_redirected_output(tmp_path, command, flag):
    db, log = made_up(tmp_path / "runs.db", {"mine": [1, 2]}), tmp_path / "run.log"
    log.write_text("earlier\n")
    with log.open("ab") as file:
        assert run(command, db, flag, "/dev/stdout", stdout=file) == 0
    alone = portfolio_command(command, db, flag, "-", text=False).stdout
    assert log.read_bytes().startswith(b"earlier\n" + alone)


def writers(db, path, **keywords):
    """Each kind of output, as a function that writes it to `path`."""
    drat = db.with_name("drat")
    drat.write_text("1 0\n0\n")
    return {
        "proof": lambda: portfolio.solve(SQUARE, jobs=1, proof=path, **keywords),
        "lrat": lambda: portfolio.check(SQUARE, proof=drat, lrat=path, **keywords),
        "log": lambda: portfolio.solve(SQUARE, jobs=1, log_file=path, **keywords),
        "db": lambda: portfolio.solve(SQUARE, jobs=1, db=path, **keywords),
        "checkpoint": lambda: portfolio.solve(SQUARE, jobs=1, checkpoint=path, **keywords),
        "csv": lambda: portfolio.report(db, csv=path, **keywords),
        "html": lambda: portfolio.report(db, html=path, **keywords),
        "lineup": lambda: portfolio.tune(db, output=path, **keywords),
    }


@pytest.fixture
def db(tmp_path):
    return made_up(tmp_path / "runs.db", {"mine": [1, 2]})


@pytest.mark.parametrize(
    ("name", "content", "kind"),
    [
        ("other.cnf", TEXT, "a formula"),
        ("other", b"c " + b"long " * 99_999 + b"\n\n" + TEXT.upper(), "a formula"),
        ("other.gz", gzip.compress(TEXT), "a formula"),
        ("other.log", TEXT.decode().encode("utf-16"), "a formula"),
        ("bare.cnf", b"1 2 0\n0\n", "a formula"),
        ("soft", b"p wcnf 1 1 2\n1 1 0\n", "a formula"),
        ("klauses", b"p knf 2 1\nk 2 1 2 0\n", "a formula"),
        ("empty-clause", b"p cnf 1 2\n1 0\n0\n", "a formula"),
        ("mine.toml", b"members = ['jw']\n", "a lineup file"),
        ("bare", b"1 2 0\n-1 0\n", "not"),
        ("zeros-apart", b"1 2\n0\n-1\n0\n", "not"),
        ("one-line", b"1 0 2 0\n", "not"),
        ("matrix", b"1 0 0\n0 0 0\n", "not"),
        ("circuit", b"aag 1 1 0 1 0\n2\n2\n", "not"),
        ("packed-circuit", b"aig 3 2 0 1 1\n6\n\x02\0", "not"),
        ("notes", b"a\nday\n", "not"),
        ("blank", b"\n", "not"),
        ("run.sh", b"#!/bin/sh\n", "not"),
        ("mine.csv", b"config,formula,remark\r\n", "not"),
        ("mine.html", b"<!doctype html><title>Portfolio report</title>\n", "not"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_no_output_replaces_a_users_work(tmp_path, db, name, content, kind):
    (path := tmp_path / name).write_bytes(content)
    for output, write in writers(db, path).items():
        cause = "is not a Portfolio database" if output == "db" else f"is {kind}"
        with pytest.raises(portfolio.PortfolioError, match=f"{name}(: it)? {cause}.*--force"):
            write()
    assert path.read_bytes() == content


def test_an_output_replaces_its_own_kind_and_with_force_any_other(tmp_path, db):
    path = tmp_path / "output"
    for first, write in writers(db, path).items():
        path.write_text("notes\n")
        writers(db, path, force=True)[first]()
        content = path.read_bytes()
        assert content.startswith(b"notes\n") == (first == "log")
        if first == "log":
            path.write_bytes(content := content.removeprefix(b"notes\n"))
        for second, other in writers(db, path).items():
            if second != first and {first, second} != {"proof", "lrat"}:
                with pytest.raises(portfolio.PortfolioError, match="left as it is"):
                    other()
        assert path.read_bytes() == content
        write()


def test_a_tuned_lineup_is_its_users_once_it_is_edited(tmp_path, db):
    (path := tmp_path / "tuned.toml").touch()
    portfolio.tune(db, output=path)
    path.write_text(edited := path.read_text() + "# Mine.\n")
    assert (run("tune", db, "-o", path), path.read_text()) == (1, edited)
    assert run("tune", db, "-o", path, "--force") == 0
    assert "Mine" not in path.read_text()


def test_a_log_may_join_another_programs(tmp_path):
    (log := tmp_path / "job.log").write_text("earlier\n")
    portfolio.solve(SQUARE, jobs=1, log_file=log)
    assert log.read_text().startswith("earlier\n2")


def test_not_even_force_replaces_an_input(tmp_path, db):
    formula, lineup, script = write_dimacs(tmp_path, HOLES), tmp_path / "mine", tmp_path / "run"
    script.write_text("exit 0\n")
    lineup.write_text(f'[configs.guest]\ncommand = ["sh", "{script}"]\n')
    before = {path: path.read_bytes() for path in tmp_path.iterdir()}
    calls = [partial(portfolio.report, db, csv=db), partial(portfolio.tune, db, output=db)]
    for path in (formula, lineup, script):
        calls.append(partial(portfolio.bench, tmp_path, path, lineups=iter([lineup])))
        for output in ("proof", "log_file", "db", "checkpoint"):
            for choice in ({"lineup": lineup}, {"configs": iter([str(lineup)])}):
                calls.append(partial(portfolio.solve, formula, **choice, **{output: path}))
    for call in calls:
        with pytest.raises(portfolio.PortfolioError, match="is the input"):
            call(force=True)
    assert run(formula, lineup, "-c", lineup, "--force") == 1
    assert {path: path.read_bytes() for path in tmp_path.iterdir()} == before


@pytest.mark.parametrize("form", PROOF_FORMATS)
def test_an_older_proof_is_replaced_and_stays_private(tmp_path, form):
    proof = tmp_path / "proof"
    proof.touch(0o600)
    for clauses in ([[]], [[1], [-1]], SQUARE, tseitin(6, True, 1), HOLES, HOLES):
        portfolio.solve(clauses, jobs=2, proof=proof, proof_format=form)
        assert portfolio.check(clauses, proof=proof)
    assert proof.stat().st_mode & 0o777 == 0o600


@pytest.fixture
def usual_umask():
    before = os.umask(0o022)
    yield
    os.umask(before)


@pytest.mark.parametrize("links", [True, False])
@pytest.mark.parametrize(
    ("folder_mode", "mode", "expected"),
    [
        (0o755, 0o400, 0o600),
        (0o755, 0o640, 0o640),
        (0o755, 0o604, 0o600),
        (0o755, 0o444, 0o644),
        (0o700, 0o644, 0o600),
    ],
)
def test_no_file_with_its_clauses_is_more_readable_than_the_formula(
    tmp_path, usual_umask, monkeypatch, links, folder_mode, mode, expected
):
    (folder := tmp_path / "formulas").mkdir(folder_mode)
    (formula := write_dimacs(folder, SQUARE)).chmod(mode)
    proof, lrat, checkpoint = (tmp_path / name for name in ("proof", "lrat", "checkpoint"))
    lrat.touch(0o644)
    if not links:
        monkeypatch.setattr(os, "link", Mock(side_effect=PermissionError))
    portfolio.solve(formula, jobs=1, proof=proof)
    portfolio.solve(formula, jobs=1, checkpoint=checkpoint)
    portfolio.check(formula, proof=proof, lrat=lrat)
    assert [path.stat().st_mode & 0o777 for path in (proof, lrat, checkpoint)] == [expected] * 3


def test_neither_another_group_nor_a_pipe_opens_the_clauses(tmp_path, usual_umask, monkeypatch):
    (formula := write_dimacs(tmp_path, SQUARE)).chmod(0o640)
    monkeypatch.setattr(os, "getegid", lambda: formula.stat().st_gid + 1)
    portfolio.solve(formula, jobs=1, proof=tmp_path / "one")
    assert run("-", tmp_path / "two", input=formula.read_bytes()) == 20
    assert [(tmp_path / name).stat().st_mode & 0o777 for name in ("one", "two")] == [0o600] * 2


@pytest.mark.parametrize("command", ["solve", "report", "complain"])
def test_a_non_blocking_pipe_gets_all(tmp_path, command):
    """The pipe is full before the command starts, and is read only once the command waits."""
    (formula := tmp_path / "wide.cnf").write_text("p cnf 99999 1\n1 0\n")
    db = made_up(tmp_path / "runs.db", {"mine": [1, 2]})
    arguments = {"solve": [formula, "-q"], "report": ["report", db, "--csv", "-"]}
    arguments = arguments.get(command, [tmp_path / "absent.cnf"])
    usual, filling = portfolio_command(*arguments, text=False), b""
    reading, writing = os.pipe()
    os.set_blocking(writing, False)
    with suppress(BlockingIOError):
        while True:
            filling += bytes(os.write(writing, bytes(4096)))
    words = [*COMMAND, *map(str, arguments)]
    with subprocess.Popen(words, stdout=writing, stderr=writing) as process:
        os.close(writing)
        wait_until(lambda: process.poll() is not None or is_asleep(process.pid))
        with os.fdopen(reading, "rb") as pipe:
            assert pipe.read() == filling + usual.stdout + usual.stderr
    assert process.returncode == usual.returncode


def test_two_outputs_do_not_share_a_file(tmp_path):
    db, one, same = made_up(tmp_path / "runs.db", {"a": [1]}), tmp_path / "x", f"{tmp_path}/./x"
    for call in (
        lambda: portfolio.report(db, csv=one, html=same),
        lambda: portfolio.solve(HOLES, proof=one, db=same),
        lambda: portfolio.solve(HOLES, proof=one, log_file=same),
    ):
        with pytest.raises(portfolio.PortfolioError, match="need different files"):
            call()
    before = db.read_bytes()
    with db.open("ab") as file:
        assert run("solve", write_dimacs(tmp_path, HOLES), "--db", db, stdout=file) == 1
    assert db.read_bytes() == before
