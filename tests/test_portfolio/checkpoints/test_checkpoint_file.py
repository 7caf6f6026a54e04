"""What is refused as a checkpoint, and how the last good one survives."""

import errno
import os
import pickle
import signal
from array import array
from pathlib import Path

import pytest
from formulas import ONE_MODEL, endless, gzipped, satisfies, van_der_waerden, write_dimacs
from legs import Leg, decoded, read_back, stored
from running import ROOT, portfolio_command, solve_until

import portfolio
from engines.cubes.outlines import OPEN, count_closed, split_node
from engines.handover.parts import Handover
from engines.handover.timetable import STORED
from portfolio.checkpoints import file as checkpoint_file
from portfolio.checkpoints.format import StoredAnswer
from portfolio.configuration.library import shipped_configs
from portfolio.outputs import files
from portfolio.race.planning.gains import Gains, SavedTree

FORMULA = ROOT / "tests/stored/checkpoint-1.cnf"
SAMPLE = (ROOT / "tests/stored/checkpoint-1.bin").read_bytes()
CLAUSES = [list(map(int, line.split()[:-1])) for line in FORMULA.read_text().splitlines()[1:]]


@pytest.fixture
def path(tmp_path):
    (tmp_path / "checkpoint").write_bytes(SAMPLE)
    return tmp_path / "checkpoint"


def with_formula(*words):
    return stored(CLAUSES, Gains(Handover(array("i", words).tobytes())))


def with_tree(outline):
    return stored(CLAUSES, Gains(trees=(SavedTree(outline), None)))


def with_answer(status, *true):
    return stored(CLAUSES, Gains(), StoredAnswer(status, "mine", array("i", true).tobytes()))


def has_searched(workers):
    return workers[0].conflicts


def test_the_timetable_of_format_1_is_read_by_its_names():
    """A missing name would read as 0, so that nothing else could notice a renaming."""
    gains = decoded(SAMPLE).gains
    before = gains.main.experiences[0].timetable
    assert before.keys() <= STORED.keys()
    leg = Leg(CLAUSES, gains, [shipped_configs()["modern"].options])
    leg.run(0, 1)
    after = leg.saved().main.experiences[0].timetable
    # Loading takes some of the ticks that were left, and no round is open to have an effort.
    spent = dict.fromkeys(("round_ticks_left", "effort", "eliminates", "elimination_effort"))
    assert after | spent == dict.fromkeys(STORED, 0) | before | spent
    assert sum(map(bool, before.values())) > len(before) // 2


@pytest.mark.parametrize("config", ["modern", "modern-symmetry", "vsids-luby"])
def test_format_1_opens_whole(path, config):
    _, seconds, runs, (main, branch, gave_up, *_), answer = read_back(path)
    assert (seconds, runs, gave_up, answer) == (12.5, 3, ("gauss",), None)
    assert [len(handover.experiences) for handover in (main, branch)] == [2, 1]
    assert all(all(one) for one in (*main.experiences, *branch.experiences))
    result = portfolio.solve(FORMULA, checkpoint=path, configs=config, jobs=2)
    assert satisfies(result.model, CLAUSES)
    assert result.earlier_seconds == seconds
    assert not any("symmetry_steps" in worker.counters for worker in result.workers)


def test_format_2_opens_whole(path):
    path.write_bytes((ROOT / "tests/stored/checkpoint-2.bin").read_bytes())
    result = portfolio.solve(FORMULA, checkpoint=path)
    assert (result.winner, result.workers, read_back(path).runs) == ("vsids-luby", [], 4)
    assert result.earlier_seconds > 12.5 and satisfies(result.model, CLAUSES)


@pytest.mark.parametrize("config", ["modern", "modern-symmetry", "lookahead"])
def test_format_3_opens_whole(path, config):
    path.write_bytes((ROOT / "tests/stored/checkpoint-3.bin").read_bytes())
    gains, clauses = read_back(path).gains, van_der_waerden(4, 5, 55)
    assert all(tree.refuted and count_closed(tree.outline) and tree.samples for tree in gains.trees)
    assert gains.lookahead and gains.main.formula and gains.branch.formula
    result = portfolio.solve(clauses, checkpoint=path, configs=config, split="always", jobs=1)
    assert result.status == "UNSAT" and result.earlier_seconds


def test_a_formula_is_known_by_its_clauses(tmp_path, path):
    (packed := tmp_path / "other.gz").write_bytes(gzipped(b"c moved\n" + FORMULA.read_bytes()))
    for source in (packed, CLAUSES):
        assert portfolio.solve(source, checkpoint=path, jobs=1).earlier_seconds


