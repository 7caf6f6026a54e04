"""Options that several commands have."""

from __future__ import annotations

import math
import re
from collections.abc import Callable
from functools import partial
from typing import Any, TypeVar

import click

from engines.formula import MAX_VARIABLE
from portfolio.cli.output import complain
from portfolio.defaults import MAX_JOBS
from portfolio.dimacs.tolerance import Strictness, Tolerance
from portfolio.durations import parse_duration
from portfolio.race.planning.plan import MAX_CONFLICTS, MAX_SEED
from portfolio.sizes import parse_size
from portfolio.studies.measure import Measure

Function = TypeVar("Function", bound=Callable[..., Any])


def jobs_option(text: str) -> Callable[[Function], Function]:
    text += " Default: PORTFOLIO_JOBS, or the usable cores."
    return click.option("-j", "--jobs", type=click.IntRange(1, MAX_JOBS), metavar="N", help=text)


def configs_option(text: str) -> Callable[[Function], Function]:
    return click.option("-c", "--config", "configs", multiple=True, metavar="NAME", help=text)


def duration(value: str | float) -> float:
    return parse_duration(str(value))


def limit_option(text: str, default: float | None = None) -> Callable[[Function], Function]:
    return click.option(
        "-t",
        "--timeout",
        type=duration,
        default=default,
        callback=_finite,
        metavar="DURATION",
        help=text,
    )


def _finite(context: click.Context, parameter: click.Parameter, value: float | None) -> Any:
    if value is not None and not 0 < value < math.inf:
        raise click.BadParameter(f"{value} is not a number of seconds above 0")
    return value


def memory_option(text: str) -> Callable[[Function], Function]:
    text += ", such as 8G. Default: PORTFOLIO_MEMORY, or most of what is free."
    return click.option("--memory", metavar="SIZE", callback=_size, help=text)


def _size(context: click.Context, parameter: click.Parameter, value: str | None) -> int | None:
    try:
        return None if value is None else parse_size(value)
    except ValueError as error:
        raise click.BadParameter(str(error)) from None


def assume_option(text: str) -> Callable[[Function], Function]:
    text += ' Such as "1 -2"; repeatable.'
    return click.option(
        "--assume", "assumptions", multiple=True, metavar="LITERALS", callback=_literals, help=text
    )


def _literals(
    context: click.Context, parameter: click.Parameter, texts: tuple[str, ...]
) -> tuple[int, ...] | None:
    """Parses literals separated by spaces or commas. A final 0 is allowed, as in DIMACS."""
    literals = []
    for text in texts:
        words = text.replace(",", " ").split()
        for word in words[:-1] if words[-1:] == ["0"] else words:
            if (
                not re.fullmatch(r"[-+]?[0-9]{1,20}", word)
                or not 0 < abs(int(word)) <= MAX_VARIABLE
            ):
                raise click.BadParameter(
                    f"{word[:40]!r} is no literal: that is a variable from 1 to {MAX_VARIABLE}, "
                    "with a minus if it is to be false"
                )
            literals.append(int(word))
    return tuple(dict.fromkeys(literals)) if texts else None


measure_option = click.option(
    "--by",
    type=click.Choice([measure.value for measure in Measure]),
    default=Measure.WALL.value,
    callback=lambda context, parameter, value: Measure(value),
    help="What to score by: seconds, or counted work. Default: wall.",
)
conflicts_option = click.option(
    "--conflicts",
    type=click.IntRange(1, MAX_CONFLICTS),
    metavar="N",
    help="A limit for each member; for a local search, in flips.",
)
seed_option = click.option(
    "--seed",
    type=click.IntRange(0, MAX_SEED),
    default=0,
    metavar="N",
    help="With one job, the same seed gives the same search.",
)
strict_option = click.option(
    "--strict", is_flag=True, help="Refuse a formula that would draw a warning."
)
relaxed_option = click.option(
    "--relaxed",
    is_flag=True,
    help="Read a formula that could mean two things, such as one that may be cut short.",
)
force_option = click.option(
    "--force", is_flag=True, help="Let an output replace a file of another kind, but no input."
)


def tolerance(strict: bool, relaxed: bool) -> Tolerance:
    if strict and relaxed:
        raise click.UsageError("give --strict or --relaxed, not both")
    return Tolerance(Strictness.chosen(strict, relaxed), partial(complain, "warning"))


def cluster_option(text: str) -> Callable[[Function], Function]:
    text += " Give its scheduler's address, or file."
    return click.option("--cluster", metavar="ADDRESS", callback=_hush_dask, help=text)


def _hush_dask(context: click.Context, parameter: click.Parameter, value: str | None) -> str | None:
    """Silences Dask, which logs a traceback for each broken connection. We warn by ourselves."""
    if value is not None:
        import logging

        import portfolio.cluster.connection  # noqa: F401

        for name in ("distributed", "tornado", "asyncio"):
            logging.getLogger(name).handlers = [logging.NullHandler()]
            logging.getLogger(name).propagate = False
    return value
