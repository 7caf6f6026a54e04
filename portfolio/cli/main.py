"""The group of commands, and how each way of failing ends the process."""

from __future__ import annotations

import os
import signal
import sys

import click

from portfolio import __version__
from portfolio.cli.bench import bench
from portfolio.cli.check import check
from portfolio.cli.configs import configs
from portfolio.cli.inspect import inspect
from portfolio.cli.output import complain
from portfolio.cli.report import report
from portfolio.cli.solve import solve
from portfolio.cli.tune import tune
from portfolio.errors import PortfolioError

FAILURE = 1


@click.group(
    commands=[solve, check, inspect, configs, bench, report, tune],
    context_settings={"help_option_names": ["-h", "--help"]},
)
@click.version_option(__version__, prog_name="portfolio")
def cli() -> None:
    """A parallel SAT solver that races different ways of searching."""


def run(started: float) -> int:
    """Returns the exit status. `started` is the monotonic time that time limits count from."""
    _fill_closed_descriptors()
    try:
        return cli.main(prog_name="portfolio", obj=started, standalone_mode=False) or 0
    except click.ClickException as error:
        error.show()
        return error.exit_code
    except click.Abort:
        return 128 + signal.SIGINT
    except PortfolioError as error:
        complain("error", str(error))
    except MemoryError:
        complain("error", "out of memory")
    return FAILURE


def _fill_closed_descriptors() -> None:
    # Otherwise a worker's pipe could become number 0 or 1, which workers replace.
    while (descriptor := os.open(os.devnull, os.O_RDWR)) <= 2:
        pass
    os.close(descriptor)
    if sys.stderr is None:
        sys.stderr = os.fdopen(2, "w")
