"""A race mends itself: lost jobs start again, from where the race has got to."""

import errno
import itertools
import os
import re
import signal
import threading
from collections import Counter

import pytest
from chaos import no_core_files
from formulas import ONE_MODEL, THE_MODEL, endless, pigeonhole, random_cnf
from legs import NO_WALK, easy_to_walk, read_back
from running import (
    PATIENCE,
    children_of,
    outcomes,
    solve_until,
    wait_until,
)
from techniques import outsider_accepts

import portfolio
from portfolio.race.channels.messages import Kind
from portfolio.race.control import losses, revival, watch
from portfolio.race.worker import runner


@pytest.fixture(autouse=True)
def short_pauses(monkeypatch):
    monkeypatch.setattr(losses, "FIRST_PAUSE", 1 / 64)
    monkeypatch.setattr(revival, "SECONDS_BETWEEN_LOOKS", 0)
    monkeypatch.setattr(revival, "SECONDS_FOR_A_LESSON", PATIENCE)
    monkeypatch.setattr("portfolio.race.control.attachments.SECONDS_BETWEEN_PROGRESS", 0.02)


class Killer:
    """A `progress` function that kills the oldest workers whenever all jobs have searched anew."""

    def __init__(self, blows, at_once=1, conflicts=300):
        self.left, self.at_once, self.conflicts = blows, at_once, conflicts
        self.strangers, self.struck = set(children_of(os.getpid())), 0
        self.seen = Counter()

    def __call__(self, race):
        """Returns True once the race has got over the last blow."""
        lasting = {worker.job: worker for worker in reversed(race)}
        if race.running_jobs < race.jobs or race.losses < self.struck:
            self.seen = Counter({job: worker.conflicts for job, worker in lasting.items()})
            return False
        if any(one.conflicts < self.seen[job] + self.conflicts for job, one in lasting.items()):
            return False
        if not self.left:
            return True
        workers = [pid for pid in children_of(os.getpid()) if pid not in self.strangers]
        for pid in workers[: self.at_once]:
            os.kill(pid, signal.SIGKILL)
        self.left, self.struck = self.left - 1, self.struck + self.at_once
        return False


def test_every_job_comes_back_with_its_specialists(caplog, start_method):
    result = solve_until(Killer(4), endless(), jobs=2, symmetry=False)
    lead, follower, *specialists = result.workers
    assert "crashed" not in outcomes(result.workers)
    assert (lead.losses, follower.losses) == (2, 2)
    assert any(one.losses == 2 for one in specialists)
    for member in (lead, follower):
        assert member.counters["successions"] and member.counters["lemmas_inherited"]
    assert len(caplog.records) == losses.LOSSES_TOLD
    assert "modern (seed 0) was killed by signal 9 (Killed), and restarts in" in caplog.text


def test_a_race_outlives_the_loss_of_all_its_workers(tmp_path):
    log, files = tmp_path / "log", len(os.listdir("/proc/self/fd"))  # noqa: PTH208
    result = solve_until(Killer(2, at_once=2), endless(), jobs=2, configs="modern", log_file=log)
    assert [(one.outcome, one.losses) for one in result.workers] == [("cancelled", 2)] * 2
    assert log.read_text().count("has started again") == 4
    assert len(os.listdir("/proc/self/fd")) == files  # noqa: PTH208


@pytest.mark.parametrize("lineup", [{"symmetry": False}, {"configs": "modern"}, {"share": False}])
def test_a_proof_holds_across_losses(tmp_path, monkeypatch, lineup):
    take_turn = runner.Runner.take_turn

    def take_turn_or_die(self):
        """Each job dies twice before it may answer."""
        message, member = take_turn(self), self.member
        conflicts = self._board.count(member.number, "conflicts")
        is_due = conflicts > 200 * (1 + member.job) * (1 + member.losses)
        if member.losses < 2 and (is_due or (message and message.kind == Kind.UNSAT)):
            os.kill(os.getpid(), signal.SIGKILL)
        return message

    monkeypatch.setenv("PORTFOLIO_START_METHOD", "fork")
    monkeypatch.setattr(runner.Runner, "take_turn", take_turn_or_die)
    clauses, proof = random_cnf(150, 700, seed=1), tmp_path / "proof"
    how = {"proof": proof, "proof_format": "text", "verify": True, **lineup}
    result = portfolio.solve(clauses, jobs=2, **how)
    assert [one.losses for one in result.workers if one.outcome == "won"] == [2]
    assert outsider_accepts(clauses, proof.read_bytes())