REFUSED = {
    "it is empty": b"",
    "it is not a Portfolio checkpoint": pickle.dumps(os.getpid),
    "it has format 4, from a newer Portfolio": SAMPLE.replace(b"1\n", b"4\n", 1),
    "it is damaged: line 1 names no format": SAMPLE.replace(b"1\n", b"one\n", 1),
    "it is damaged: line 2 is not JSON": SAMPLE[:100],
    "it is damaged: line 2 has no proper 'parcel'": SAMPLE.replace(b"parcel", b"packet", 1),
    "it is damaged: it is cut short": SAMPLE[:-100],
    "it is damaged: its checksum is wrong": SAMPLE[:-100]
    + bytes([SAMPLE[-100] ^ 1])
    + SAMPLE[-99:],
    "it is damaged: the simplified formula is cut short": with_formula(9, 5, 1, 0),
    "it is damaged: a removed clause is cut short": with_formula(9, 2, 1, 0, 2, 1),
    "it is damaged: a removed clause has an unknown variable": with_formula(9, 2, 1, 0, 10**6, 0),
    "it is damaged: its winner returned a bad model: it falsifies clause": with_answer("SAT", 1),
    "it is damaged: its model has the unknown variable": with_answer("SAT", 10**6),
    "it is damaged: line 2 has no proper 'status'": with_answer("UNKNOWN"),
    "it is damaged: its cubes form no tree": with_tree(split_node(1, 0.5) + OPEN),
    "it is damaged: a cube has no proper literal": with_tree(split_node(-(2**31), 0.5) + OPEN * 2),
    "it is damaged: its branch has no formula": stored(
        CLAUSES, Gains(trees=(None, SavedTree(OPEN)))
    ),
    "it was made for another formula": stored(ONE_MODEL, Gains()),
}


@pytest.mark.parametrize("cause", REFUSED)
def test_a_bad_file_is_refused_untouched(path, cause):
    path.write_bytes(REFUSED[cause])
    with pytest.raises(portfolio.CheckpointError, match=f"checkpoint: {cause}"):
        portfolio.solve(FORMULA, checkpoint=path)
    assert [one.read_bytes() for one in path.parent.iterdir()] == [REFUSED[cause]]


def test_other_assumptions_make_another_formula(path):
    with pytest.raises(portfolio.CheckpointError, match="or under other assumptions"):
        portfolio.solve(FORMULA, checkpoint=path, assume=[1])


def test_a_forged_checkpoint_gives_no_wrong_model(path):
    path.write_bytes(with_formula(9, 2, 1, 0))
    with pytest.raises(portfolio.RaceError, match="returned a bad model"):
        portfolio.solve(FORMULA, checkpoint=path, configs="modern", jobs=1)


@pytest.mark.parametrize(
    ("arguments", "status", "message"),
    [
        ("--checkpoint checkpoint --verify", 2, "holds no proof"),
        ("--checkpoint checkpoint --proof proof", 2, "holds no proof"),
        ("--checkpoint-every 5", 2, "needs --checkpoint"),
        ("--checkpoint checkpoint --checkpoint-every 0", 2, "--checkpoint-every"),
        ("--checkpoint checkpoint --checkpoint-every nan", 2, "--checkpoint-every"),
        ("--checkpoint -", 2, "must be a file"),
        ("--checkpoint formula.cnf", 1, "is the input"),
        ("--checkpoint /dev/null", 1, "a plain file"),
        ("--checkpoint .", 1, "Is a directory"),
        ("--checkpoint nowhere/checkpoint", 1, "cannot write the checkpoint: No such file"),
        ("--checkpoint new --log-file new", 1, "need different files"),
        ("--proof checkpoint", 1, "is a checkpoint, and was left as it is"),
        ("--log-file checkpoint", 1, "is a checkpoint, and was left as it is"),
    ],
)
def test_refused_before_the_start(tmp_path, path, arguments, status, message):
    formula = write_dimacs(tmp_path, endless())
    done = portfolio_command("solve", formula, *arguments.split(), cwd=tmp_path)
    assert (done.returncode, done.stdout) == (status, "")
    assert message in done.stderr
    assert (sorted(tmp_path.iterdir()), path.read_bytes()) == ([path, formula], SAMPLE)


@pytest.mark.parametrize(
    "keywords", [{"verify": True}, {"proof": "proof"}, {"checkpoint_every": 0}], ids=str
)
def test_refused_in_python(path, keywords):
    with pytest.raises(ValueError, match="checkpoint"):
        portfolio.solve(FORMULA, checkpoint=path, **keywords)


def test_icnf_is_refused(tmp_path):
    arguments = "solve", "-", "--checkpoint", tmp_path / "new"
    done = portfolio_command(*arguments, input="p inccnf\n1 0\na 0\n")
    assert (done.returncode, list(tmp_path.iterdir())) == (1, [])
    assert "leave out --checkpoint" in done.stderr


