"""Sharing between real processes."""

import os
import signal
from contextlib import ExitStack

import dratify
import pytest
from formulas import dimacs, random_cnf, write_dimacs
from running import children_of, portfolio_command

import portfolio
from portfolio.race import coordinator
from portfolio.race.proof_merge import HEADER, copy_spans, merged_spans

BUSY = random_cnf(130, 600, seed=1)
CHATTY = {"base": "modern", "share_interval": 2000}


@pytest.mark.parametrize("flags", [[], ["--no-share"]])
def test_statistics_show_the_exchange(tmp_path, start_method, flags):
    arguments = ["solve", write_dimacs(tmp_path, random_cnf(330, 1500, seed=1)), "-t", 2.5]
    done = portfolio_command(*arguments, "-j2", "-c", "modern", "--stats", *flags)
    header, *rows = (line.split()[-3:] for line in done.stdout.splitlines()[1:4])
    assert header == ["exported", "imported", "used"]
    assert {int(count) > 0 for row in rows for count in row} == {not flags}


def test_an_outsider_accepts_a_sharing_races_proof(tmp_path, start_method):
    proof = tmp_path / "proof"
    result = portfolio.solve(BUSY, jobs=4, configs=CHATTY, proof=proof, proof_format="text")
    assert result.status == "UNSAT"
    assert dratify.check_proof(dratify.parse_dimacs(dimacs(BUSY)), proof.read_text()).ok
    assert start_method == "spawn" or any(worker.used for worker in result.workers)


@pytest.mark.parametrize("seed", range(3))
def test_the_proof_outlives_killed_workers(monkeypatch, tmp_path, seed):
    monkeypatch.setattr(coordinator, "SECONDS_BETWEEN_PROGRESS", 0)
    clauses, proof = random_cnf(235, 1030, seed=1), tmp_path / "proof"
    bystanders, struck = set(children_of(os.getpid())), []

    def strike(reports):
        if not struck and all(report.imported for report in reports):
            struck.extend(sorted(set(children_of(os.getpid())) - bystanders))
            os.kill(struck[seed], signal.SIGKILL)
            os.kill(struck[seed - 1], signal.SIGSTOP)

    result = portfolio.solve(clauses, jobs=3, configs="modern", proof=proof, progress=strike)
    assert sorted(worker.outcome for worker in result.workers) == ["cancelled", "crashed", "won"]
    assert portfolio.check(clauses, proof=proof)


def test_a_chunk_that_was_cut_short_is_left_out(tmp_path):
    def chunk(place, text):
        return HEADER.pack(place, len(text)) + text

    contents = [
        chunk(0, b"a") + chunk(3, b"cut short")[:-2],
        chunk(1, b"b") + chunk(5, b"!"),
        chunk(2, b"c") + chunk(4, b"d") + chunk(6, b"too late") + chunk(7, b"")[:9],
    ]
    with ExitStack() as stack:
        files = []
        for number, content in enumerate(contents):
            (tmp_path / str(number)).write_bytes(content)
            files.append(stack.enter_context((tmp_path / str(number)).open("rb")).fileno())
        merged = bytearray()
        copy_spans(merged_spans(files, files[1]), merged.extend)
    assert merged == b"abcd!"