@pytest.fixture
def planted(monkeypatch, tmp_path):
    """Makes each start of `dlis` end by the next of these signals, until none is left."""
    monkeypatch.setenv("PORTFOLIO_START_METHOD", "fork")
    create, starts = runner.create_engine, tmp_path / "starts"

    def plant(*signals):
        def create_or_die(formula, options, seed, setup):
            if options["branching"] == "dlis":
                with starts.open("a") as file:
                    file.write(".")
                for number in signals[starts.stat().st_size - 1 :][:1]:
                    no_core_files()
                    signal.signal(signal.SIGABRT, signal.SIG_DFL)
                    os.kill(os.getpid(), number)
            return create(formula, options, seed, setup)

        monkeypatch.setattr(runner, "create_engine", create_or_die)
        return starts

    return plant


def pauses_in(text):
    return [float(pause) * 64 for pause in re.findall(r"restarts in ([\d.]+) s", text)]


@pytest.mark.parametrize(("spell", "pauses"), [(PATIENCE, [1, 2, 4, 8, 16]), (0, [1] * 5)])
def test_kills_never_count_and_a_healthy_spell_resets_the_pause(
    planted, monkeypatch, caplog, spell, pauses
):
    monkeypatch.setattr(losses, "HEALTHY_SPELL", spell)
    monkeypatch.setattr(losses, "LOSSES_TOLD", 5)
    planted(signal.SIGABRT, signal.SIGKILL, signal.SIGTERM, signal.SIGKILL, signal.SIGABRT)
    result = portfolio.solve(ONE_MODEL, jobs=1, configs="dlis")
    assert (result.model, result.workers[0].losses) == (THE_MODEL, 5)
    assert pauses_in(caplog.text) == pauses


def test_a_member_that_keeps_crashing_is_given_up(planted, caplog):
    starts = planted(*[signal.SIGABRT] * 9)
    with pytest.raises(portfolio.RaceError, match="every worker crashed: dlis was killed by"):
        portfolio.solve(ONE_MODEL, jobs=1, configs="dlis")
    assert starts.read_text() == "..."
    assert "dlis (seed 0) crashed 3 times, and is given up" in caplog.text


def test_its_mates_go_on_without_it(planted):
    planted(*[signal.SIGABRT] * 9)
    result = portfolio.solve(ONE_MODEL, jobs=1, configs=["dlis", "jw"])
    assert outcomes(result.workers) == ["crashed", "won"]


def test_a_start_that_fails_is_tried_again(planted, monkeypatch, tmp_path, caplog):
    fork, forks = os.fork, itertools.count()

    def fork_or_fail():
        if next(forks) in (1, 2):
            raise OSError(errno.ENOMEM, "No memory")
        return fork()

    planted(signal.SIGKILL)
    monkeypatch.setattr(os, "fork", fork_or_fail)
    result = portfolio.solve(pigeonhole(3), jobs=1, configs="dlis", proof=tmp_path / "proof")
    assert (result.status, result.workers[0].losses) == ("UNSAT", 1)
    assert portfolio.check(pigeonhole(3), proof=tmp_path / "proof")
    assert caplog.text.count("could not start: No memory, and tries again") == 2


