"""The group of commands, and how each way of failing ends the process."""

from __future__ import annotations

import io
import os
import signal
import sys
from typing import TextIO

import click

from portfolio.cli.bare import bare_command, refuse_mistyped_command
from portfolio.cli.bench import bench
from portfolio.cli.check import check
from portfolio.cli.configs import configs
from portfolio.cli.estimate import estimate
from portfolio.cli.inspect import inspect
from portfolio.cli.output import complain
from portfolio.cli.report import report
from portfolio.cli.solve import solve
from portfolio.cli.split import split
from portfolio.cli.tune import tune
from portfolio.errors import PortfolioError, missing_module
from portfolio.system.descriptors import PatientFile, fill_standard_descriptors
from portfolio.version import __version__

FAILURE = 1
OWN_FLAGS = ("-h", "--help", "--version")


@click.group(
    commands=[solve, estimate, split, check, inspect, configs, bench, report, tune],
    context_settings={"help_option_names": ["-h", "--help"]},
)
@click.version_option(__version__, prog_name="portfolio")
def cli() -> None:
    """A parallel SAT solver that races different ways of searching.

    With no command it solves, as other tools expect of a solver. It then takes the options of
    solve, and with no FILE reads standard input:

    \b
        portfolio [OPTIONS] [FILE [PROOF]]
    """


def run(started: float) -> int:
    """Returns the exit status. `started` is the monotonic time that time limits count from."""
    fill_standard_descriptors()
    sys.stdout, sys.stderr = _patient_stream(1, sys.stdout), _patient_stream(2, sys.stderr)
    try:
        command = _command_for(sys.argv[1:])
        return command.main(prog_name="portfolio", obj=started, standalone_mode=False) or 0
    except click.ClickException as error:
        error.show()
        return error.exit_code
    except click.Abort:
        return 128 + signal.SIGINT
    except PortfolioError as error:
        complain("error", str(error))
    except ModuleNotFoundError as error:
        complain("error", missing_module(error))
    except MemoryError:
        complain("error", "out of memory")
    return FAILURE


def _patient_stream(descriptor: int, usual: TextIO | None) -> TextIO:
    file, encoding = PatientFile(descriptor, "w", closefd=False), usual.encoding if usual else None
    return io.TextIOWrapper(file, encoding, "backslashreplace", write_through=True)


def _command_for(words: list[str]) -> click.Command:
    completing = "_PORTFOLIO_COMPLETE" in os.environ
    if completing or (words and (words[0] in cli.commands or words[0] in OWN_FLAGS)):
        return cli
    # Check this before parsing, which would fail on the options of the command that was meant.
    if words:
        refuse_mistyped_command(words[0], cli)
    return bare_command(cli)