@pytest.mark.parametrize("links", [True, False])
def test_a_full_disk_leaves_the_last_one_whole(tmp_path, monkeypatch, caplog, links):
    def fill_up(descriptor, data):
        os.write(descriptor, data[:10])
        seen.append(len(list(tmp_path.iterdir())))
        raise OSError(errno.ENOSPC, os.strerror(errno.ENOSPC))

    path, seen = tmp_path / "checkpoint", []
    keywords = {"checkpoint": path, "configs": "modern", "jobs": 1}
    if not links:
        monkeypatch.setattr(files, "can_give_names", lambda folder: False)
    solve_until(has_searched, endless(), **keywords)
    before = path.read_bytes()
    monkeypatch.setattr(checkpoint_file, "write_all", fill_up)
    with pytest.raises(portfolio.CheckpointError, match="cannot write the checkpoint: No space"):
        solve_until(lambda _: len(seen) > 1, endless(), checkpoint_every=0.01, **keywords)
    assert caplog.text.count("the search goes on") == 1
    assert [one.read_bytes() for one in tmp_path.iterdir()] == [before]
    assert links or set(seen) == {2}


def test_a_link_that_fails_names_its_cause(tmp_path, monkeypatch):
    def over_quota(*arguments, **keywords):
        raise OSError(errno.EDQUOT, os.strerror(errno.EDQUOT))

    def then_fail(workers):
        monkeypatch.setattr(files, "give_name", over_quota)
        return has_searched(workers)

    with pytest.raises(portfolio.CheckpointError, match="quota exceeded"):
        solve_until(then_fail, endless(), checkpoint=tmp_path / "new", configs="modern", jobs=1)
    assert not list(tmp_path.iterdir())


def test_an_answer_that_cannot_be_saved_is_still_given(path, monkeypatch, caplog):
    def fill_up(descriptor, data):
        raise OSError(errno.ENOSPC, os.strerror(errno.ENOSPC))

    monkeypatch.setattr(checkpoint_file, "write_all", fill_up)
    assert portfolio.solve(FORMULA, checkpoint=path, jobs=1)
    assert ("does not hold the answer" in caplog.text, path.read_bytes()) == (True, SAMPLE)


@pytest.mark.parametrize("links", [True, False])
def test_a_second_solve_is_refused_before_and_after_a_save(tmp_path, monkeypatch, links):
    def try_another(workers):
        with pytest.raises(portfolio.CheckpointError, match="in use by another command"):
            portfolio.solve(ONE_MODEL, checkpoint=tmp_path / "link", force=True)
        saved.add(path.exists())
        return True in saved or os.kill(os.getpid(), signal.SIGUSR1)

    path, saved = tmp_path / "checkpoint", set()
    (tmp_path / "link").symlink_to(path)
    monkeypatch.setattr(files, "can_give_names", lambda folder: links)
    solve_until(try_another, endless(), checkpoint=path, configs="modern", jobs=1)
    assert saved == {False, True}
    assert sorted(one.name for one in tmp_path.iterdir()) == ["checkpoint", "link"]
    assert portfolio.solve(endless(), checkpoint=path, timeout=0).earlier_seconds


@pytest.mark.parametrize("is_taken", [False, True])
def test_a_checkpoint_that_is_removed_is_saved_again_unless_its_place_is_taken(
    path, caplog, is_taken
):
    def clauses():
        path.unlink()
        if is_taken:
            portfolio.solve(ONE_MODEL, checkpoint=path, jobs=1)
        yield from CLAUSES

    assert portfolio.solve(clauses(), checkpoint=path, jobs=1)
    assert ("taken by another command" in caplog.text) == is_taken
    assert not portfolio.solve(ONE_MODEL if is_taken else CLAUSES, checkpoint=path).workers
    assert list(path.parent.iterdir()) == [path]


def test_a_file_system_without_locks_is_a_warning(path, monkeypatch, caplog):
    def lack(*arguments):
        raise OSError(errno.ENOLCK, os.strerror(errno.ENOLCK))

    monkeypatch.setattr("fcntl.flock", lack)
    assert portfolio.solve(FORMULA, checkpoint=path, jobs=1)
    assert "cannot lock it" in caplog.text and list(path.parent.iterdir()) == [path]


def test_a_link_is_followed_and_permissions_stay(tmp_path):
    link, target = tmp_path / "link", Path("target")
    link.symlink_to(target)
    for mode in (None, 0o640):
        if mode:
            link.chmod(mode)
        solve_until(has_searched, endless(), checkpoint=link, configs="modern", jobs=1)
    assert (link.readlink(), link.stat().st_mode & 0o777, read_back(link).runs) == (
        target,
        0o640,
        2,
    )
