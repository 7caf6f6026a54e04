"""What a long run tells its log, its terminal and a `progress` function."""

import fcntl
import os
import pty
import re
import struct
import subprocess
import termios
from contextlib import suppress

import pytest
from formulas import dimacs, endless, random_cnf, write_dimacs
from legs import NO_WALK, easy_to_walk
from running import COMMAND, PATIENCE, solve_until

import portfolio
from portfolio.cli.display import Display
from portfolio.cli.layout import summary_lines
from portfolio.cli.lines import ProgressLines
from portfolio.deadline import Deadline
from portfolio.race.context import Stage


def race_at(seconds):
    conflicts = 10**6 * seconds
    return portfolio.RaceProgress(
        seconds, "racing", 2**28, 10**10, conflicts, 1e6, 10**12, 999 << 30, 384, 384, 10**5, 3599
    )


@pytest.mark.parametrize(("seconds", "least", "most"), [(600, 12, 17), (86400, 150, 300)])
def test_lines_thin_out_and_fit_a_screen(capfd, seconds, least, most):
    lines = ProgressLines()
    for now in filter(lines.is_due, range(seconds)):
        lines.print(now, "simplifying", race_at(now))
    header, *rows = printed = capfd.readouterr().out.splitlines()
    assert least <= len(printed) <= most
    assert {len(line) for line in printed} == {len(header)}
    assert len(header) <= 80
    assert rows[1].split()[2:] == [
        *("simplifying", "268M", "10000M", "1000k", "1000G"),
        *("999.0", "GiB", "384/384", "100k", "59m59s"),
    ]


def test_the_live_summary_breaks_between_figures():
    lines = summary_lines("racing, 5s", race_at(5), 80)
    assert max(map(len, lines)) <= 80
    assert ", ".join(lines) == (
        "racing, 5s, 268M variables, 10000M clauses, 1000k conflicts/s, 1000G shared, "
        "999.0 GiB, 384/384 jobs, 100k lost, saved 59m59s ago"
    )


@pytest.mark.parametrize(("proof", "shown"), [("proof", True), ("/dev/stdout", False)])
def test_no_line_lands_in_a_printed_proof(capfd, proof, shown):
    deadline = Deadline(started=-1e6)
    display = Display(deadline, False, True, proof)
    display.enter(Stage.CHECKING_PROOF)
    display.advance("checking the proof", 0.5)
    deadline.passed()
    assert capfd.readouterr().out.endswith(" checking the proof, 50%\n") == shown


@pytest.mark.parametrize("is_script", [False, True])
def test_a_log_gets_each_line_at_once(tmp_path, is_script):
    formula = write_dimacs(tmp_path, endless())
    if is_script:
        formula.write_text(re.sub(r"p cnf.*", "p inccnf", dimacs(endless())) + "a 0\n")
    runs = [
        subprocess.Popen([*COMMAND, "solve", formula, *more], stdout=subprocess.PIPE, text=True)
        for more in (["-j1", "-q"], ["-j1", "--json"], ["-j2"])
    ]
    try:
        row = next(line for line in runs[2].stdout if re.match(r"c +\w+ racing +\d", line))
    finally:
        for run in runs:
            run.terminate()
    quiet, as_json, _ = (run.communicate(timeout=PATIENCE)[0] for run in runs)
    assert (quiet, as_json[:1]) == ("s UNKNOWN\n", "{")
    assert re.fullmatch(r"c +\w+ racing( +\d+k?){4} +\d+ MiB +[12]/[12] +0 +-\n", row)


def test_python_gets_the_figures_of_the_whole_race(tmp_path):
    clauses, seen = easy_to_walk(), []

    def has_all(race):
        seen.append(race)
        is_simplified = race.variables < len({abs(one) for c in clauses for one in c})
        return is_simplified and race.shared and race.seconds_since_save is not None

    how = {"checkpoint": tmp_path / "checkpoint", "checkpoint_every": 0.1}
    solve_until(has_all, clauses, configs=NO_WALK, jobs=2, **how)
    race = seen[-1]
    assert isinstance(race, list) and [one.job for one in race] == [0, 1]
    assert (race.stage, race.jobs, race.running_jobs, race.losses) == ("racing", 2, 2, 0)
    assert race.conflicts == sum(one.conflicts for one in race)
    assert race.shared == sum(one.exported for one in race)
    assert race.conflicts_per_second > 0 and 0 < race.clauses < len(clauses)
    assert 0 <= race.seconds_since_save < race.seconds
    assert 2**20 < race.memory < sum(one.peak_memory for one in race)


@pytest.mark.parametrize("columns", [60, 80])
def test_stats_fit_the_terminal(tmp_path, columns):
    screen, terminal = pty.openpty()
    fcntl.ioctl(terminal, termios.TIOCSWINSZ, struct.pack("HHHH", 24, columns, 0, 0))
    command = [*COMMAND, "solve", write_dimacs(tmp_path, random_cnf(150, 750, 1)), "--stats", "-q"]
    environment = {name: value for name, value in os.environ.items() if name != "COLUMNS"}
    shown = b""
    with subprocess.Popen([*command, "-j2"], stdout=terminal, env=environment), suppress(OSError):
        os.close(terminal)
        while piece := os.read(screen, 4096):
            shown += piece
    os.close(screen)
    header, *rows = shown.decode().splitlines()
    assert max(map(len, [header, *rows])) <= columns
    assert {"config", "outcome", "conflicts"} <= set(header.split())
    assert any("modern-symmetry" in row for row in rows)