def test_time_may_run_out_during_a_pause(planted, monkeypatch):
    monkeypatch.setattr(losses, "FIRST_PAUSE", PATIENCE)
    planted(signal.SIGKILL)
    result = solve_until(lambda race: not race.running_jobs, ONE_MODEL, jobs=1, configs="dlis")
    assert (result.status, outcomes(result.workers)) == ("UNKNOWN", ["crashed"])


def test_a_deterministic_race_only_warns(planted, caplog):
    planted(signal.SIGKILL)
    result = portfolio.solve(ONE_MODEL, jobs=2, configs=["dlis", "jw"], deterministic=True)
    assert outcomes(result.workers) == ["crashed", "won"]
    assert "so this run is not repeatable" in caplog.text


def test_a_guest_that_is_killed_starts_again(tmp_path):
    script = 'echo >> "$0"; test $(wc -l < "$0") -gt 4 || kill -9 $$; echo s UNSATISFIABLE'
    guest = {"command": ["sh", "-c", script, str(tmp_path / "starts")]}
    result = portfolio.solve(pigeonhole(2), jobs=1, configs=guest)
    assert (result.status, result.workers[0].losses) == ("UNSAT", 4)


def test_a_limit_in_conflicts_counts_across_losses(monkeypatch):
    take_turn = runner.Runner.take_turn

    def die_once(self):
        if self._board.count(0, "conflicts") > 100 and not self.member.losses:
            os.kill(os.getpid(), signal.SIGKILL)
        return take_turn(self)

    monkeypatch.setenv("PORTFOLIO_START_METHOD", "fork")
    monkeypatch.setattr(runner.Runner, "take_turn", die_once)
    [worker] = portfolio.solve(endless(), jobs=1, configs="modern", conflicts=5000).workers
    assert (worker.conflicts, worker.losses) == (5000, 1)


def test_a_dropped_job_returns_once_there_is_room(monkeypatch):
    free, absent_looks = [0], []
    monkeypatch.setattr(watch, "free_memory", lambda: free[0])

    def is_back(race):
        if race.running_jobs == 1:
            absent_looks.append(race.losses)
            free[0] = 2**40 * (len(absent_looks) > 10)
        return race.running_jobs == 2 and race.losses

    result = solve_until(is_back, endless(), jobs=2, configs="modern")
    assert [(one.outcome, one.losses) for one in result.workers] == [
        ("cancelled", 0),
        ("cancelled", 1),
    ]
    assert len(absent_looks) > 10


def test_a_lone_job_goes_on_from_its_last_save(tmp_path):
    path, before = tmp_path / "checkpoint", set(children_of(os.getpid()))
    killed = []

    def has_resumed(race):
        saved = race.seconds_since_save is not None and read_back(path).gains.main
        if (
            not killed
            and saved
            and saved.experiences
            and saved.experiences[0].timetable["reductions"]
        ):
            [worker] = set(children_of(os.getpid())) - before
            os.kill(worker, signal.SIGKILL)
            killed.append(worker)
        return race[0].counters.get("lemmas_inherited") and race[0].conflicts

    how = {"checkpoint": path, "checkpoint_every": 0.05, "configs": NO_WALK, "jobs": 1}
    lost, resumed = solve_until(has_resumed, easy_to_walk(), **how).workers
    assert (lost.outcome, resumed.outcome) == ("crashed", "cancelled")
    assert resumed.counters.get("eliminated_variables", 0) < lost.counters["eliminated_variables"]


def test_a_solver_object_keeps_its_helpers(monkeypatch):
    monkeypatch.setenv("PORTFOLIO_START_METHOD", "spawn")
    solver, seen = portfolio.Solver(endless(), jobs=2), set(children_of(os.getpid()))

    def kill_two():
        for _ in range(2):
            wait_until(lambda: set(children_of(os.getpid())) - seen)
            [worker] = set(children_of(os.getpid())) - seen
            seen.add(worker)
            os.kill(worker, signal.SIGKILL)
        solver.interrupt()

    (thread := threading.Thread(target=kill_two)).start()
    assert solver.solve(timeout=PATIENCE) is None
    thread.join()
