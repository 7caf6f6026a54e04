"""Sharing between real processes."""

import json
import os
import signal
from contextlib import ExitStack

import dratify
import pytest
from formulas import dimacs, endless, random_cnf, write_dimacs
from running import children_of, portfolio_command, solve_until, wait_until

import portfolio
from portfolio.cli.answer import as_text
from portfolio.race.proof.merge import HEADER, merged_chunks
from portfolio.race.worker.runner import Runner

BUSY = random_cnf(130, 600, seed=1)
CHATTY = {"base": "modern", "share_interval": 2000}


@pytest.mark.parametrize("share", [True, False])
def test_statistics_show_the_exchange(start_method, share):
    def has_settled(workers):
        return all(w.used and w.exported if share else w.conflicts > 10_000 for w in workers)

    result = solve_until(has_settled, endless(), jobs=2, configs="modern", share=share)
    lines = b"".join(as_text(result, stats=True, quiet=True)).decode().splitlines()
    header, *rows = (line.split()[-3:] for line in lines[:3])
    assert header == ["exported", "imported", "used"]
    assert {int(count) > 0 for row in rows for count in row} == {share}


@pytest.mark.parametrize("flags", [[], ["--no-share"]])
def test_the_flag_turns_sharing_off(tmp_path, flags):
    arguments = "-j1", "-cmodern", "-cmodern-focused", "--json", *flags
    done = portfolio_command("solve", write_dimacs(tmp_path, random_cnf(180, 830, 1)), *arguments)
    assert any(worker["imported"] for worker in json.loads(done.stdout)["workers"]) == (not flags)


@pytest.mark.parametrize("jobs", [1, 4])
def test_an_outsider_accepts_a_sharing_races_proof(tmp_path, start_method, jobs):
    proof, team = tmp_path / "proof", [CHATTY] * 4
    result = portfolio.solve(BUSY, jobs=jobs, configs=team, proof=proof, proof_format="text")
    assert result.status == "UNSAT"
    assert dratify.check_proof(dratify.parse_dimacs(dimacs(BUSY)), proof.read_text()).ok
    # With several jobs, one may finish before the others start.
    assert jobs > 1 or any(worker.used for worker in result.workers)


@pytest.mark.stress
@pytest.mark.parametrize("seed", range(3))
def test_the_proof_outlives_killed_workers(monkeypatch, tmp_path, seed):
    clauses, proof, blow = random_cnf(235, 1030, seed=1), tmp_path / "proof", tmp_path / "blow"
    bystanders, struck, take_turn = set(children_of(os.getpid())), [], Runner.take_turn

    def pause_in_mid_search(runner):
        if runner._engine and runner._engine.counters()["conflicts"] > 2000:
            wait_until(blow.exists)
        return take_turn(runner)

    def strike(reports):
        if not struck and all(report.conflicts > 2000 for report in reports):
            struck.extend(sorted(set(children_of(os.getpid())) - bystanders))
            os.kill(struck[seed], signal.SIGKILL)
            os.kill(struck[seed - 1], signal.SIGSTOP)
        if reports.losses:
            blow.touch()

    monkeypatch.setenv("PORTFOLIO_START_METHOD", "fork")
    monkeypatch.setattr(Runner, "take_turn", pause_in_mid_search)
    result = portfolio.solve(clauses, jobs=3, configs="modern", proof=proof, progress=strike)
    assert sorted(worker.losses for worker in result.workers) == [0, 0, 1]
    assert any(worker.imported for worker in result.workers)
    assert portfolio.check(clauses, proof=proof)


def test_a_chunk_that_was_cut_short_is_left_out(tmp_path):
    def chunk(place, text):
        return HEADER.pack(place, len(text), 4) + text + b"hint"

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
        merged = b"".join(chunk.steps() for chunk in merged_chunks(files, files[1]))
    assert merged == b"abcd!"
