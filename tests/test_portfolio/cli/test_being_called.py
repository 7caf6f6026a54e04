"""`portfolio [OPTIONS] [FILE [PROOF]]`, as other tools call a solver."""

import os
import pty

import pytest
from formulas import ONE_MODEL, THE_MODEL, dimacs, pigeonhole, write_dimacs
from running import portfolio_command, printed_model

import portfolio

HOLES = pigeonhole(4)


def test_a_file_or_standard_input(tmp_path):
    path = write_dimacs(tmp_path, ONE_MODEL).rename(tmp_path / "plainword")
    for arguments in (["plainword"], ["-j", 1, path, "-q"], [], ["-q"], ["-"], ["--", path]):
        with path.open() as file:
            done = portfolio_command(*arguments, stdin=file, cwd=tmp_path)
        assert (done.returncode, done.stderr) == (10, ""), arguments
        assert printed_model(done.stdout) == THE_MODEL


def test_a_file_and_a_proof(tmp_path):
    path, proof = write_dimacs(tmp_path, HOLES), tmp_path / "proof"
    assert portfolio_command(path, proof).returncode == 20
    assert portfolio.check(HOLES, proof=proof)
    done = portfolio_command("-q", "-", "-", input=dimacs(HOLES))
    assert done.stdout.endswith("\n0\ns UNSATISFIABLE\n")
    assert portfolio_command("check", path, "--proof", "-", input=done.stdout).returncode == 0


def test_a_second_formula_is_not_taken_for_a_proof(tmp_path):
    (tmp_path / "other.cnf").write_text(dimacs(ONE_MODEL))
    done = portfolio_command(write_dimacs(tmp_path, HOLES), tmp_path / "other.cnf")
    assert (done.returncode, done.stdout) == (1, "")
    assert (tmp_path / "other.cnf").read_text() == dimacs(ONE_MODEL)


@pytest.mark.parametrize(
    ("arguments", "status", "message"),
    [
        (["slove", "formula.cnf"], 2, "Did you mean 'solve'?"),
        (["bnech", "formula.cnf", "--seeds", 3], 2, "Did you mean 'bench'?"),
        (["config"], 2, "Did you mean 'configs'?"),
        (["-q", "xyzzy"], 2, "Choose from: solve, estimate"),
        (["-j", 2, "solve", "formula.cnf"], 2, "the command comes before its options"),
        (["absent.cnf"], 1, "absent.cnf: cannot read it"),
        (["formula.cnf", "a", "--proof", "b"], 2, "not both"),
        (["formula.cnf", "a", "b"], 2, "extra argument"),
    ],
)
def test_mistakes(tmp_path, arguments, status, message):
    write_dimacs(tmp_path, HOLES)
    (tmp_path / "config").mkdir()
    done = portfolio_command(*arguments, cwd=tmp_path)
    assert (done.returncode, done.stdout) == (status, "")
    assert message in done.stderr


@pytest.mark.parametrize("arguments", [[], ["-q"], ["--help"]])
def test_on_a_terminal_it_shows_the_help(arguments):
    screen, terminal = pty.openpty()
    done = portfolio_command(*arguments, stdin=terminal)
    os.close(terminal)
    os.close(screen)
    assert all(words in done.stdout + done.stderr for words in ("Commands:", "[FILE [PROOF]]"))


def test_a_shell_still_completes_commands():
    asked = {
        "_PORTFOLIO_COMPLETE": "bash_complete",
        "COMP_WORDS": "portfolio ch",
        "COMP_CWORD": "1",
    }
    assert portfolio_command(env={**os.environ, **asked}).stdout == "plain,check\n"
